"""Whole commands as a user runs them: each method, and the time limit.

python benchmarks/commands.py
"""

from measuring import MATRICES, matrix_file, measure_select, print_table

from probeselect import sample_path
from probeselect.model.methods import METHODS

PAPER = ("-c", 10, "-s", 5)


def solved(matrix: str, method: str, *options: object) -> list[object]:
    run, report = measure_select(matrix_file(matrix), *PAPER, "--method", method, *options)
    return [
        matrix, method, report["size"], report["lower_bound"] or "-",
        f"{report['seconds']['solve']:.1f} s", f"{run.seconds:.1f} s", f"{run.megabytes:,.0f} MB",
    ]  # fmt: skip


def main() -> None:
    for method in METHODS:  # compiles the kernels
        measure_select(sample_path("small.csv"), "--method", method, "--effort", 0.1)
    header = ["Matrix", "Method", "Size", "Bound", "Solving", "Whole command", "Memory"]
    print_table(header, (solved(name, method) for name in MATRICES for method in ("auto", "sfps")))
    others = [method for method in METHODS if method not in ("auto", "sfps")]
    print_table(header, (solved("tree-256", method) for method in others))
    print("With --time-limit 3:\n")
    limited = ("auto", "ga", "ocp", "ilp")
    print_table(header, (solved("chain-400", method, "--time-limit", 3) for method in limited))


if __name__ == "__main__":
    main()
