"""A general solver on the whole model, printing `seconds size bound` whenever either improves.

    python benchmarks/peers.py highs|cpsat MODEL.npz SEED SECONDS

`solvers.py` runs this. It is a process of its own because highspy and OR-Tools each bring a build
of HiGHS, and the two cannot be loaded together. The clock starts once the model is built.
"""

import math
import os
import sys
import threading
import time
from collections.abc import Mapping
from typing import Any

import numpy as np


class Trace:
    def __init__(self) -> None:
        self._size, self._bound, self._started = math.inf, 0, 0.0

    def start(self, seconds: float) -> None:
        """Neither solver keeps to its time limit in presolve, so the process ends itself."""
        self._started = time.perf_counter()
        threading.Timer(seconds, os._exit, [0]).start()

    def note(self, size: float = math.inf, bound: float = 0) -> None:
        size = min(self._size, round(size) if math.isfinite(size) else size)
        bound = max(self._bound, math.ceil(bound - 1e-3) if math.isfinite(bound) else 0)
        if (size, bound) != (self._size, self._bound):
            self._size, self._bound = size, bound
            print(time.perf_counter() - self._started, size, bound, flush=True)


def run_highs(model: Mapping[str, Any], seed: int, seconds: float, trace: Trace) -> None:
    import highspy

    highs = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, "random_seed": seed}.items():
        highs.setOptionValue(name, value)
    size, rows, entries = len(model["least"]), len(model["demand"]), len(model["columns"])
    everything = np.arange(size, dtype=np.int32)
    highs.addVars(size, model["least"].astype(float), model["most"].astype(float))
    highs.changeColsCost(size, everything, np.ones(size))
    highs.changeColsIntegrality(size, everything, np.ones(size, np.uint8))
    highs.addRows(
        rows, model["demand"].astype(float), np.full(rows, highspy.kHighsInf), entries,
        model["starts"][:-1].astype(np.int32), model["columns"].astype(np.int32), np.ones(entries),
    )  # fmt: skip
    for callback in (highs.cbMipImprovingSolution, highs.cbMipInterrupt):
        callback.subscribe(
            lambda event: trace.note(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
        )
    trace.start(seconds)
    highs.run()
    trace.note(highs.getInfo().objective_function_value, highs.getInfo().mip_dual_bound)


def run_cpsat(model: Mapping[str, Any], seed: int, seconds: float, trace: Trace) -> None:
    from ortools.sat.python import cp_model

    program = cp_model.CpModel()
    ranges = zip(model["least"].tolist(), model["most"].tolist(), strict=True)
    counts = [program.new_int_var(least, most, "") for least, most in ranges]
    rows = np.split(model["columns"], model["starts"][1:-1])
    for columns, demand in zip(rows, model["demand"].tolist(), strict=True):
        linear = program.proto.constraints.add().linear
        linear.vars.extend(columns.tolist())
        linear.coeffs.extend([1] * len(columns))
        linear.domain.extend([demand, cp_model.INT_MAX])
    program.minimize(sum(counts))

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            trace.note(self.objective_value, self.best_objective_bound)

    solver = cp_model.CpSolver()
    solver.parameters.random_seed = seed
    solver.parameters.num_workers = os.cpu_count() or 1
    solver.best_bound_callback = lambda bound: trace.note(bound=bound)
    trace.start(seconds)
    if solver.solve(program, Listener()) == cp_model.OPTIMAL:
        trace.note(solver.objective_value, solver.objective_value)


if __name__ == "__main__":
    peer, path, seed, seconds = sys.argv[1:]
    run = {"highs": run_highs, "cpsat": run_cpsat}[peer]
    run(dict(np.load(path)), int(seed), float(seconds), Trace())
    os._exit(0)
