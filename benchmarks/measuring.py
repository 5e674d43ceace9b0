"""What the benchmarks share: the data folder, timing a command, and Markdown tables."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

MATRICES = ("tree-256", "chain-400", "hiv1-200", "fungi28s-568")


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
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as messages:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, stdout=output, stderr=messages, env={**os.environ, **environment}
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        messages.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(command)} ended with {process.returncode}:\n{messages.read()}")
        return Measured(seconds, usage.ru_maxrss / 1024, output.read())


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
