"""What the columns of the result tables are called on a page, and what they mean."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd


class Label(NamedTuple):
    title: str
    meaning: str = ""
    decimals: int | None = None

    def text(self, value: Any) -> str:
        """A cell of this column, not yet escaped."""
        if isinstance(value, bool | np.bool_):
            return "yes" if value else "no"
        if pd.isna(value):
            return ""
        if isinstance(value, Real):
            return f"{value:,.12g}" if self.decimals is None else f"{value:,.{self.decimals}f}"
        return str(value)


_LABELS = {
    "label": Label("Label", "Its rank, its class or target, and its position"),
    "evidence": Label("Evidence", "The probe on its nearest sites, base by base"),
    "as_ordered": Label("As ordered", "The probe with its dyes and other modifications"),
    "length": Label("nt", "Length in nucleotides"),
    "tm": Label("Tm (°C)", "Melting temperature", 1),
    "gc": Label("GC (%)", "Share of G and C", 0),
    "hairpin_dg": Label("Hairpin ΔG", "In kcal/mol; the more negative, the more it folds", 1),
    "source": Label("Drawn from", "The target in which the position is counted"),
    "record": Label("Record", "The record of that target in which the position is counted"),
    "margin": Label(
        "Margin (°C)", "How far below its perfect duplex it melts on the nearest clear target", 1
    ),
    "targets_bound": Label("Binds", "The number of targets that the probe binds"),
    "virtual": Label("Virtual", "An imaginary probe, which cannot be ordered"),
    "essential": Label("Essential", "Every valid panel holds this probe"),
    "replacements": Label("Replacements", "Candidates that could take this probe's place"),
    "rank": Label("Rank", "Its place in the order in which each next probe does the most"),
    "pairs_left": Label("Pairs left", "Pairs still short with the probes up to this rank"),
    "pairs_told": Label("Told apart (%)", "Pairs that have their separation by this rank", 2),
    "chrom": Label("Chromosome"),
    "pos": Label("Position"),
    "calls": Label("Calls", "The calls that occur among the targets"),
    "call_rate": Label("Call rate", "The share of the targets in which the marker is called", 3),
    "maf": Label("MAF", "The share of the alleles that are not the commonest", 3),
    "first": Label("Target"),
    "second": Label("Other target"),
    "shared": Label("Bases shared", "The most bases that the two sites share on any target"),
    "shared_on": Label("On targets", "The number of targets on which the sites overlap"),
    "same_targets": Label("Bind the same targets"),
    "avoidable": Label("Avoidable", "A probe outside the panel would help"),
    "demand": Label("Asked", "The number of probes asked for"),
    "achieved": Label("Achieved", "The number of probes that the panel gives"),
    "best_margin": Label("Best margin (°C)", "The widest margin that any probe offers here", 1),
    "remedy": Label("What would help"),
    "size": Label("Probes"),
    "lower_bound": Label("At least", "No valid panel is smaller than this"),
    "optimal": Label("Proven smallest"),
    "short_targets": Label("Short targets", "Targets below the coverage asked for"),
    "short_pairs": Label("Short pairs", "Pairs below the separation asked for"),
    "seconds": Label("Seconds", "Time spent solving", 2),
    "improvement": Label(
        "Improvement (%)", "The first method's size against this one's; negative if smaller", 1
    ),
}


def label_of(column: str) -> Label:
    return _LABELS.get(column) or Label(column.replace("_", " ").capitalize())
