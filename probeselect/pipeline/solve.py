"""From prepared candidates to a verified panel."""

from __future__ import annotations

import math

import numpy as np

from probeselect.model.bits import Array
from probeselect.model.compiling.clock import Stopwatch, announcing_compilation, working_clock
from probeselect.model.monitor import SCOUTING, Monitor
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.posing import PosedProblem, pose
from probeselect.pipeline.prepare import SelectionInput, prepare
from probeselect.pipeline.repairing import checkpoint, repaired
from probeselect.pipeline.scouting import confirmed_first, promising_probes, worth_scouting
from probeselect.solvers.control import Control, Solution

_REPAIR_SHARE = 0.15  # of the effort or time, kept for searching again after a wrong cell
# Those searches take a large input several times as long as posing it did, whatever the limit.
_REPAIR_POSINGS, _MOST_REPAIR_SHARE = 5, 0.6
_SCOUTING_SHARE = 0.3  # of a time limit, at most
_TURN_SHARE = 0.6  # of the time left for repairs, as other searches may follow


def select_panel(inputs: Inputs, settings: Settings, monitor: Monitor) -> Selection:
    with announcing_compilation(monitor):
        prepared = prepare(inputs, settings, monitor)
    return solve(prepared, settings, monitor)


def solve(prepared: SelectionInput, settings: Settings, monitor: Monitor) -> Selection:
    """Find a panel, make sure of its cells, and repair it for as long as one turns out wrong.

    Once a method has started, a stop by the user gives its best panel and not `Stopped`.
    """
    stopwatch = Stopwatch(prepared.seconds)
    limit = math.inf if settings.time_limit is None else settings.time_limit
    may_repair = bool(prepared.design and prepared.design.quick)
    deadline = spare = math.inf

    def should_stop() -> bool:
        return monitor.should_stop() or working_clock() >= deadline

    def search(posed: PosedProblem, effort: float, start: Array, first: bool = False) -> Solution:
        control = Control(
            seed=settings.seed,
            threads=settings.cores,
            effort=effort,
            report=monitor.report,
            should_stop=should_stop,
            keep=lambda best: monitor.keep(lambda: checkpoint(posed, best)) if first else None,
        )
        return posed.search(settings.method, start, control)

    def search_again(posed: PosedProblem, share: float, start: Array) -> Solution:
        nonlocal deadline, spare
        began = working_clock()
        deadline = began + _TURN_SHARE * spare
        if should_stop():
            return posed.completed(start)
        found = search(posed, share * min(settings.effort, 1), start)
        spare -= working_clock() - began
        return found

    with announcing_compilation(monitor):
        monitor.step("Finding the essential probes")
        began = working_clock()
        posed = pose(prepared, settings, stopwatch, monitor)
        needed = _REPAIR_POSINGS * (working_clock() - began) / limit if limit else 0
        kept = min(max(needed, _REPAIR_SHARE), _MOST_REPAIR_SHARE)
        start = np.flatnonzero(prepared.incidence.probes["probe"].isin(prepared.start))
        scouting = 0.0
        if may_repair and worth_scouting(settings):
            monitor.step(SCOUTING)
            began = working_clock()
            deadline = began + _SCOUTING_SHARE * limit
            start, promising = promising_probes(posed, start, should_stop)
            scouting, kept = min(working_clock() - began, _SCOUTING_SHARE * limit), _REPAIR_SHARE
            if not monitor.should_stop():
                posed, start = confirmed_first(posed, start, promising, monitor)
        most = 1 - kept if may_repair else 1
        effort = most * settings.effort if settings.time_limit is None else math.inf
        deadline, spare = working_clock() + most * limit - scouting, kept * limit
        posed, solution = repaired(posed, search(posed, effort, start, True), search_again, monitor)
        return posed.finish(solution, monitor.should_stop(), monitor)
