"""Write the simulated samples again: `python sample_data/make.py`."""

import gzip
from pathlib import Path

from probeselect.candidates.simulator import simulate_family, simulate_matrix
from probeselect.formats.writing import matrix_csv

FOLDER = Path(__file__).parent


def write(name: str, content: bytes) -> None:
    (FOLDER / name).write_bytes(gzip.compress(content, mtime=0) if ".gz" in name else content)


def write_family(name: str, targets: int, length: int, probes: int, ending: str) -> None:
    family, classes = simulate_family(targets, length, divergence=0.02, seed=targets)
    records = zip(family.headers, family.sequences, strict=True)
    write(f"{name}.fasta{ending}", b"".join(b">%s\n%s\n" % (h.encode(), s) for h, s in records))
    rows = [("target", "class"), *zip(family.names, classes, strict=True)]
    write(f"{name}.classes.tsv", "".join(f"{a}\t{b}\n" for a, b in rows).encode())
    matrix = simulate_matrix(family, probes, seed=targets)
    matrix.probes["sequence"] = ""
    write(f"{name}.csv{ending}", matrix_csv(matrix))


if __name__ == "__main__":
    write_family("small", targets=24, length=900, probes=240, ending="")
    write_family("large", targets=256, length=1000, probes=3000, ending=".gz")
