"""Meeting each requirement in turn from a fixed order of columns."""

import numpy as np

from probeselect.model.bits import Array, Bits
from probeselect.model.kernels import ZERO, bit, kernel, lowest_bit
from probeselect.solvers.control import Control, Solution
from probeselect.solvers.scores import probe_scores, reduce_panel, rounded
from probeselect.solvers.tally import Tally, TallyStopped, change_column

ADDITIONS_A_REPORT = 4
BLOCK_CELLS = 1 << 28


def by_score(tally: Tally, factors: Array | None, control: Control) -> Array:
    """The columns from the highest score down; the lowest column first among equals."""
    columns, scores = np.arange(tally.problem.columns), []
    for block in np.array_split(columns, 1 + len(columns) * tally.given.size // 8 // BLOCK_CELLS):
        if control.should_stop():
            raise TallyStopped
        scores.append(probe_scores(tally, block, tally.attainable, factors))
    return np.argsort(-rounded(np.concatenate(scores)), kind="stable")


def fill(tally: Tally, order: Array, most: int = 2**31) -> None:
    """Give each short target, then each short pair, its earliest columns; add at most `most`."""
    problem = tally.problem
    _fill(
        order, problem.binds, problem.clear, problem.column_binds, problem.column_clear,
        problem.copies, tally.counts, tally.given, tally.demand, tally.unmet, most,
    )  # fmt: skip


def fill_watched(tally: Tally, order: Array, control: Control) -> bool:
    """`fill` with progress. False if it was stopped first."""
    while not tally.is_valid:
        if control.should_stop():
            return False
        fill(tally, order, ADDITIONS_A_REPORT)
        control.report(tally.progress())
    return True


def fill_and_prune(tally: Tally, factors: Array | None, control: Control) -> Solution:
    """DRC, or DPS given the dominance factors."""
    if not fill_watched(tally, by_score(tally, factors, control), control):
        return tally.abandon(control)
    reduce_panel(tally, factors)
    return Solution(tally.counts)


@kernel
def _fill(
    order: Array,
    binds: Bits,
    clear: Bits,
    column_binds: Bits,
    column_clear: Bits,
    copies: Array,
    counts: Array,
    given: Array,
    demand: Array,
    unmet: Bits,
    most: int,
) -> None:
    for turn in range(len(unmet)):
        target = (turn - 1) % len(unmet)  # the blank's row, which holds coverage, goes first
        for block in range(unmet.shape[1]):
            while unmet[target, block] and most:
                other = block * 64 + lowest_bit(unmet[target, block])
                for column in order:
                    word = column >> 6
                    serves = (binds[target, word] & clear[other, word]) | (
                        binds[other, word] & clear[target, word]
                    )
                    if serves & bit(column) != ZERO and counts[column] < copies[column]:
                        counts[column] += 1
                        change_column(
                            column_binds[column], column_clear[column], np.int64(1),
                            given, demand, unmet,
                        )  # fmt: skip
                        break
                most -= 1
