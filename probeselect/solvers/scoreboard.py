"""The best panel and bound so far, shared by the threads of one run."""

import threading

from probeselect.model.bits import Array
from probeselect.model.monitor import Progress
from probeselect.solvers.control import SEARCHING, Control, Solution


class Scoreboard:
    """Of equal panels it keeps the one of the lowest rank, so that timing does not choose."""

    def __init__(self, counts: Array, bound: int | None, control: Control) -> None:
        self.counts, self.size, self.bound, self.rank = counts, int(counts.sum()), bound, 0
        self.stage = SEARCHING
        self.fraction: float | None = None
        self._control = control
        self._lock = threading.Lock()
        self._announce()

    @property
    def is_proven(self) -> bool:
        return self.bound is not None and self.size <= self.bound

    def offer(self, counts: Array, rank: int = 0) -> None:
        """Take a valid panel if it is the best yet."""
        with self._lock:
            if (size := int(counts.sum()), rank) < (self.size, self.rank):
                self.counts, self.size, self.rank = counts, size, rank
                self._announce()

    def prove(self, bound: int) -> None:
        with self._lock:
            if self.bound is None or bound > self.bound:
                self.bound = bound
                self._announce()

    def report(self) -> None:
        with self._lock:
            self._report()

    def solution(self) -> Solution:
        return Solution(self.counts, self.bound)

    def _announce(self) -> None:
        self._report()
        self._control.keep(self.solution())

    def _report(self) -> None:
        self._control.report(Progress(self.stage, self.fraction, best=self.size, bound=self.bound))
