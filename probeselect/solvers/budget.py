"""The best panel of at most so many probes: the smallest valid one if it fits, else by swapping."""

import math
import threading
from dataclasses import replace

from probeselect.model.bits import Array
from probeselect.model.constraints.problem import Problem
from probeselect.model.monitor import Progress
from probeselect.solvers.auto import EFFORT_TARGETS, MOST_SCALE
from probeselect.solvers.control import FITTING, SWAPPING, Control, Solution
from probeselect.solvers.dispatch import run_method
from probeselect.solvers.swapping import SwapSearch

EFFORT_WORK = 1e10  # at effort 1, in rough word operations
WORK_A_SWAP = 2e6  # for each swap that there is: a small input needs no more


def solve_within(problem: Problem, most: int, start: Array, control: Control) -> Solution:
    """A solution with no bound may leave short what more probes would meet.

    `start` is a panel to go on from. It holds the required probes, and perhaps no other.
    """
    quiet = replace(
        control,
        report=lambda progress: control.report(Progress(FITTING, progress.fraction)),
        keep=lambda solution: None,
    )
    full = run_method("auto", problem, replace(quiet, effort=0))
    if _size(full) <= most:
        return min(_searched(problem, most, control, control.effort), full, key=_size)
    control.report(Progress(SWAPPING))
    search = SwapSearch(problem, most, full.counts, control.seed)
    search.start_from(start)
    search.fill(control.should_stop)
    if (start == problem.required).all():  # near the full size, its best part beats a greedy
        search.start_from(full.counts)
    # Swapping goes first, so that a stop or a time limit finds a good panel.
    effort = control.effort if math.isfinite(control.effort) else 1
    scale = min(max(problem.targets / EFFORT_TARGETS / 4, problem.columns / 20_000, 1), MOST_SCALE)
    work = effort * min(EFFORT_WORK * scale, WORK_A_SWAP * most * problem.columns)
    _anneal(search, work, full.bound, control)
    if (full.bound or 0) <= most and effort and not control.should_stop():
        full = _searched(problem, most, quiet, effort)
        if _size(full) <= most:
            return full
    if math.isinf(control.effort):
        _anneal(search, math.inf, full.bound, control)
    return _solution(search, full.bound)


def _searched(problem: Problem, most: int, control: Control, effort: float) -> Solution:
    """The usual search, which ends early if its bound passes the limit."""
    hopeless = threading.Event()

    def keep(solution: Solution) -> None:
        if (solution.bound or 0) > most:
            hopeless.set()
        elif _size(solution) <= most:
            control.keep(solution)

    def should_stop() -> bool:
        return hopeless.is_set() or control.should_stop()

    return run_method(
        "auto", problem, replace(control, effort=effort, keep=keep, should_stop=should_stop)
    )


def _anneal(search: SwapSearch, work: float, bound: int | None, control: Control) -> None:
    began, kept = search.work, math.inf

    def watch() -> bool:
        nonlocal kept
        if search.unmet < kept:
            kept = search.unmet
            control.keep(_solution(search, bound))
        done = min((search.work - began) / work, 1) if 0 < work < math.inf else None
        control.report(Progress(SWAPPING, done))
        return control.should_stop()

    search.anneal(work, watch)


def _solution(search: SwapSearch, bound: int | None) -> Solution:
    return Solution(search.counts(), None if search.unmet else bound)


def _size(solution: Solution) -> int:
    return int(solution.counts.sum())
