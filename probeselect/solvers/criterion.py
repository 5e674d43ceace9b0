"""The paper's criterion for a set of probes (eq. 13-19), for every candidate at once.

Each side of eq. 19 is a product of three terms over its requirements (targets, or pairs): the
largest contribution that one receives, the share of the unmet that any probe serves, and the share
of their demand that is given. The unmet are those of the panel before the candidate joins it.
"""

import numpy as np

from probeselect.model.bits import Array, Bits
from probeselect.model.kernels import ONE, ZERO, bit, kernel, lowest_bit, popcount
from probeselect.solvers.scores import dominance_factors
from probeselect.solvers.tally import Tally, set_bits

TIE = 1e-9  # scores this close, relatively, are equal
COVERAGE, SEPARATION = 0, 1
UNMET, TOUCHED, GIVEN, DEMAND, PEAK = range(5)  # the totals kept for each side


class Criterion:
    """Follows a tally: change the panel through `change`."""

    def __init__(self, tally: Tally) -> None:
        problem = tally.problem
        self.tally = tally
        self.factors = dominance_factors(problem)
        self._largest_factors = self.factors.max(axis=0, initial=0)
        self._factor_sums = np.zeros(tally.given.shape)  # over the panel's probes of each pair
        for column in np.flatnonzero(tally.counts).tolist():
            self._add_factors(column, int(tally.counts[column]))
        self._forget_gains()

    def change(self, column: int, step: int) -> None:
        self.tally.change(column, step)
        self._add_factors(column, step)
        if step < 0:
            self._forget_gains()

    def best_addition(self) -> int:
        """The lowest column that maximises eq. 19, of those that help an unmet requirement."""
        tally, problem = self.tally, self.tally.problem
        totals, untouched, near_peak, reach = _survey(
            tally.given, tally.demand, tally.attainable, self._factor_sums, self._largest_factors
        )
        order = np.argsort(-reach)
        return _best_addition(
            problem.column_binds, problem.column_clear, tally.counts < problem.copies,
            self.factors, tally.unmet, untouched, totals, near_peak[order], reach[order],
            self._gains,
        )  # fmt: skip

    def _add_factors(self, column: int, step: int) -> None:
        problem = self.tally.problem
        _add_factors(
            problem.column_binds[column], problem.column_clear[column],
            self.factors[column] * step, self._factor_sums,
        )  # fmt: skip

    def _forget_gains(self) -> None:
        # Unmet and untouched pairs that each column served when last counted. While probes are only
        # added these can only fall, so old counts rule most columns out.
        self._gains = np.full((self.tally.problem.columns, 2), self.tally.given.size, np.int64)


@kernel
def _add_factors(binds: Bits, clear: Bits, amounts: Array, sums: Array) -> None:
    blank = len(sums) - 1
    cleared = set_bits(clear, np.empty(blank + 1, np.int64))
    for target in set_bits(binds, np.empty(blank + 1, np.int64)):
        for other in cleared:
            side = COVERAGE if other == blank else SEPARATION
            sums[min(target, other), max(target, other)] += amounts[side]


