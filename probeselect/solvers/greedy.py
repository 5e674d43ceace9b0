"""A plain greedy on a working set: the quickest way to a valid panel, at any size."""

import numpy as np

from probeselect.model.bits import Array, Bits, pack
from probeselect.model.constraints.oracle import find_violations
from probeselect.model.constraints.problem import Problem
from probeselect.model.constraints.requirements import Requirements
from probeselect.model.kernels import ONE, bit, kernel, lowest_bit
from probeselect.model.monitor import Progress
from probeselect.solvers.control import BUILDING, Control

ROUND_WORDS = 1 << 23  # bounds the memory of one round's rows
TRACED_TARGETS = 1500  # up to here, a progress report costs too little to notice
REPORTS_A_ROUND = 8


def complete_greedily(problem: Problem, counts: Array, control: Control) -> Array:
    """Add columns until the panel is valid. A stop falls back on this, so it is never stopped."""
    counts = counts.copy()
    most_rows = max(256, ROUND_WORDS // max(1, problem.binds.shape[1]))
    random = np.random.default_rng(control.seed)
    traced = problem.targets <= TRACED_TARGETS and problem.max_group_size == 1

    def survey() -> Requirements:
        found = find_violations(problem, counts, seed=int(random.integers(2**31)))
        control.report(Progress(BUILDING, None, int(counts.sum()), found.covered, found.separated))
        return found.requirements

    violated = survey()
    while len(violated):
        violated = violated[random.permutation(len(violated))[:most_rows]]
        rows = problem.rows(violated)
        picks = _cover(rows, violated.demand - row_sums(rows, counts), problem.copies - counts)
        for part in np.array_split(picks, min(len(picks), REPORTS_A_ROUND if traced else 1)):
            np.add.at(counts, part, 1)
            violated = survey()
    return counts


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
def _add_to_columns(row: Bits, amount: int, totals: Array) -> None:
    """Add `amount` to the total of each column that serves the row."""
    for word in range(len(row)):
        rest = row[word]
        while rest:
            totals[word * 64 + lowest_bit(rest)] += amount
            rest &= rest - ONE


@kernel
def _cover(rows: Bits, lacking: Array, room: Array) -> Array:
    """The columns to add, in order: each time the one that serves most rows."""
    most = size = 0
    for each in lacking:  # np.sum would have Numba import SciPy each time that this is loaded
        most += each
    picks = np.empty(most, np.int64)
    gain = np.zeros(len(room), np.int32)  # the rows still lacking that each column serves
    for row in range(len(rows)):
        if lacking[row] > 0:
            _add_to_columns(rows[row], np.int32(1), gain)
    while True:
        best, best_gain = -1, 0
        for column in range(len(room)):
            if gain[column] > best_gain and room[column]:
                best, best_gain = column, gain[column]
        if best < 0:
            return picks[:size]
        room[best] -= 1
        picks[size] = best
        size += 1
        for row in range(len(rows)):
            if lacking[row] > 0 and rows[row, best >> 6] & bit(best):
                lacking[row] -= 1
                if lacking[row] == 0:
                    _add_to_columns(rows[row], np.int32(-1), gain)
