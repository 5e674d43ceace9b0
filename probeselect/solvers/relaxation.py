"""The linear relaxation, solved approximately for a bound that holds exactly.

Any prices y >= 0 on any rows prove a bound: the priced demands, plus the least that the columns
can cost at 1 - (the prices of their rows). So neither the choice of rows nor the accuracy of the
solver can make it false. Prices come from an augmented Lagrangian, minimised a column at a time.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from probeselect.model.bits import Array, Bits
from probeselect.model.constraints.oracle import find_violations
from probeselect.model.constraints.problem import Problem
from probeselect.model.constraints.requirements import Requirements
from probeselect.model.kernels import ONE, kernel, lowest_bit, scramble, transpose
from probeselect.solvers.core import cheapest, restrict, sparse_rows

ROUNDING_ERROR = 1e-6  # far above what summing in double precision can lose
BLOCK_WORDS = 1 << 21
PENALTY = 0.05
SWEEPS = 40  # over the core, in one round
SPARE = 0.5  # a row without a price is dropped once it has this much more than its demand
# Rounds without progress. Among very many columns the prices prove nothing for the first several,
# so more are allowed while the bound is below this share of the fractional panel.
PATIENCE, EARLY_PATIENCE, EARLY_SHARE = 8, 40, 0.8


class Prices(NamedTuple):
    """Every valid panel has at least `value` probes, plus `costs` for each step off its best."""

    value: float
    costs: Array  # reduced, of each column
    rows: Requirements  # those with a price
    duals: Array  # their prices

    @property
    def bound(self) -> int:
        return math.ceil(self.value - ROUNDING_ERROR)

    def could_beat(self, size: int) -> Array:
        """Flags the columns that a panel smaller than `size` can use beyond their floor."""
        return self.value + self.costs <= size - 1 + ROUNDING_ERROR


class Guide(NamedTuple):
    """What the relaxation tells local search."""

    prices: Prices
    rows: Requirements  # those with a price
    used: Array  # flags the columns of the fractional panel

    def within(self, columns: Array) -> "Guide":
        """One that leads only to the flagged columns."""
        prices = self.prices._replace(costs=np.where(columns, self.prices.costs, np.inf))
        return Guide(prices, self.rows, self.used & columns)


class Relaxation:
    """Each `improve` adds violated rows and cheap columns, drops idle ones, and solves on."""

    def __init__(self, problem: Problem, panel: Array, seed: int) -> None:
        self._problem, self._panel = problem, panel
        self._random = np.random.default_rng(seed)
        self.rows = find_violations(problem, problem.floor, seed=seed).requirements
        self.duals = np.zeros(len(self.rows))
        self.amounts = panel.astype(float)  # the fractional panel
        self.best = self._latest = Prices(
            float(problem.floor.sum()), np.ones(problem.columns), self.rows[:0], self.duals[:0]
        )
        self.work = 0
        self._values: list[float] = []

    @property
    def has_converged(self) -> bool:
        is_early = self.best.value < EARLY_SHARE * self.amounts.sum()
        patience = EARLY_PATIENCE if is_early else PATIENCE
        recent = self._values[-patience - 1 :]
        return len(recent) > patience and recent[-1] - recent[0] < 0.01 + 1e-4 * recent[-1]

    def guide(self) -> Guide:
        return Guide(self.best, self.rows[self.duals > 0], self.amounts > 0)

    def improve_for(
        self,
        work: float,
        should_stop: Callable[[], bool],
        prove: Callable[[int], None] = lambda bound: None,
    ) -> None:
        until = self.work + work
        while self.work < until and not self.has_converged and not should_stop():
            self.improve()
            prove(self.best.bound)

    def core_columns(self, prices: Prices, more: int, for_each: float = 0) -> Array:
        """The columns in use, and the cheapest others: `more`, plus `for_each` one in use."""
        problem, kept = self._problem, (self.amounts > 0) | (self._panel > 0)
        costs = np.where(problem.copies > problem.floor, prices.costs, np.inf)
        return cheapest(costs, more + int(for_each * kept.sum()), kept)

    def improve(self) -> None:
        problem = self._problem
        columns = self.core_columns(self._latest, 200, for_each=0.5)
        core = restrict(problem, columns)
        amounts = self.amounts[columns]
        rows = self._renew_rows(core, amounts)
        starts, members = sparse_rows(transpose(rows, len(columns)))
        lacking = self.rows.demand - _weighted_sums(rows, amounts)
        averaged = _descend(
            starts, members, core.floor, core.copies, amounts, lacking, self.duals,
            PENALTY, SWEEPS, self._random.integers(2**31),
        )  # fmt: skip
        self.work += 2 * SWEEPS * len(members)
        self.amounts[columns] = amounts
        self._latest = self._price(averaged)
        self.best = max(self.best, self._latest, key=lambda prices: prices.value)
        self._values.append(self.best.value)

    def _renew_rows(self, core: Problem, amounts: Array) -> Bits:
        """The oracle takes whole panels, so it is shown a random rounding of the fractional one."""
        problem = self._problem
        luck = self._random.random(problem.columns)
        if problem.max_group_size > 1 and len(self._values) % 2:
            luck[:] = 0.99  # groups are looked at only once no pair is violated
        rounded = (self.amounts + luck).astype(np.int32)
        found = find_violations(
            problem, np.minimum(rounded, problem.copies), per_target=4,
            seed=int(self._random.integers(2**31)), valid=self._panel,
        )  # fmt: skip
        self.work += 2 * found.work
        every = (self.rows + found.requirements).distinct()
        duals = np.pad(self.duals, (0, len(every) - len(self.rows)))
        rows = core.rows(every)
        kept = (duals > 0) | (_weighted_sums(rows, amounts) < every.demand + SPARE)
        self.rows, self.duals = every[kept], duals[kept]
        return rows[kept]

    def _price(self, duals: Array) -> Prices:
        problem = self._problem
        priced = np.flatnonzero(duals > 0)
        worth = np.zeros(problem.columns)
        height = max(1, BLOCK_WORDS // problem.binds.shape[1])
        for start in range(0, len(priced), height):
            block = priced[start : start + height]
            self.work += _add_prices(problem.rows(self.rows[block]), duals[block], worth)
        costs = 1 - worth
        cheapest_counts = np.where(costs < 0, problem.copies, problem.floor)
        value = (duals * self.rows.demand)[priced].sum() + (costs * cheapest_counts).sum()
        return Prices(float(value), costs, self.rows[priced], duals[priced])


@kernel
def _weighted_sums(rows: Bits, amounts: Array) -> Array:
    sums = np.zeros(len(rows))
    for row in range(len(rows)):
        for word in range(rows.shape[1]):
            rest = rows[row, word]
            while rest:
                sums[row] += amounts[word * 64 + lowest_bit(rest)]
                rest &= rest - ONE
    return sums


@kernel
def _add_prices(rows: Bits, duals: Array, worth: Array) -> int:
    """Add each row's price to the columns that serve it. Returns the work done."""
    work = 4 * rows.size
    for row in range(len(rows)):
        for word in range(rows.shape[1]):
            rest = rows[row, word]
            while rest:
                worth[word * 64 + lowest_bit(rest)] += duals[row]
                rest &= rest - ONE
                work += 3
    return work


