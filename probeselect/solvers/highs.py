"""Integer covering programs in HiGHS: minimise the sum of x, with matrix @ x >= demand.

HiGHS looks for an interrupt only now and then, and not at all in presolve. So it runs aside, and a
stop returns at once with what it has published: a small program in a thread that then winds down,
a large one in a process that is killed.
"""

from __future__ import annotations

import math
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from probeselect.model.bits import Array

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
    options: dict[str, Any] = field(default_factory=dict)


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
    process = None
    if len(program.columns) > LARGEST_IN_THREAD:
        command = [sys.executable, "-P", "-m", __name__]
        # -P keeps the user's folder off the path; this package's own folder takes its place.
        paths = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
        )  # fmt: skip

    def publish(answer: Answer) -> None:
        answers[0] = answer

    def work() -> None:
        try:
            if process:
                _relay(program, process, publish)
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
        if process:
            process.kill()
            process.wait()


def _run(
    program: Program, abandoned: Callable[[], bool], publish: Callable[[Answer], None]
) -> None:
    highs = highspy.Highs()
    for name, value in {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        **program.options,
    }.items():
        highs.setOptionValue(name, value)
    highs.setOptionValue("mip_max_nodes", int(min(program.most_nodes, 2**31 - 1)))
    size, rows, entries = len(program.least), len(program.demand), len(program.columns)
    everything = np.arange(size, dtype=np.int32)
    highs.addVars(size, program.least.astype(float), program.most.astype(float))
    highs.changeColsCost(size, everything, np.ones(size))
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
        event.data_in.user_interrupt = abandoned()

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


def _relay(program: Program, process: Any, publish: Callable[[Answer], None]) -> None:
    answer = Answer()
    with suppress(OSError, EOFError, pickle.UnpicklingError), process.stdin, process.stdout:
        pickle.dump(vars(program), process.stdin)
        process.stdin.flush()
        while not answer.ended:
            publish(answer := Answer(**pickle.load(process.stdout)))
    if not answer.ended:
        raise MemoryError("the HiGHS process died")


def _serve() -> None:
    """The other end of `_relay`. It ends with its parent, which holds standard input open."""
    program = Program(**pickle.load(sys.stdin.buffer))

    def publish(answer: Answer) -> None:
        pickle.dump(vars(answer), sys.stdout.buffer)
        sys.stdout.buffer.flush()

    def end_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    _run(program, lambda: False, publish)


if __name__ == "__main__":
    _serve()
