"""Panels for mixed samples: their cost, the time to decode, and how often decoding is right.

    python benchmarks/mixtures.py [--trials 200]

All signals are simulated. The matrices are read from the folder that PROBESELECT_DATA names.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

import probeselect
from probeselect.candidates.simulator import simulate_family, simulate_matrix
from probeselect.decoding.simulation import simulated_signals
from probeselect.formats.writing import matrix_csv
from probeselect.model.settings.decoding import ErrorSettings

Row = Sequence[object]
LARGEST_SAMPLE = 10
CORRECTED = 2  # wrong probes, at separation 5


def print_table(title: str, header: Row, rows: Iterable[Row]) -> None:
    print(f"\n### {title}\n")
    for row in chain([header, ["---"] * len(header)], rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def selection_row(label: str, matrix: Path, flags: str, panel: Path, *more: object) -> Row:
    """A process of its own, so that the time and the memory are those that a user sees."""
    report = panel.with_suffix(".json")
    command = ["select", matrix, *flags.split(), *more, "--report", report, "--matrix-out", panel]
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "probeselect", *map(str, command)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"This failed: probeselect {' '.join(map(str, command))}")
    found = json.loads(report.read_text())
    checked, short = found["group_pairs_checked"], found["short_group_pairs"]
    return [
        label,
        f"`{flags}`",
        found["size"],
        found["lower_bound"] or "",
        f"{short:,} of {checked:,}{' sampled' * found['groups_sampled']}" if checked else "",
        f"{time.perf_counter() - started:.1f}",
        f"{usage.ru_utime + usage.ru_stime:.1f}",
        f"{found['seconds']['verify']:.1f}",
        usage.ru_maxrss // 1024,
    ]


def selection_rows(matrices: Path, folder: Path) -> Iterator[Row]:
    """Leaves the panels d1.csv and d2.csv in the folder."""
    other, tree = folder / "other.csv", matrices / "tree-256.csv.gz"
    twos = "--max-group-size 2"
    selection_row("", matrices / "tree-16.csv.gz", twos, other)  # compiles, if that is needed
    for method in ("auto", "ocp", "grds"):
        flags = f"{twos} --method {method}"
        yield selection_row("tree-16", matrices / "tree-16.csv.gz", flags, other)
    yield selection_row("tree-256", tree, "-c 10 -s 5", folder / "d1.csv")
    yield selection_row("tree-256", tree, f"-c 10 -s 5 {twos}", folder / "d2.csv")
    yield selection_row("tree-256", tree, "--max-group-size 5 --effort 0", other)

    part, classes = folder / "part.csv", folder / "classes.csv"
    for name, targets, flags in (
        ("hiv1-200", 100, "--max-group-size 3 --effort 0.1"),
        ("tb_spoligotypes", 700, f"-c 1 -s 1 {twos}"),
    ):
        pd.read_csv(matrices / f"{name}.csv.gz", index_col=0, nrows=targets).to_csv(part)
        yield selection_row(f"{name}, first {targets}", part, flags, other)
    family, labels = simulate_family(700, 1_000, divergence=0.02, seed=700)
    part.write_bytes(matrix_csv(simulate_matrix(family, 8_000, seed=700)))
    pd.DataFrame({"target": family.names, "class": labels}).to_csv(classes, index=False)
    flags = f"{twos} --effort 0.1"
    yield selection_row("700 simulated strains", part, flags, other)
    label = f"the same in {len(set(labels))} classes"
    yield selection_row(label, part, flags, other, "--classes", classes)


def accuracy_rows(panels: Iterable[pd.DataFrame], trials: int) -> Iterator[Row]:
    tables = [
        probeselect.simulate(panel, up_to=LARGEST_SAMPLE, trials=trials).accuracy.itertuples()
        for panel in panels
    ]
    for rows in zip(*tables, strict=True):
        cells = (
            (f"{row.accuracy:.1%} ({row.low:.1%} to {row.high:.1%})", f"{row.sensitivity:.1%}")
            for row in rows
        )
        yield [rows[0].size, *chain(*cells)]


def timing_row(label: str, panel: pd.DataFrame) -> Row:
    """One call a sample, so each time includes reading the panel and making the tables."""
    random, binds = np.random.default_rng(0), panel.to_numpy() == 1
    seconds = []
    for size in [1, *range(1, LARGEST_SAMPLE + 1)]:
        members = random.choice(len(panel), size, replace=False)
        signals = simulated_signals((binds, ~binds), members, ErrorSettings(), random)
        started = time.perf_counter()
        probeselect.decode(panel, signals)
        seconds.append(time.perf_counter() - started)
    del seconds[0]  # loads the kernels
    shape = f"{panel.shape[0]:,} x {panel.shape[1]:,}"
    return [label, shape, f"{np.median(seconds):.2f}", f"{max(seconds):.2f}"]


def worst_errors_row(label: str, panel: pd.DataFrame, size: int, trials: int) -> Row:
    """The wrong probes all point to the nearest set that has a member dropped or swapped."""
    random, binds = np.random.default_rng(0), panel.to_numpy() == 1
    joining = np.vstack([binds, np.zeros(binds.shape[1], bool)])
    samples = {}
    for _ in range(trials):
        members = random.choice(len(panel), size, replace=False)
        lit = binds[members].any(axis=0)
        differences = (binds[members[1:]].any(axis=0) | joining) != lit
        differences = np.delete(differences, members[0], axis=0)
        telling = np.flatnonzero(differences[differences.sum(axis=1).argmin()])
        if len(telling) > 2 * CORRECTED:  # or else it is a shortfall, and nothing is promised
            lit[random.choice(telling, CORRECTED, replace=False)] ^= True
            samples[" + ".join(panel.index[np.sort(members)])] = lit
    signals, right = pd.DataFrame(samples, panel.columns), []
    for limit in (size, None):
        found = probeselect.decode(panel, signals, max_group_size=limit).samples
        right.append((found["call"] == found["sample"]).sum())
    return [label, size, len(samples), *right]


def new_strain_row(label: str, panel: pd.DataFrame, trials: int) -> Row:
    """A target is taken out of the panel's matrix, and then decoded with 5% errors."""
    random, binds = np.random.default_rng(0), panel.to_numpy() == 1
    statuses = []
    for target in random.permutation(len(panel))[:trials]:
        signals = simulated_signals((binds, ~binds), np.array([target]), ErrorSettings(), random)
        both = (panel.drop(index=panel.index[target]), panel)
        statuses.append([probeselect.decode(known, signals).samples["status"][0] for known in both])
    return [label, len(statuses), *(np.array(statuses) == "no fit").sum(axis=0)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=200, help="samples of each size")
    trials = parser.parse_args().trials
    if not os.environ.get("PROBESELECT_DATA"):
        raise SystemExit("Set PROBESELECT_DATA to the folder that holds matrices/.")
    matrices = Path(os.environ["PROBESELECT_DATA"]) / "matrices"
    with tempfile.TemporaryDirectory() as folder:
        header = ["Input", "Flags", "Probes", "Bound", "Pairs of mixtures short", "Seconds"]
        header += ["CPU seconds", "Verifying (s)", "Peak MB"]
        print_table("Selection", header, selection_rows(matrices, Path(folder)))
        panels = {d: pd.read_csv(Path(folder) / f"d{d}.csv", index_col=0) for d in (1, 2)}
    named = {f"tree-256, d = {d}": panel for d, panel in panels.items()}
    print_table(
        f"Accuracy at 5% errors: tree-256, c = 10, s = 5, {trials} simulated samples a row",
        [
            "Targets",
            *(f"d = {d}: {of}" for d in panels for of in ("named exactly", "targets found")),
        ],
        accuracy_rows(panels.values(), trials),
    )
    spoligotypes = pd.read_csv(matrices / "tb_spoligotypes.csv.gz", index_col=0)
    print_table(
        f"Decoding one sample of 1 to {LARGEST_SAMPLE} targets",
        ["Panel", "Targets x probes", "Median (s)", "Slowest (s)"],
        (timing_row(*case) for case in [*named.items(), ("tb_spoligotypes", spoligotypes)]),
    )
    print_table(
        f"The worst {CORRECTED} wrong probes at separation 5",
        ["Panel", "Targets", "Samples", "Right with `--max-group-size`", "Right without"],
        (worst_errors_row(*case, d, trials // 4) for d, case in enumerate(named.items(), 1)),
    )
    print_table(
        "New strains at 5% errors",
        ["Panel", "Samples", '"No fit" if left out of the matrix', '"No fit" if in it'],
        (new_strain_row(*case, trials // 8) for case in named.items()),
    )


if __name__ == "__main__":
    main()
