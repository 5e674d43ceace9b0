"""Integer covering programs in HiGHS: minimise the cost of x, with matrix @ x >= demand.

HiGHS looks for an interrupt only now and then, and not at all in presolve. So it runs aside, and a
stop returns at once with what it has published: a small program in a thread that then winds down,
a large one in a process that is killed.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import highspy
import numpy as np

from probeselect.model.bits import Array
from probeselect.model.helper_processes import Helper, HelperDied, join_parent

BOUND_SLACK = 1e-3  # well above the solver's tolerances, so that rounding up proves nothing false
LARGEST_IN_THREAD = 500_000  # entries of the matrix
POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Program:
    """The 0/1 matrix is in compressed rows: `starts` and `columns`."""

    starts: Array
    columns: Array
    demand: Array
    least: Array
    most: Array
    start: Array | None = None  # a solution to improve on
    most_nodes: float = math.inf  # a limit that needs no clock
    enough: float = math.inf  # a bound at which to stop
    options: dict[str, Any] = field(default_factory=dict)
    costs: Array | None = None  # whole numbers; 1 each unless given


@dataclass(frozen=True)
class Answer:
    counts: Array | None = None  # the best solution found
    bound: int = 0
    nodes: int = 0
    ended: bool = False

    @property
    def is_optimal(self) -> bool:
        return self.counts is not None and int(self.counts.sum()) <= self.bound


def solve_program(
    program: Program,
    should_stop: Callable[[], bool],
    watch: Callable[[Answer], None] = lambda answer: None,
) -> Answer:
    """`watch` is shown the answer so far, many times a second."""
    answers, faults = [Answer()], []
    abandoned, over = threading.Event(), threading.Event()
    helper = Helper(__name__) if len(program.columns) > LARGEST_IN_THREAD else None

    def publish(answer: Answer) -> None:
        answers[0] = answer

    def work() -> None:
        try:
            if helper:
                _relay(program, helper, publish)
            else:
                _run(program, abandoned.is_set, publish)
        except Exception as fault:
            faults.append(fault)
        finally:
            over.set()

    threading.Thread(target=work, name="highs").start()
    try:
        while not over.wait(POLL_SECONDS) and not should_stop():
            watch(answers[0])
        if faults:
            raise faults[0]
        return answers[0]
    finally:
        abandoned.set()
        if helper:
            helper.end()


def _run(
    program: Program, abandoned: Callable[[], bool], publish: Callable[[Answer], None]
) -> None:
    highs = highspy.Highs()
    for name, value in {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        "mip_max_nodes": int(min(program.most_nodes, 2**31 - 1)),
        **program.options,
    }.items():
        highs.setOptionValue(name, value)
    size, rows, entries = len(program.least), len(program.demand), len(program.columns)
    everything = np.arange(size, dtype=np.int32)
    highs.addVars(size, program.least.astype(float), program.most.astype(float))
    costs = np.ones(size) if program.costs is None else program.costs
    highs.changeColsCost(size, everything, costs)
    highs.changeColsIntegrality(size, everything, np.ones(size, np.uint8))
    highs.addRows(
        rows, program.demand.astype(float), np.full(rows, highspy.kHighsInf), entries,
        program.starts[:-1].astype(np.int32), program.columns.astype(np.int32), np.ones(entries),
    )  # fmt: skip
    if program.start is not None:
        highs.setSolution(size, everything, program.start.astype(float))
    answer = Answer()

    def update(**news: Any) -> None:
        nonlocal answer
        answer = replace(answer, **news)
        publish(answer)

    def on_check(event: Any) -> None:
        if (bound := _rounded_up(event.data_out.mip_dual_bound)) > answer.bound:
            update(bound=bound)
        event.data_in.user_interrupt = abandoned() or answer.bound >= program.enough

    highs.cbMipInterrupt.subscribe(on_check)
    highs.cbMipImprovingSolution.subscribe(lambda e: update(counts=_whole(e.data_out.mip_solution)))
    highs.run()
    info, status, known = highs.getInfo(), highs.getModelStatus(), highspy.HighsModelStatus
    if status not in (known.kOptimal, known.kInterrupt, known.kSolutionLimit):
        raise RuntimeError(f"HiGHS ended with: {highs.modelStatusToString(status)}")
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        update(counts=_whole(highs.getSolution().col_value))
    bound = max(answer.bound, _rounded_up(info.mip_dual_bound))
    update(bound=bound, nodes=max(info.mip_node_count, 0), ended=True)


def _rounded_up(bound: float) -> int:
    return math.ceil(bound - BOUND_SLACK) if math.isfinite(bound) else 0


def _whole(values: Any) -> Array:
    return np.rint(values).astype(np.int32)


def _relay(program: Program, helper: Helper, publish: Callable[[Answer], None]) -> None:
    answer = Answer()
    try:
        helper.send(vars(program))
        while not answer.ended:
            publish(answer := Answer(**helper.receive()))
    except HelperDied:
        raise MemoryError("the HiGHS process died") from None


if __name__ == "__main__":
    asked, send = join_parent()
    _run(Program(**next(asked)), lambda: False, lambda answer: send(vars(answer)))
