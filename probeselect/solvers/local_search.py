"""Row-weighting local search, on rows that the oracle extends and columns that prices renew."""

from collections.abc import Callable
from itertools import cycle, islice

import numpy as np

from probeselect.model.bits import Array
from probeselect.model.constraints.oracle import find_violations
from probeselect.model.constraints.problem import Problem
from probeselect.model.constraints.requirements import Requirements
from probeselect.solvers.core import cheapest
from probeselect.solvers.relaxation import Guide
from probeselect.solvers.working_set import WorkingSet

# Work is counted in rough word operations.
SLICE = 20_000_000  # between looks at the stop signal
CALL_WORK = 400_000  # the interpreter's share of a call to the oracle
EPOCH = 800_000  # for each probe of the panel, on one core of columns
# Columns beyond those in use: at least, and for each probe. Some inputs do best with the narrow
# core and some with the wide one, so a search takes them in turn.
CORES = (200, 1), (600, 2)
NOISE = 0.1  # on reduced costs, so that successive cores differ


class LocalSearch:
    """It keeps its place and its weights from one `run` to the next."""

    def __init__(self, problem: Problem, counts: Array, seed: int, number: int) -> None:
        self._problem = problem
        self._random = np.random.default_rng([seed, number])
        self._cores = islice(cycle(CORES), number, None)
        self._best = self._counts = counts
        self.rows = Requirements.of_pairs(np.empty((0, 2)), np.empty(0), 0, problem.max_group_size)
        self.weights = np.empty(0, np.int64)
        self.spent = self.gained_at = 0  # in this `run`: its work, and that up to its last gain

    def move_to(self, counts: Array) -> None:
        """Go on from this panel, which need not be valid."""
        self._counts = counts

    def run(
        self,
        best: Array,
        guide: Guide,
        work: float,
        is_done: Callable[[], bool],
        offer: Callable[[Array], None],
    ) -> None:
        """Look for panels smaller than `best`, until the work is spent or `is_done()`."""
        if best.sum() < self._best.sum():
            self._best = self._counts = best
        self.spent = self.gained_at = 0
        while self.spent < work and not is_done():
            epoch = min(work - self.spent, EPOCH * max(int(self._best.sum()), 500))
            self._search_one_core(guide, epoch, is_done, offer)

    def _search_one_core(
        self,
        guide: Guide,
        work: float,
        is_done: Callable[[], bool],
        offer: Callable[[Array], None],
    ) -> None:
        problem, size, before = self._problem, int(self._best.sum()), self.spent
        working = self._new_working_set(guide, size)
        overhead = CALL_WORK + 20 * problem.columns
        dive = 0  # after a success, search on for as long as asking the oracle takes
        while working.work + overhead < work and not is_done():
            self.spent = before + working.work + overhead
            if not working.search(size, int(min(SLICE, work - working.work - overhead))):
                continue
            counts = working.dive(dive)
            found = find_violations(problem, counts, seed=self._seed(), valid=self._best)
            dive = CALL_WORK + 2 * found.work
            overhead += dive
            if len(found.requirements):
                working.add(found.requirements, _usual(working.weights))
                dive = 0
            else:
                self._best, size, self.gained_at = counts, int(counts.sum()), self.spent
                offer(counts)
        # Rows that never held the search back would only slow it.
        useful = working.spare() <= 2
        self.rows, self.weights = working.requirements[useful], working.weights[useful]
        self._counts = working.counts()
        self.spent = before + working.work + overhead

    def _new_working_set(self, guide: Guide, size: int) -> WorkingSet:
        problem = self._problem
        costs = guide.prices.costs + NOISE * self._random.random(problem.columns)
        costs[~guide.prices.could_beat(size) | (problem.copies == problem.floor)] = np.inf
        kept = (self._best > 0) | (self._counts > 0) | guide.used
        least, share = next(self._cores)
        columns = cheapest(costs, max(least, share * size), kept)
        largest = max(size, int(self._counts.sum()))
        working = WorkingSet(problem, columns, self._counts, largest, self._seed())
        rows = (self.rows + guide.rows).distinct()
        fresh = np.full(len(rows) - len(self.rows), _usual(self.weights))
        working.add(rows, np.concatenate([self.weights, fresh]))
        return working

    def _seed(self) -> int:
        return int(self._random.integers(2**31))


def _usual(weights: Array) -> int:
    return int(weights.mean()) if len(weights) else 1
