"""A rough estimate of the time that a run has left, from the pace of its stages so far.

A run prepares candidates, searches, and checks its panel. The first takes longer the larger the
input, and each of its stages takes much the same share. The search says how much of its work is
done, but a proof may end it at any time: the bar then jumps ahead.
"""

from __future__ import annotations

import math

from probeselect.model.monitor import COMPILING, SCOUTING
from probeselect.model.settings import Settings
from probeselect.runs.records import Event
from probeselect.solvers.control import BUILDING, FITTING, PROVING, SEARCHING, SWAPPING

# The share of the preparation that has passed as each of its stages begins and ends.
PREPARING = {
    "Reading": (0.0, 0.02),
    "Comparing strands": (0.02, 0.05),
    "Placing partial records": (0.05, 0.08),
    "Indexing the sequences": (0.08, 0.11),
    "Drawing candidates": (0.11, 0.17),
    "Filtering candidates": (0.17, 0.3),
    "Locating candidates": (0.3, 0.35),
    "Hybridising candidates": (0.35, 0.85),
    SCOUTING: (0.85, 1.0),
}
FINISHING = (
    "Checking the panel's probes",
    "Choosing among equal probes",
    "Verifying",
    "Describing the panel",
)
_SEARCHING = (BUILDING, SEARCHING, PROVING, FITTING, SWAPPING)
_IDLE = ("", COMPILING)  # before the first event, there is no stage
_USUAL_PREPARATION, _USUAL_SEARCH = 8.0, 5.0  # seconds, at effort 1
_TRUST = 0.04  # a usual time weighs as much as having watched this share of the work
_FINISHING_SHARE = 0.5  # of the preparation's time, as both grow with the input


class _Phase:
    """A part of a run that began at some second, and the share of it that is known to be done."""

    def __init__(self, began: float, usual: float) -> None:
        self.began, self._usual = began, usual
        self._done, self._took = 0.0, 0.0

    def reach(self, share: float, seconds: float) -> None:
        if share > self._done:
            self._done, self._took = share, seconds - self.began

    def left(self, seconds: float) -> float:
        """A share is told only now and then, so the pace is that up to when it was last told."""
        whole = (self._took + _TRUST * self._usual) / (self._done + _TRUST)
        ahead, since = (1 - self._done) * whole, seconds - self.began - self._took
        if not self._done:
            return ahead
        return max(ahead - since, 0.25 * since * (1 - self._done))


class TimeLeft:
    """Takes the events of a selection. Starting and compiling do not count toward its pace."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._preparation = _Phase(0, _USUAL_PREPARATION)
        self._search: _Phase | None = None
        self._finishing: float | None = None
        self._stage, self._at, self._idle, self._share = "", 0.0, 0.0, 0.0

    def add(self, event: Event) -> None:
        if self._stage in _IDLE:
            self._idle += event.seconds - self._at
        before, self._stage, self._at = self._stage, event.progress.stage, event.seconds
        stage, fraction, now = self._stage, event.progress.fraction or 0, self._at - self._idle
        if self._finishing is not None:
            return
        if stage in PREPARING:
            start, end = PREPARING[stage]
            self._preparation.reach(start + fraction * (end - start), now)
        elif stage in _SEARCHING:
            if self._search is None or (before, stage) == (FITTING, SWAPPING):
                self._search = _Phase(now, _USUAL_SEARCH * self._settings.effort)
            self._search.reach(fraction, now)
        elif stage in FINISHING and self._search:
            self._finishing = now

    def estimate(self, seconds: float) -> tuple[float, float | None]:
        """The share of the run's time that has passed, which never falls, and the seconds left.

        Until the run has started, and while kernels are compiled, the time left is not known.
        """
        if self._stage in _IDLE:
            return self._share, None
        now = max(seconds, self._at) - self._idle
        prepared = self._search.began if self._search else now + self._preparation.left(now)
        left = _FINISHING_SHARE * prepared
        if self._finishing is None:
            left += self._until_finishing(now)
        else:
            spent = now - self._finishing
            left = max(left - spent, 0.25 * spent)
        self._share = max(self._share, min(now / max(now + left, 1e-9), 0.99))
        return self._share, left

    def _until_finishing(self, now: float) -> float:
        limit = self._settings.time_limit
        if self._search is not None:
            if limit is None:
                return self._search.left(now)
            return max(self._search.began + limit - now, 0)
        search = _USUAL_SEARCH * self._settings.effort if limit is None else limit
        return self._preparation.left(now) + search


def time_left_words(seconds: float | None) -> str:
    """Rounded so as to promise no more than is known."""
    if seconds is None:
        return ""
    if seconds <= 5:
        return "a few seconds left"
    if seconds <= 50:
        return f"about {math.ceil(seconds / 10) * 10} s left"
    minutes = max(round(seconds / 60), 1)
    return f"about {minutes} min left" if minutes < 90 else f"about {round(minutes / 60)} h left"
