"""Decoding every sample of an experiment into tables and sentences."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from probeselect.decoding.explanations import TIE_ODDS, Explanations, Panel, explain, presence
from probeselect.decoding.posterior import Decoder, Posterior
from probeselect.model.bits import Array
from probeselect.model.groups import group_names
from probeselect.model.monitor import Monitor
from probeselect.model.settings.decoding import ErrorSettings
from probeselect.model.signals import LIT, MISSING, Signals
from probeselect.model.wording import counted

MOST_EXPLANATIONS = 10
LEAST_LISTED = 0.001  # the probability of an explanation below the second
DECIMALS = 6
NOTHING = "nothing"


@dataclass(frozen=True, eq=False, repr=False)
class Decoding:
    """`calls` has a row for each sample and target, the most likely targets first.

    `samples` has a row for each sample, with its status and a sentence; `explanations` has the
    best sets of targets for each sample, with the probes that disagree.
    """

    calls: pd.DataFrame
    samples: pd.DataFrame
    explanations: pd.DataFrame
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        statuses = self.samples["status"].value_counts(sort=False).items()
        counts = ", ".join(f"{count:,} {status}" for status, count in statuses)
        return f"<Decoding of {counted(len(self.samples), 'sample')}: {counts}>"


def decode_signals(
    panel: Panel, signals: Signals, settings: ErrorSettings, monitor: Monitor
) -> Decoding:
    decoder = Decoder(panel.incidence, settings)
    names, labels = panel.labels()
    calls, samples, explanations = [], [], []
    for place, (sample, states) in enumerate(zip(signals.samples, signals.states, strict=True)):
        monitor.step("Decoding", place / len(signals.samples))
        posterior = decoder.posterior(states)
        found = explain(decoder, posterior, states, labels)
        calls.append(_calls(sample, panel, posterior, found, labels))
        samples.append(_summary(sample, states, found, names, decoder))
        explanations += _explanations(sample, states, panel, found, names, decoder)
    return Decoding(
        calls=pd.concat(calls, ignore_index=True),
        samples=pd.DataFrame(samples),
        explanations=pd.DataFrame(explanations),
        notes=panel.notes + signals.notes,
        warnings=panel.warnings + signals.warnings,
    )


def _calls(
    sample: str, panel: Panel, posterior: Posterior, found: Explanations, labels: Array
) -> pd.DataFrame:
    """A target is called if the best set holds it, and so does each set that ties with that."""
    targets = panel.incidence.targets
    tied = posterior.sets[posterior.probabilities * TIE_ODDS > posterior.probabilities[0]]
    unanimous = np.bincount(tied.ravel(), minlength=len(targets) + 1)[:-1] == len(tied)
    chances = presence(posterior.sets, posterior.probabilities, len(targets))
    table = pd.DataFrame(
        {
            "sample": sample,
            "target": targets,
            "probability": chances.round(DECIMALS),
            "called": unanimous & (found.status in ("called", "tie")),
            "status": found.status,
        }
    )
    if panel.classes:
        by_class = presence(found.labels, found.probabilities, labels[-1])
        table["class"] = panel.classes
        table["class_probability"] = by_class[labels[:-1]].round(DECIMALS)
    return table.sort_values("probability", ascending=False, kind="stable")


def _summary(
    sample: str, states: Array, found: Explanations, names: list[str], decoder: Decoder
) -> dict[str, Any]:
    best = [name or NOTHING for name in group_names(found.labels[:3], names)]
    read, lit = int((states != MISSING).sum()), int((states == LIT).sum())
    false_lit, false_dark = found.wrong.unexpectedly_lit.sum(), found.wrong.unexpectedly_dark.sum()
    wrong = int(false_lit + false_dark)
    chance = f"probability {_rounded(found.probabilities[0])}"
    if found.status == "no signals":
        note = "No probe was read."
    elif found.status == "blank":
        note = f"Blank: {lit:,} of {counted(read, 'probe')} lit; {chance}."
    elif found.status == "tie":
        among = ", among them" if found.tied > len(best) else ":"
        note = f"{found.tied:,} explanations tie{among} {'; '.join(best[: found.tied])}."
    elif found.status == "no fit":
        limited = (found.members[0] < decoder.blank).all() and decoder.largest < decoder.blank
        cause = f"more than {counted(decoder.largest, 'target')}" if limited else "a new strain"
        note = (
            f"Nothing known fits. The closest, {best[0]}, leaves {false_lit:,} of "
            f"{found.wrong.clear.sum():,} clear probes lit and {false_dark:,} of "
            f"{found.wrong.bound.sum():,} binding probes dark. "
            f"The sample may hold {cause}, or the experiment may have failed."
        )
    else:
        note = f"Holds {best[0]}: {chance}, with {wrong:,} of {counted(read, 'probe')} wrong."
    settled = found.status in ("called", "blank")
    return {
        "sample": sample,
        "status": found.status,
        "call": best[0] if found.status == "called" else "",
        "probability": round(found.probabilities[0], DECIMALS) if settled else np.nan,
        "probes_read": read,
        "probes_lit": lit,
        "probes_wrong": wrong,
        "note": note,
    }


def _explanations(
    sample: str,
    states: Array,
    panel: Panel,
    found: Explanations,
    names: list[str],
    decoder: Decoder,
) -> list[dict[str, Any]]:
    probes = panel.incidence.probes["probe"].to_numpy()
    count = min(max(2, (found.probabilities >= LEAST_LISTED).sum()), MOST_EXPLANATIONS)
    rows = []
    for rank, members in enumerate(found.members[:count]):
        wrong = decoder.disagreement(members, states)
        row: dict[str, Any] = {"sample": sample, "rank": rank + 1}
        if panel.classes:
            row["classes"] = group_names(found.labels[rank : rank + 1], names)[0]
        rows.append(
            row
            | {
                "targets": group_names(members[None], panel.incidence.targets)[0],
                "probability": round(found.probabilities[rank], DECIMALS),
                "probes_wrong": int(wrong.unexpectedly_lit.sum() + wrong.unexpectedly_dark.sum()),
                "unexpectedly_lit": "; ".join(probes[wrong.unexpectedly_lit]),
                "unexpectedly_dark": "; ".join(probes[wrong.unexpectedly_dark]),
            }
        )
    return rows


def _rounded(probability: float) -> str:
    return "above 0.999" if probability > 0.999 else f"{probability:.3f}"
