"""Time as the user counts it: a first run, starting up, a short time limit, the default effort.

    python benchmarks/starting.py [--against CHECKOUT] [first] [start] [limit] [effort]

With `--against`, another checkout of this project takes turns with this one.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median, median_low

from measuring import MATRICES, data_file, matrix_file, measure, measure_select, print_table

from probeselect import sample_path

PAPER = ("-c", 10, "-s", 5)
SEQUENCES = "orchid_its.fasta", "fungi_28S_570.fasta.gz", "hiv1_genomes_300.fasta.gz"
Checkouts = dict[str, dict[str, str]]  # the environment that selects each


def first(checkouts: Checkouts) -> None:
    def extra(name: str, environment: dict[str, str]) -> str:
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (
                measure_select(sample_path(name), NUMBA_CACHE_DIR=cache, **environment)[0].seconds
                for _ in range(2)
            )
        return f"{cold - warm:.1f} s"

    names = "table1.csv", "small.fasta"
    rows = ([name, *(extra(name, each) for each in checkouts.values())] for name in names)
    print_table(["Extra wait of the first run", *checkouts], rows)


def start(checkouts: Checkouts) -> None:
    select = "-m", "probeselect", "select"
    commands = {
        "import numpy, numba": ("-c", "import numpy, numba"),
        "--help": (*select[:2], "--help"),
        "Table 1": (*select, sample_path("table1.csv")),
        "tree-256 to its proof": (*select, matrix_file("tree-256"), *PAPER),
    }
    times: dict[tuple[str, str], list[float]] = {(n, c): [] for n in commands for c in checkouts}
    for _ in range(8):
        for (name, checkout), found in times.items():
            found.append(measure(*commands[name], **checkouts[checkout]).seconds)
    usual = {key: median(found[1:]) for key, found in times.items()}  # the first may compile
    unit = median(s for c in checkouts for s in times["import numpy, numba", c][1:])
    rows = (
        [name, *(f"{usual[name, c]:.2f} s ({usual[name, c] / unit:.1f})" for c in checkouts)]
        for name in commands
    )
    print_table(["Median of 7 (times the import)", *checkouts], rows)


def limit(checkouts: Checkouts) -> None:
    def size(name: str, environment: dict[str, str]) -> int:
        return measure_select(matrix_file(name), *PAPER, "--time-limit", 0.3, **environment)[1][
            "size"
        ]

    rows = ([name, *(size(name, each) for each in checkouts.values())] for name in MATRICES)
    print_table(["Size at --time-limit 0.3", *checkouts], rows)


def effort(checkouts: Checkouts, seeds: int = 3) -> None:
    def inputs(folder: str) -> Iterator[tuple[str, list[object]]]:
        yield from ((f"{name} at 10, 5", [matrix_file(name), *PAPER]) for name in MATRICES[1::2])
        for name in SEQUENCES:
            matrix = Path(folder, f"{name}.csv")
            count = "--binding", "count", "-o", matrix
            measure("-m", "probeselect", "candidates", data_file("sequences", name), *count)
            yield name.partition(".")[0], [matrix]

    def cell(arguments: list[object], environment: dict[str, str]) -> str:
        runs = [measure_select(*arguments, "--seed", n, **environment)[1] for n in range(seeds)]
        sizes, bound = (
            (str(run["size"]) for run in runs),
            median_low(r["lower_bound"] for r in runs),
        )
        return (
            f"{', '.join(sizes)} / {bound} in {median(r['seconds']['solve'] for r in runs):.1f} s"
        )

    with tempfile.TemporaryDirectory() as folder:
        rows = ([n, *(cell(given, e) for e in checkouts.values())] for n, given in inputs(folder))
        print_table(["Default effort: sizes / bound", *checkouts], rows)


def main() -> None:
    parts = {part.__name__: part for part in (first, start, limit, effort)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--against", type=Path)
    options = parser.parse_args()
    places = {"This": Path(__file__).parents[1], "The other": options.against}
    checkouts = {
        name: {"PYTHONPATH": str(place.resolve()), "PYTHONSAFEPATH": "1"}
        for name, place in places.items()
        if place
    }
    for part in options.parts:
        parts[part](checkouts)


if __name__ == "__main__":
    main()
