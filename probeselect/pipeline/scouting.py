"""Confirming the candidates that a small panel is likely to use, before the search for it.

A search seeks out the cells that the quick rule has flattered, and repairs then undo much of its
gain. Among confirmed candidates it keeps all of it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from probeselect.model.bits import Array
from probeselect.model.monitor import SCOUTING, Monitor, Progress
from probeselect.model.settings import Settings
from probeselect.pipeline.confirming import Confirmer
from probeselect.pipeline.posing import PosedProblem, pose
from probeselect.pipeline.repairing import scarce_help
from probeselect.solvers.control import Control, Solution
from probeselect.solvers.promising import promising_counts

LEAST_EFFORT = 0.2  # a shorter search is over before scouting would have paid
EFFORT_SECONDS = 10  # of a time limit, which count as an effort of 1
MOST_BREADTH = 4


def worth_scouting(settings: Settings) -> bool:
    plain = settings.max_probes is None and settings.max_group_size == 1
    return plain and settings.method == "auto" and _effort(settings) >= LEAST_EFFORT


def promising_probes(
    posed: PosedProblem, start: Array, should_stop: Callable[[], bool]
) -> tuple[Array, Array]:
    """A first panel, and the probes that a smaller one is likely to be made of."""
    settings = posed.settings
    control = Control(settings.seed, start=posed.problem.counts(start), should_stop=should_stop)
    breadth = min(math.sqrt(_effort(settings)), MOST_BREADTH)
    panel, promising = promising_counts(posed.problem, breadth, control)
    return posed.real_probes(Solution(panel)), posed.real_probes(Solution(promising))


def confirmed_first(
    posed: PosedProblem, panel: Array, promising: Array, monitor: Monitor
) -> tuple[PosedProblem, Array]:
    """The problem with these probes confirmed, and a valid panel of confirmed ones."""
    one_stage = Monitor(lambda now: monitor.report(Progress(SCOUTING, now.fraction)))
    confirmer = Confirmer(posed.real, posed.settings, one_stage)
    settings, stopwatch, wanted = posed.settings, posed.stopwatch, np.union1d(panel, promising)
    while confirmer.look_up(wanted):
        del posed  # a problem takes several times the memory of the matrix
        posed = pose(confirmer.prepared, settings, stopwatch, confirmer.monitor)
        scarce, panel = scarce_help(posed, panel), posed.real_probes(posed.completed(panel))
        wanted = np.union1d(panel, scarce)
    return replace(posed, confirmed=confirmer.looked_up), panel


def _effort(settings: Settings) -> float:
    limit = settings.time_limit
    return settings.effort if limit is None else limit / EFFORT_SECONDS
