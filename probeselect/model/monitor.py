"""How a run tells a front end where it is, and learns that it should stop."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from probeselect.model.errors import Stopped

if TYPE_CHECKING:
    from probeselect.model.selection import Selection

COMPILING = "Compiling (first use only)"
SCOUTING = "Checking the likeliest candidates"


@dataclass(frozen=True)
class Progress:
    """One moment of a run. A field is None where the stage has nothing to say of it."""

    stage: str
    fraction: float | None = None  # of this stage
    size: int | None = None  # probes in the panel under construction
    covered: float | None = None  # share of targets that it covers as well as they can be
    separated: float | None = None  # the same for pairs
    best: int | None = None  # size of the best valid panel so far
    bound: int | None = None  # no valid panel is smaller


@dataclass(frozen=True)
class Monitor:
    """The callables of a front end. Any may be called often, and from any thread.

    `keep` is offered each better panel as a function that verifies it and returns the selection.
    That is costly, so the front end calls it only when it wants a checkpoint.
    """

    report: Callable[[Progress], None] = lambda progress: None
    should_stop: Callable[[], bool] = lambda: False
    keep: Callable[[Callable[[], Selection]], None] = lambda finish: None

    def step(self, stage: str, fraction: float | None = None) -> None:
        """Report a stage that has no panel to offer, and end the run if the user stopped it."""
        self.report(Progress(stage, fraction))
        if self.should_stop():
            raise Stopped