@kernel
def _survey(
    given: Array, demand: Array, attainable: Array, sums: Array, largest: Array
) -> tuple[Array, Bits, Array, Array]:
    """Each side's totals, the unmet pairs that no probe serves, and the pairs near the peak.

    Those are the pairs that one more probe could lift above it, as rows of two targets, demand
    over attainable and the sum of factors; the last array bounds what each could reach.
    """
    blank = len(given) - 1
    totals = np.zeros((2, 5))
    untouched = np.zeros((blank + 1, (blank + 64) // 64), np.uint64)
    for low in range(blank):
        for high in range(low + 1, blank + 1):
            wanted, got = demand[low, high], given[low, high]
            side = COVERAGE if high == blank else SEPARATION
            if got and wanted * sums[low, high] > totals[side, PEAK] * attainable[low, high]:
                totals[side, PEAK] = wanted * sums[low, high] / attainable[low, high]
            if got < wanted:
                totals[side, UNMET] += 1
                totals[side, GIVEN] += got
                totals[side, DEMAND] += wanted
                if got:
                    totals[side, TOUCHED] += 1
                else:
                    untouched[low, high >> 6] |= bit(high)
                    untouched[high, low >> 6] |= bit(low)
    near_peak, reach = np.empty((0, 4)), np.empty(0)
    for writing in range(2):  # the first pass only counts
        size = 0
        for low in range(blank):
            for high in range(low + 1, blank + 1):
                side = COVERAGE if high == blank else SEPARATION
                most = demand[low, high] * (sums[low, high] + largest[side])
                if totals[side, UNMET] and most > totals[side, PEAK] * attainable[low, high]:
                    if writing:
                        near_peak[size, 0], near_peak[size, 1] = low, high
                        near_peak[size, 2] = demand[low, high] / attainable[low, high]
                        near_peak[size, 3] = sums[low, high]
                        reach[size] = most / attainable[low, high]
                    size += 1
        if not writing:
            near_peak, reach = np.empty((size, 4)), np.empty(size)
    return totals, untouched, near_peak, reach


@kernel
def _side_score(totals: Array, peak: float, helped: int, first_served: int) -> float:
    """Eq. 14 or 17, for a probe that serves `helped` unmet requirements."""
    if totals[UNMET] == 0:
        return 0.0
    touched = (totals[TOUCHED] + first_served) / totals[UNMET]
    return peak * touched * (totals[GIVEN] + helped) / totals[DEMAND]


@kernel
def _best_addition(
    column_binds: Bits,
    column_clear: Bits,
    available: Array,
    factors: Array,
    unmet: Bits,
    untouched: Bits,
    totals: Array,
    near_peak: Array,
    reach: Array,
    gains: Array,
) -> int:
    blank, words = len(unmet) - 1, unmet.shape[1]
    near_sides = (np.flatnonzero(near_peak[:, 1] == blank), np.flatnonzero(near_peak[:, 1] < blank))
    lacking = np.zeros(words, np.uint64)  # the targets in any unmet requirement
    for target in range(blank + 1):
        for word in range(words):
            lacking[word] |= unmet[target, word]
    peaks = np.empty(2)
    best, best_score = -1, -1.0
    for column in range(len(column_binds)):
        if not available[column]:
            continue
        binds, clear = column_binds[column], column_clear[column]
        covers = first_covers = 0
        for word in range(words):
            covers += popcount(binds[word] & unmet[blank, word])
            first_covers += popcount(binds[word] & untouched[blank, word])
        if covers == 0 and gains[column, 0] == 0:
            continue
        for side in range(2):
            peaks[side] = totals[side, PEAK]
            for pair in near_sides[side]:
                if reach[pair] <= peaks[side]:
                    break
                low, high = np.int64(near_peak[pair, 0]), np.int64(near_peak[pair, 1])
                if (
                    binds[low >> 6] & bit(low) != ZERO and clear[high >> 6] & bit(high) != ZERO
                ) or (binds[high >> 6] & bit(high) != ZERO and clear[low >> 6] & bit(low) != ZERO):
                    lifted = near_peak[pair, 2] * (near_peak[pair, 3] + factors[column, side])
                    peaks[side] = max(peaks[side], lifted)
        covering = _side_score(totals[COVERAGE], peaks[COVERAGE], covers, first_covers)
        hope = _side_score(
            totals[SEPARATION], peaks[SEPARATION], gains[column, 0], gains[column, 1]
        )
        if max(covering, hope) <= best_score * (1 + TIE):
            continue
        separates, first_separates = -covers, -first_covers  # the blank is counted below
        for block in range(words):
            rest = binds[block] & lacking[block]
            while rest:
                target = block * 64 + lowest_bit(rest)
                rest &= rest - ONE
                for word in range(words):
                    separates += popcount(unmet[target, word] & clear[word])
                    first_separates += popcount(untouched[target, word] & clear[word])
        gains[column, 0], gains[column, 1] = separates, first_separates
        separating = _side_score(totals[SEPARATION], peaks[SEPARATION], separates, first_separates)
        if covers + separates and max(covering, separating) > best_score * (1 + TIE):
            best, best_score = column, max(covering, separating)
    return best
