"""A lower bound from parts of the problem that are small enough to solve exactly.

The rows are divided into parts. Each column's cost of 1 is shared out among the parts that it
serves, in proportion to their prices. Whatever the division and the shares, the parts' cheapest
covers cost no more in all than a valid panel does. Each also costs at least what the relaxation
pays for it, so what the parts gain by being whole numbers adds up. One search tree over them all
would have to multiply their trees.
"""

import heapq
import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from probeselect.model.bits import Array
from probeselect.model.constraints.problem import Problem
from probeselect.solvers.core import sparse_rows
from probeselect.solvers.highs import Program, solve_program
from probeselect.solvers.relaxation import ROUNDING_ERROR, Prices

UNITS = 100_000  # in the cost of one probe: HiGHS is given whole numbers
MARGIN = 10  # units taken off each part's bound, far above the solver's tolerances
OPTIONS = {"mip_abs_gap": UNITS / 200}
COLUMNS_A_ROW = 10  # the cheapest are offered; a cover with any other is known to cost more
LINKS_A_ROW = 12


def bound_by_parts(
    problem: Problem,
    prices: Prices,
    amounts: Array,
    panel: Array,
    most_rows: int,
    options: Callable[[int, float], dict],
    should_stop: Callable[[], bool],
) -> int:
    """`amounts` is the fractional panel, and `panel` a valid one.

    `options` gives HiGHS's for a part, from its rows and its share of all the rows.
    """
    starts, columns = sparse_rows(problem.rows(prices.rows))
    shape = len(prices.rows), problem.columns
    matrix = sparse.csr_array((np.ones(len(columns)), columns.astype(np.int64), starts), shape)
    lacking = prices.rows.demand - matrix @ problem.floor
    room, held = problem.copies - problem.floor, panel - problem.floor
    duals = prices.duals * (lacking > 0)
    worth = duals @ matrix
    doubt = np.minimum(amounts % 1, 1 - amounts % 1) + 0.05 * (abs(1 - worth) < 0.05)
    total = float(problem.floor.sum())
    for rows in divide(matrix, duals, doubt * (room > 0), most_rows):
        paid = duals[rows] @ matrix[rows]
        own = np.flatnonzero((paid > 0) & (room > 0))
        costs = paid[own] / worth[own]
        reduced = costs - paid[own]
        least = duals[rows] @ lacking[rows] + np.minimum(reduced, 0) @ room[own]
        if len(rows) > 2 and not should_stop():
            dear = np.argsort(reduced, kind="stable")[COLUMNS_A_ROW * len(rows) :]
            dear = dear[(held[own[dear]] == 0) & (reduced[dear] > 0)]
            own, costs = np.delete(own, dear), np.delete(costs, dear)
            part = matrix[rows][:, own]
            program = Program(
                part.indptr, part.indices, lacking[rows], 0 * own, room[own], held[own],
                options=OPTIONS | options(len(rows), len(rows) / shape[0]),
                costs=np.floor(costs * UNITS),
            )  # fmt: skip
            proven = (solve_program(program, should_stop).bound - MARGIN) / UNITS
            least = max(least, min(proven, least + reduced[dear].min(initial=math.inf)))
        total += least
    return math.ceil(total - ROUNDING_ERROR)


def divide(matrix: sparse.csr_array, duals: Array, doubt: Array, most_rows: int) -> list[list[int]]:
    """The priced rows, in parts that share few of the columns that are in `doubt`."""
    links = _links(matrix, duals, doubt)
    parts = [[row] * int(dual > 0) for row, dual in enumerate(duals)]
    volume = [sum(others.values()) for others in links]

    def entry(one: int, other: int) -> tuple[float, int, int]:
        return -links[one][other] / min(volume[one], volume[other]), one, other

    closest = sorted(entry(one, other) for one in range(len(parts)) for other in links[one])
    while closest:
        _, one, other = taken = heapq.heappop(closest)
        outdated = other not in links[one] or taken != entry(one, other)
        if outdated or len(parts[one]) + len(parts[other]) > most_rows:
            continue
        parts[one], parts[other] = parts[one] + parts[other], []
        volume[one] += volume[other]
        for third, strength in links[other].items():
            del links[third][other]
            if third != one:
                links[one][third] = links[third][one] = links[one].get(third, 0) + strength
        links[other] = {}
        for third in links[one]:
            heapq.heappush(closest, entry(one, third))
    return [part for part in parts if part]


def _links(matrix: sparse.csr_array, duals: Array, doubt: Array) -> list[dict[int, float]]:
    """For each row, the others that share most with it, and how much."""
    doubtful = np.flatnonzero(doubt)
    weighted = sparse.diags_array(duals) @ matrix[:, doubtful]
    shared = (weighted @ sparse.diags_array(doubt[doubtful]) @ weighted.T).tocsr()
    links: list[dict[int, float]] = [{} for _ in duals]
    for row in range(len(duals)):
        span = slice(*shared.indptr[row : row + 2])
        for at in np.argsort(-shared.data[span], kind="stable")[: LINKS_A_ROW + 1]:
            other, strength = int(shared.indices[span][at]), float(shared.data[span][at])
            if other != row and strength > 0:
                links[row][other] = links[other][row] = strength
    return links
