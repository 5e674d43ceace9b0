"""One solver from a 0/1 matrix file, printing `time size bound` whenever either improves.

    python benchmarks/peers.py auto|highs|cpsat whole|lazy MATRIX COVERAGE SEPARATION SEED

`solvers.py` runs this, and ends it. The peers get what a careful user would give them: identical
probes are merged, and with lazy rows a greedy makes a valid panel of each round's answer.
"""

import math
import os
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

MOST_ENTRIES = 150e6  # beyond this the peers' copies of the model fill the memory
PAIRS_A_TARGET = 4  # rows added in a round
FIRST_ROUND, GROWTH = 0.25, 1.5  # seconds; a round that runs out gives the next more


class Trace:
    def __init__(self) -> None:
        self.size, self.bound = math.inf, 0

    def note(self, size: float = math.inf, bound: float = 0) -> None:
        size = min(self.size, size)
        bound = max(self.bound, math.ceil(bound - 1e-3) if math.isfinite(bound) else 0)
        if (size, bound) != (self.size, self.bound):
            self.size, self.bound = size, bound
            print(time.time(), size, bound, flush=True)
        if size <= bound:
            os._exit(0)


class Model:
    """Coverage is a pair of a target and the blank, the last row of `binds`."""

    def __init__(self, path: str, coverage: int, separation: int) -> None:
        import pandas as pd

        cells = pd.read_csv(path, index_col=0).to_numpy(bool)
        packed = np.packbits(cells, axis=0).T
        _, first, copies = np.unique(packed, axis=0, return_index=True, return_counts=True)
        self.binds = np.vstack([cells[:, first], np.zeros(len(first), bool)])
        self.most = np.minimum(copies, max(coverage, separation))
        asked = np.full((len(self.binds),) * 2, separation)
        asked[:, -1] = coverage
        self.demand = np.triu(np.minimum(asked, self.given(self.most)), 1)
        self.best: Any = None

    def given(self, counts: Any) -> Any:
        binds = self.binds[:, counts > 0].astype(np.float32)
        one_way = (binds * counts[counts > 0].astype(np.float32)) @ (1 - binds).T
        return (one_way + one_way.T).astype(int)

    def rows(self, pairs: Any) -> list[Any]:
        return [np.flatnonzero(self.binds[one] != self.binds[other]) for one, other in pairs]

    def worst_pairs(self, counts: Any, random: Any) -> Any:
        lacking = self.demand - self.given(counts)
        order = np.argsort(random.random(lacking.shape) - lacking, axis=1)[:, :PAIRS_A_TARGET]
        pairs = np.column_stack([np.arange(len(order)).repeat(PAIRS_A_TARGET), order.ravel()])
        return pairs[lacking[tuple(pairs.T)] > 0]

    def completed(self, counts: Any, random: Any) -> Any:
        counts = counts.copy()
        while len(pairs := self.worst_pairs(counts, random)):
            rows = self.binds[pairs[:, 0]] != self.binds[pairs[:, 1]]
            lacking = self.demand[tuple(pairs.T)] - rows[:, counts > 0] @ counts[counts > 0]
            gains = rows.sum(axis=0)
            while (lacking > 0).any():
                counts[best := np.argmax(gains * (counts < self.most))] += 1
                lacking -= rows[:, best]
                gains -= rows[rows[:, best] & (lacking == 0)].sum(axis=0)
        return counts


Watch = Callable[[Any, float], None]  # takes a solution or None, and a bound


