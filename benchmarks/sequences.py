"""From sequences to a verified panel: real files, growth with size, and a large background.

    python benchmarks/sequences.py [files] [matrix] [growth] [background]

Settings are the defaults. The background is simulated.
"""

import gzip
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import data_file, measure, measure_select, print_table

import probeselect

FILES = (
    "orchid_its.fasta",
    "rfam_5S_rna_712.aln.fasta.gz",
    "fungi_28S_570.fasta.gz",
    "hiv1_genomes_300.fasta.gz",
    "bacteria_16S_3994.fasta.gz",
)
BACKGROUND_MB = 100
# `probeselect candidates` would keep copies for any demand, and write them all out.
_CANDIDATES = """
import sys
from probeselect.api.arguments import inputs_and_settings
from probeselect.model.monitor import Monitor
from probeselect.pipeline.prepare import prepare
job = inputs_and_settings(sys.argv[1], dict(zip(["background"], sys.argv[2:])))
prepared = prepare(*job, Monitor())
print(prepared.incidence.shape[1], prepared.seconds["candidates"])
"""


def candidates(*files: Path) -> tuple[int, float, float]:
    """The candidates kept, the seconds spent on them, and the peak megabytes."""
    run = measure("-c", _CANDIDATES, *files)
    kept, seconds = run.output.split()
    return int(kept), float(seconds), run.megabytes


def file_rows() -> Iterator[list[object]]:
    for name in FILES:
        run, report = measure_select(data_file("sequences", name))
        counts = ("targets", "candidates", "size", "lower_bound", "short_targets", "short_pairs")
        seconds = (report["seconds"]["candidates"], report["seconds"]["solve"], run.seconds)
        yield [
            name.split(".")[0],
            *(f"{report[key] or 0:,}" for key in counts),
            *(f"{spent:.1f}" for spent in seconds),
            f"{run.megabytes:,.0f}",
        ]


def matrix_rows(folder: Path) -> Iterator[list[object]]:
    source, matrix = data_file("sequences", FILES[3]), folder / "matrix.csv"
    run = measure("-m", "probeselect", "candidates", source, "-o", matrix)
    size = matrix.stat().st_size / 1e6
    yield [source.name.split(".")[0], f"{size:.0f}", f"{run.seconds:.1f}", f"{run.megabytes:,.0f}"]


def growth_rows(folder: Path) -> Iterator[list[object]]:
    text = gzip.decompress(data_file("sequences", FILES[-1]).read_bytes()).decode()
    records = ("\n" + text).split("\n>")[1:]
    for step in (8, 4, 2, 1):
        part, path = records[::step], folder / "part.fasta"
        path.write_text("".join(f">{record}\n" for record in part))
        megabases = sum(len(line) for record in part for line in record.splitlines()[1:]) / 1e6
        kept, seconds, megabytes = candidates(path)
        figures = f"{seconds:.1f}", f"{seconds / megabases:.1f}", f"{megabytes:,.0f}"
        yield [f"{len(part):,}", f"{megabases:.2f}", f"{kept:,}", *figures]


def background_rows(folder: Path) -> Iterator[list[object]]:
    host, random = folder / "host.fasta", np.random.default_rng(0)
    with host.open("wb") as file:
        file.write(b">simulated\n")
        for _ in range(BACKGROUND_MB):
            lines = np.frombuffer(b"ACGT", np.uint8)[random.integers(4, size=(10_000, 101))]
            lines[:, -1] = ord("\n")
            file.write(lines.tobytes())
    for label, more in (("none", ()), (f"{BACKGROUND_MB} Mb", (host,))):
        kept, seconds, megabytes = candidates(data_file("sequences", FILES[2]), *more)
        yield [label, f"{kept:,}", f"{seconds:.1f}", f"{megabytes:,.0f}"]


def main(parts: list[str]) -> None:
    measure_select(probeselect.sample_path("small.fasta"))  # compiles the kernels
    with tempfile.TemporaryDirectory() as folder:
        tables = {
            "files": (
                "File|Targets|Candidates|Panel|Bound|Short targets|Short pairs|Candidates (s)|"
                "Solve (s)|All (s)|Peak (MB)",
                file_rows(),
            ),
            "matrix": (
                "`probeselect candidates`|Matrix (MB)|All (s)|Peak (MB)",
                matrix_rows(Path(folder)),
            ),
            "growth": (
                "16S genes|Mb|Candidates|Candidates (s)|s per Mb|Peak (MB)",
                growth_rows(Path(folder)),
            ),
            "background": (
                "Background of the 28S genes|Candidates|Candidates (s)|Peak (MB)",
                background_rows(Path(folder)),
            ),
        }
        if not set(parts) <= set(tables):
            sys.exit(__doc__)
        for part in parts or tables:
            header, rows = tables[part]
            print_table(header.split("|"), rows)


if __name__ == "__main__":
    main(sys.argv[1:])
