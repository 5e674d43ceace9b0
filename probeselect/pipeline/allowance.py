"""How the effort or time limit of a run is shared among scouting, the search and its repairs."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from probeselect.model.compiling.clock import working_clock
from probeselect.model.settings import Settings

REPAIR_SHARE = 0.15  # of the effort or time, kept for searching again after a wrong cell
# Those searches take a large input several times as long as posing it did, whatever the limit.
REPAIR_POSINGS, MOST_REPAIR_SHARE = 5, 0.6
SCOUTING_SHARE = 0.3  # of a time limit, at most
TURN_SHARE = 0.6  # of the time left for repairs, as other searches may follow


class Allowance:
    def __init__(self, settings: Settings) -> None:
        self._effort = settings.effort if settings.time_limit is None else math.inf
        self._limit = math.inf if settings.time_limit is None else settings.time_limit
        self._deadline = self._for_repairs = math.inf
        self._repair_share, self._scouted = REPAIR_SHARE, 0.0

    def is_spent(self) -> bool:
        return working_clock() >= self._deadline

    @contextmanager
    def posing(self) -> Iterator[None]:
        began = working_clock()
        yield
        needed = REPAIR_POSINGS * (working_clock() - began) / self._limit if self._limit else 0
        self._repair_share = min(max(needed, REPAIR_SHARE), MOST_REPAIR_SHARE)

    @contextmanager
    def scouting(self) -> Iterator[None]:
        began, most = working_clock(), SCOUTING_SHARE * self._limit
        self._deadline = began + most
        yield
        self._scouted = min(working_clock() - began, most)
        self._repair_share = REPAIR_SHARE  # a panel of confirmed candidates needs few

    def start_search(self, may_repair: bool) -> float:
        """Returns the effort of the main search, which is endless under a time limit."""
        share = 1 - self._repair_share if may_repair else 1
        self._deadline = working_clock() + share * self._limit - self._scouted
        self._for_repairs = self._repair_share * self._limit
        return share * self._effort

    @contextmanager
    def repairing(self) -> Iterator[None]:
        began = working_clock()
        self._deadline = began + TURN_SHARE * self._for_repairs
        yield
        self._for_repairs -= working_clock() - began