@kernel
def _descend(
    starts: Array,
    members: Array,
    least: Array,
    most: Array,
    amounts: Array,
    lacking: Array,
    duals: Array,
    penalty: float,
    sweeps: int,
    seed: int,
) -> Array:
    """Move `amounts`, `lacking` and `duals` in place. Returns the mean of the later duals."""
    pressure = np.empty(len(duals))  # lacking + dual / penalty: a row pulls where it is positive
    averaged = np.zeros(len(duals))
    order = np.empty(len(amounts), np.int64)
    for place in range(len(order)):
        order[place] = place
    for sweep in range(sweeps):
        for row in range(len(duals)):
            pressure[row] = lacking[row] + duals[row] / penalty
        for place in range(len(order)):
            luck = scramble(np.uint64((seed * sweeps + sweep) * len(order) + place))
            other = place + np.int64(luck >> np.uint64(33)) % (len(order) - place)
            column = order[other]
            order[other], order[place] = order[place], column
            pull, pulling = 0.0, 1
            served = members[starts[column] : starts[column + 1]]
            for row in served:
                pull += max(pressure[row], 0.0)
                pulling += pressure[row] > -0.1
            step = min((pull - 1 / penalty) / pulling, 0.5)
            amount = min(max(amounts[column] + max(step, -0.5), least[column]), most[column])
            step = amount - amounts[column]
            if step != 0:
                amounts[column] = amount
                for row in served:
                    pressure[row] -= step
        for row in range(len(duals)):
            lacking[row] = pressure[row] - duals[row] / penalty
            duals[row] = penalty * max(pressure[row], 0.0)
            if sweep >= sweeps // 2:
                averaged[row] += duals[row] / (sweeps - sweeps // 2)
    return averaged
