"""What the benchmarks share: the data folder, timing a command, and Markdown tables."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

MATRICES = ("tree-256", "chain-400", "hiv1-200", "fungi28s-568")
# Linux starts a process's peak memory at its parent's, so the parent must be a small one.
_LAUNCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.call(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print("", time.perf_counter() - started, peak, file=sys.stderr)
sys.exit(status)
"""


class Measured(NamedTuple):
    seconds: float
    megabytes: float  # the peak resident memory of the largest process
    output: str


def data_file(*parts: str) -> Path:
    if not os.environ.get("PROBESELECT_DATA"):
        sys.exit("Set PROBESELECT_DATA to the folder of benchmark data.")
    return Path(os.environ["PROBESELECT_DATA"], *parts)


def matrix_file(name: str) -> Path:
    return data_file("matrices", f"{name}.csv.gz")


def measure(*arguments: object, **environment: str) -> Measured:
    """Run Python with these arguments, in a process of its own."""
    command = [sys.executable, *map(str, arguments)]
    ran = subprocess.run(
        [sys.executable, "-c", _LAUNCHER, *command],
        capture_output=True, text=True, env={**os.environ, **environment},
    )  # fmt: skip
    if ran.returncode:
        sys.exit(f"{' '.join(command)} ended with {ran.returncode}:\n{ran.stderr}")
    seconds, kilobytes = map(float, ran.stderr.split()[-2:])
    return Measured(seconds, kilobytes / 1024, ran.stdout)


def measure_select(*arguments: object, **environment: str) -> tuple[Measured, dict[str, Any]]:
    """Run `probeselect select`. Also returns its report."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "run.json")
        command = ["-m", "probeselect", "select", *arguments, "--report", report]
        return measure(*command, **environment), json.loads(report.read_text())


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Rows are printed as they come."""
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