def run_highs(model: Model, pairs: Any, seed: int, seconds: float, watch: Watch) -> None:
    import highspy

    highs, size, rows = highspy.Highs(), len(model.most), model.rows(pairs)
    options = {"output_flag": False, "mip_rel_gap": 0.0, "random_seed": seed, "time_limit": seconds}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    everything, columns = np.arange(size, dtype=np.int32), np.concatenate(rows).astype(np.int32)
    highs.addVars(size, np.zeros(size), model.most.astype(float))
    highs.changeColsCost(size, everything, np.ones(size))
    highs.changeColsIntegrality(size, everything, np.ones(size, np.uint8))
    highs.addRows(
        len(rows), model.demand[tuple(pairs.T)].astype(float), np.full(len(rows), np.inf),
        len(columns), np.cumsum([0, *map(len, rows[:-1])], dtype=np.int32), columns,
        np.ones(len(columns)),
    )  # fmt: skip
    if model.best is not None:
        highs.setSolution(size, everything, model.best.astype(float))
    highs.cbMipImprovingSolution.subscribe(lambda event: watch(event.data_out.mip_solution, 0))
    highs.cbMipInterrupt.subscribe(lambda event: watch(None, event.data_out.mip_dual_bound))
    highs.run()
    found = highs.getSolution()
    watch(found.col_value if found.value_valid else None, highs.getInfo().mip_dual_bound)


def run_cpsat(model: Model, pairs: Any, seed: int, seconds: float, watch: Watch) -> None:
    from ortools.sat.python import cp_model

    program = cp_model.CpModel()
    counts = [program.new_int_var(0, most, "") for most in model.most.tolist()]
    for row, demand in zip(model.rows(pairs), model.demand[tuple(pairs.T)].tolist(), strict=True):
        linear = program.proto.constraints.add().linear
        linear.vars.extend(row.tolist())
        linear.coeffs.extend([1] * len(row))
        linear.domain.extend([demand, cp_model.INT_MAX])
    program.minimize(sum(counts))
    if model.best is not None:
        for count, value in zip(counts, model.best.tolist(), strict=True):
            program.add_hint(count, value)

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            watch(list(self.response_proto.solution), self.best_objective_bound)

    solver = cp_model.CpSolver()
    solver.parameters.random_seed, solver.parameters.max_time_in_seconds = seed, seconds
    solver.parameters.num_workers = os.cpu_count() or 1
    solver.best_bound_callback = lambda bound: watch(None, bound)
    solver.solve(program, Listener())
    watch(None, solver.best_objective_bound)


def run_peer(solve: Callable, is_lazy: bool, model: Model, seed: int, trace: Trace) -> None:
    random, latest = np.random.default_rng(seed), 0 * model.most

    def offer(counts: Any) -> None:
        if counts.sum() < trace.size and (model.given(counts) >= model.demand).all():
            model.best = counts
            trace.note(counts.sum())

    def watch(values: Any, bound: float) -> None:
        nonlocal latest
        if values is not None:
            offer(latest := np.rint(values).astype(int))
        trace.note(bound=bound)

    pairs, seconds = np.argwhere(model.demand > 0), FIRST_ROUND
    if not is_lazy:
        if model.given(np.minimum(model.most, 1)).sum() / 2 <= MOST_ENTRIES:
            solve(model, pairs, seed, math.inf, watch)
        return
    pairs = pairs[pairs[:, 1] == len(model.binds) - 1]
    while True:
        began = time.monotonic()
        solve(model, pairs, seed, seconds, watch)
        seconds *= GROWTH if time.monotonic() - began > seconds else 1
        pairs = np.unique(np.vstack([pairs, model.worst_pairs(latest, random)]), axis=0)
        offer(model.completed(latest, random))


def run_ours(path: str, trace: Trace, **settings: Any) -> None:
    from probeselect.api.arguments import inputs_and_settings
    from probeselect.model.monitor import Monitor
    from probeselect.pipeline.solve import select_panel

    monitor = Monitor(lambda progress: trace.note(progress.best or math.inf, progress.bound or 0))
    select_panel(*inputs_and_settings(path, {**settings, "time_limit": 86_400}), monitor)


def main(solver: str, rows: str, path: str, *numbers: str) -> None:
    coverage, separation, seed = map(int, numbers)
    if solver == "auto":
        return run_ours(path, Trace(), coverage=coverage, separation=separation, seed=seed)
    solve = {"highs": run_highs, "cpsat": run_cpsat}[solver]
    run_peer(solve, rows == "lazy", Model(path, coverage, separation), seed, Trace())


if __name__ == "__main__":
    main(*sys.argv[1:])
