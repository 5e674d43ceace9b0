"""A verified panel, with all that is known of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from probeselect.model.incidence import Incidence
from probeselect.model.settings import Settings
from probeselect.model.verification import Verification
from probeselect.model.version import VERSION
from probeselect.model.wording import counted

REPORT_FORMAT = 1


@dataclass(frozen=True, eq=False)
class Outcome:
    """`notes` say what was understood; `warnings` need the user's attention.

    A stage with more to tell adds to `facts` (plain JSON values, merged into the report) or to
    `tables`. Both are stored with the outcome.
    """

    panel: Incidence
    verification: Verification
    lower_bound: int | None
    candidates: int
    classes: tuple[str, ...] | None  # of each target
    settings: Settings
    input_names: tuple[str, ...]
    input_sha256: str
    seconds: dict[str, float]
    stopped: bool = False
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    facts: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    version: str = VERSION

    @property
    def size(self) -> int:
        return len(self.panel.probes)

    @property
    def optimal(self) -> bool:
        return self.lower_bound == self.size

    @property
    def virtual_probes(self) -> int:
        return int(self.panel.probes["virtual"].sum())

    def size_claim(self) -> str:
        """ "387 probes, proven smallest", or "332 probes; at least 326 are needed"."""
        claim = counted(self.size, "probe")
        if self.virtual_probes:
            claim += f" ({self.virtual_probes:,} virtual)"
        if self.optimal:
            return f"{claim}, proven smallest"
        if self.lower_bound is None:
            return claim
        verb = "is" if self.lower_bound == 1 else "are"
        return f"{claim}; at least {self.lower_bound:,} {verb} needed"

    def verdict(self) -> str:
        """One sentence: the size, how close it is to the smallest, and what falls short."""
        return f"{self.size_claim()}; {describe_shortfalls(self.verification, self.settings)}."

    def report(self) -> dict[str, Any]:
        """The content of `run.json`."""
        check = self.verification
        return {
            "format": REPORT_FORMAT,
            "version": self.version,
            "size": self.size,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "stopped": self.stopped,
            "virtual_probes": self.virtual_probes,
            "short_targets": check.short_targets,
            "short_pairs": check.short_pairs,
            "short_group_pairs": check.short_group_pairs,
            "group_pairs_checked": check.group_pairs_checked,
            "groups_sampled": check.groups_sampled,
            "targets": len(self.panel.targets),
            "candidates": self.candidates,
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            "seconds": {stage: round(spent, 3) for stage, spent in self.seconds.items()},
            "settings": self.settings.to_dict(),
            "inputs": list(self.input_names),
            "input_sha256": self.input_sha256,
            **self.facts,
        }


def describe_shortfalls(check: Verification, settings: Settings) -> str:
    """What falls short, or that nothing does, as a clause."""
    coverage, separation = settings.coverage, settings.separation
    clauses = []
    if check.short_targets:
        clauses.append(f"{counted(check.short_targets, 'target')} below coverage {coverage}")
    if check.short_pairs:
        clause = f"{counted(check.short_pairs, 'pair')} below separation {separation}"
        if inseparable := int(check.separation_counts[0]):
            clause += f", of which {inseparable:,} cannot be told apart at all"
        clauses.append(clause)
    if clauses:
        return " and ".join(clauses)
    if coverage:
        clauses.append(f"every target has coverage {coverage}")
    if separation and check.pairs:
        everyone = check.pairs == (targets := len(check.target_coverage)) * (targets - 1) // 2
        pair = "pair" if everyone else "pair of different classes"
        clauses.append(f"every {pair} has separation {separation}")
    return " and ".join(clauses) or "there is no pair to tell apart"
