"""`auto` beside HiGHS and CP-SAT, on the whole model and with rows added lazily.

    python benchmarks/solvers.py [--seeds 5] [--seconds 10] [MATRIX ...]

Each run is a process of its own, timed from its start and ended by the clock. Runs go one after
another, and every figure is the median over the seeds.
"""

import argparse
import math
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

from measuring import MATRICES, matrix_file, measure_select, print_table

DEMANDS = (10, 5), (2, 2)
SOLVERS = {
    "auto": ("auto", "lazy"),
    "HiGHS, whole": ("highs", "whole"),
    "HiGHS, lazy": ("highs", "lazy"),
    "CP-SAT, whole": ("cpsat", "whole"),
    "CP-SAT, lazy": ("cpsat", "lazy"),
}


class Moment(NamedTuple):
    seconds: float
    size: float
    bound: float


Trace = list[Moment]


def run(arguments: list[object], seconds: float) -> Trace:
    command = [sys.executable, Path(__file__).with_name("peers.py"), *map(str, arguments)]
    started = time.time()
    try:
        said = subprocess.run(command, stdout=subprocess.PIPE, timeout=seconds, check=True).stdout
    except subprocess.TimeoutExpired as ending:
        said = ending.stdout or b""
    moments = (map(float, line.split()) for line in said.split(b"\n")[:-1])
    return [Moment(0, math.inf, 0), *(Moment(at - started, *rest) for at, *rest in moments)]


def ending(traces: list[Trace]) -> tuple[float, float]:
    return median_low(t[-1].size for t in traces), median_low(t[-1].bound for t in traces)


def time_to(traces: list[Trace], size: float, proven: bool = False) -> float:
    def reached(moment: Moment) -> bool:
        return moment.size <= (min(size, moment.bound) if proven else size)

    return median_low(next((m.seconds for m in t if reached(m)), math.inf) for t in traces)


def summary(traces: list[Trace]) -> str:
    size, bound = ending(traces)
    if math.isinf(size):
        return "none"
    proof = time_to(traces, size, proven=True)
    return f"{size:.0f} / {bound:.0f}" + f" in {proof:.1f} s" * math.isfinite(proof)


def lead(ours: list[Trace], *peers: list[Trace]) -> list[str]:
    """Against the peer that ends on the smallest panel, or of equals the one there first."""
    size, theirs = min((size := ending(peer)[0], time_to(peer, size)) for peer in peers)
    mine = time_to(ours, size)
    return (
        [f"{theirs:.1f} s, {mine:.1f} s", f"{theirs / mine:.1f}"] if size < math.inf else ["", ""]
    )


def rows(options: argparse.Namespace) -> Iterator[list[str]]:
    for demands in DEMANDS:
        for name in options.matrices:
            found: dict[str, list[Trace]] = {solver: [] for solver in SOLVERS}
            for seed in range(options.seeds):  # in turns, as the machine's speed drifts
                for solver, traces in found.items():
                    arguments = [*SOLVERS[solver], matrix_file(name), *demands, seed]
                    traces.append(run(arguments, options.seconds))
            ends = [trace[-1] for traces in found.values() for trace in traces]
            if max(end.bound for end in ends) > min(end.size for end in ends):
                sys.exit(f"{name}: one solver's bound is above another's panel.")
            yield [
                name,
                "{}, {}".format(*demands),
                *map(summary, found.values()),
                *lead(*found.values()),
            ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("matrices", nargs="*", default=MATRICES)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10)
    measure_select(matrix_file("tree-256"), "--effort", 0.1)  # compiles the kernels
    header = ["Matrix", "c, s", *SOLVERS, "To the best peer's size: its time, ours", "Times sooner"]
    print_table(header, rows(parser.parse_args()))


if __name__ == "__main__":
    main()
