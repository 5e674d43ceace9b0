"""What a method is given besides the problem, and what it returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from probeselect.model.bits import Array
from probeselect.model.monitor import Progress

BUILDING = "Building a panel"
SEARCHING = "Searching for a smaller panel"
PROVING = "Proving the bound"
FITTING, SWAPPING = "Seeing whether a full panel fits", "Searching for the best panel of this size"


class Solution(NamedTuple):
    counts: Array  # of each column; always a valid panel
    bound: int | None = None  # proven: no valid panel is smaller
    cut_short: bool = False  # stopped before it had a panel, and completed greedily


@dataclass(frozen=True)
class Control:
    """`should_stop` turns true when the user stops the run or its time is up.

    `effort` scales a method's own budget of work; it is infinite under a time limit.
    `keep` takes each better solution, and `start` is a panel to improve on.
    `trusted` flags the columns that local search may bring in. Bounds hold for all columns.
    """

    seed: int = 0
    threads: int = 1
    effort: float = 1.0
    start: Array | None = None
    report: Callable[[Progress], None] = lambda progress: None
    should_stop: Callable[[], bool] = lambda: False
    keep: Callable[[Solution], None] = lambda solution: None
    trusted: Array | None = None
