"""A plain greedy on a working set: the quickest way to a valid panel, at any size."""

import numpy as np

from probeselect.model.bits import Array, Bits, pack
from probeselect.model.kernels import ONE, bit, kernel, lowest_bit
from probeselect.model.monitor import Progress
from probeselect.model.oracle import find_violations
from probeselect.model.problem import Problem
from probeselect.solvers.control import BUILDING, Control

ROUND_WORDS = 1 << 23  # bounds the memory of one round's rows


def complete_greedily(problem: Problem, counts: Array, control: Control) -> Array:
    """Add columns until the panel is valid. It is never stopped: it is what a stop falls back on."""
    counts = counts.copy()
    most_rows = max(256, ROUND_WORDS // max(1, problem.binds.shape[1]))
    random = np.random.default_rng(control.seed)
    while True:
        violated, covered, separated = find_violations(
            problem, counts, seed=int(random.integers(2**31))
        )
        size = int(counts.sum())
        control.report(Progress(BUILDING, size=size, covered=covered, separated=separated))
        if not len(violated):
            return counts
        violated = violated[random.permutation(len(violated))[:most_rows]]
        rows = problem.rows(violated)
        lacking = violated.demand - row_sums(rows, counts)
        _cover(rows, lacking, counts, problem.copies)


def row_sums(rows: Bits, counts: Array) -> Array:
    """What a panel gives each row."""
    return _row_sums(rows, counts, pack(counts > 0))


@kernel
def _row_sums(rows: Bits, counts: Array, chosen: Bits) -> Array:
    sums = np.zeros(len(rows), np.int32)
    for row in range(len(rows)):
        for word in range(rows.shape[1]):
            rest = rows[row, word] & chosen[word]
            while rest:
                sums[row] += counts[word * 64 + lowest_bit(rest)]
                rest &= rest - ONE
    return sums


@kernel
def add_to_columns(row: Bits, amount: float, totals: Array) -> None:
    """Add `amount` to the total of each column that serves the row."""
    for word in range(len(row)):
        rest = row[word]
        while rest:
            totals[word * 64 + lowest_bit(rest)] += amount
            rest &= rest - ONE


@kernel
def _cover(rows: Bits, lacking: Array, counts: Array, copies: Array) -> None:
    gain = np.zeros(len(counts), np.int32)  # the rows still lacking that each column serves
    for row in range(len(rows)):
        if lacking[row] > 0:
            add_to_columns(rows[row], 1, gain)
    while True:
        best, best_gain = -1, 0
        for column in range(len(counts)):
            if gain[column] > best_gain and counts[column] < copies[column]:
                best, best_gain = column, gain[column]
        if best < 0:
            return
        counts[best] += 1
        for row in range(len(rows)):
            if lacking[row] > 0 and rows[row, best >> 6] & bit(best):
                lacking[row] -= 1
                if lacking[row] == 0:
                    add_to_columns(rows[row], -1, gain)
