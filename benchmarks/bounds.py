"""Size and bound at coverage 2 and separation 2, after a minute's search of real sequences.

python benchmarks/bounds.py [--seconds 60]
"""

import argparse

from measuring import data_file, measure_select, print_table

HIV = "hiv1_genomes_300.fasta.gz"
INPUTS = {
    "orchid_its": ("orchid_its.fasta", None),
    "fungi_28S_570": ("fungi_28S_570.fasta.gz", None),
    "hiv1_genomes_300": (HIV, None),
    "the same, by subtype": (HIV, "hiv1_genomes_300.classes.tsv"),
    "bacteria_16S_3994": ("bacteria_16S_3994.fasta.gz", None),
}


def gaps(file: str, classes: str | None, seconds: float) -> list[object]:
    options = ["--classes", data_file("sequences", classes)] if classes else []
    cells = []
    for rule in "count", "duplex":
        _, report = measure_select(
            data_file("sequences", file), *options, "--binding", rule, "--time-limit", seconds
        )
        cells += [report["size"], report["lower_bound"], report["size"] - report["lower_bound"]]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    seconds = parser.parse_args().seconds
    header = ["Input", "Count: size", "Bound", "Gap", "Duplex: size", "Bound", "Gap"]
    print_table(header, ([name, *gaps(*files, seconds)] for name, files in INPUTS.items()))


if __name__ == "__main__":
    main()
