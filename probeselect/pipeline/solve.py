"""From prepared candidates to a verified panel."""

from __future__ import annotations

import numpy as np

from probeselect.model.bits import Array
from probeselect.model.compiling.clock import Stopwatch, announcing_compilation
from probeselect.model.monitor import SCOUTING, Monitor
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.pipeline.allowance import Allowance
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.posing import PosedProblem, pose
from probeselect.pipeline.prepare import SelectionInput, prepare
from probeselect.pipeline.repairing import checkpoint, repaired
from probeselect.pipeline.scouting import confirmed_first, promising_probes, worth_scouting
from probeselect.solvers.control import Control, Solution


def select_panel(inputs: Inputs, settings: Settings, monitor: Monitor) -> Selection:
    with announcing_compilation(monitor):
        prepared = prepare(inputs, settings, monitor)
    return solve(prepared, settings, monitor)


def solve(prepared: SelectionInput, settings: Settings, monitor: Monitor) -> Selection:
    """Find a panel, make sure of its cells, and repair it for as long as one turns out wrong.

    Once a method has started, a stop by the user gives its best panel and not `Stopped`.
    """
    stopwatch, allowance = Stopwatch(prepared.seconds), Allowance(settings)
    may_repair = bool(prepared.design and prepared.design.quick)

    def should_stop() -> bool:
        return monitor.should_stop() or allowance.is_spent()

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
        with allowance.repairing():
            if should_stop():
                return posed.completed(start)
            return search(posed, share * min(settings.effort, 1), start)

    with announcing_compilation(monitor):
        monitor.step("Finding the essential probes")
        with allowance.posing():
            posed = pose(prepared, settings, stopwatch, monitor)
        start = np.flatnonzero(prepared.incidence.probes["probe"].isin(prepared.start))
        if may_repair and worth_scouting(settings):
            monitor.step(SCOUTING)
            with allowance.scouting():
                start, promising = promising_probes(posed, start, should_stop)
            if not monitor.should_stop():
                posed, start = confirmed_first(posed, start, promising, monitor)
        effort = allowance.start_search(may_repair)
        posed, solution = repaired(posed, search(posed, effort, start, True), search_again, monitor)
        return posed.finish(solution, monitor.should_stop(), monitor)
