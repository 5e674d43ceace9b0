"""What a panel's user is told about its probes and its shortfalls, beyond the counts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from probeselect.candidates.properties import chemistry_table, overlap_table
from probeselect.model.bits import count_set, unpack
from probeselect.model.incidence import Incidence
from probeselect.model.monitor import Monitor, Progress
from probeselect.model.outcome import Outcome
from probeselect.model.settings import Settings
from probeselect.model.verification import Verification
from probeselect.model.wording import counted, listed
from probeselect.pipeline.causes import NAME_SEPARATOR, explain_shortfalls, inseparable_sets
from probeselect.pipeline.prepare import Prepared

# A cell of a spreadsheet holds at most 32,767 characters.
_LONGEST_CELL = 32_000
_FIRST_COLUMNS = ["probe", "sequence", "virtual"]


def annotate(outcome: Outcome, prepared: Prepared, monitor: Monitor) -> Outcome:
    """Runs on every outcome, a stopped run's too, so it reports progress but never stops."""
    monitor.report(Progress("Describing the panel"))
    settings, warnings, notes = outcome.settings, [], []
    panel = describe_probes(outcome.panel, settings)
    check = explain_shortfalls(outcome.verification, prepared, settings)
    tables = {"inseparable": inseparable_sets(check.shortfalls, panel.targets)}
    facts = {}
    if design := prepared.design:
        panel = _along_the_targets(panel)
        overlaps = tables["overlaps"] = overlap_table(panel, design.targets, settings)
        facts["overlapping_pairs"] = len(overlaps)
        if len(overlaps):
            notes.append(
                f"The sites of {counted(len(overlaps), 'pair')} of probes overlap on some target, "
                "so one mutation there could silence both."
            )
        if settings.min_hairpin_dg is not None:
            folding = panel.probes["probe"][panel.probes["hairpin_dg"] < settings.min_hairpin_dg]
            if len(folding):
                warnings.append(f"Hairpins are stronger than --min-hairpin-dg in {listed([*folding])}.")
    return replace(
        outcome,
        panel=panel,
        verification=check,
        notes=(*outcome.notes, *notes),
        warnings=(*outcome.warnings, *summarise_causes(check), *warnings),
        facts={**outcome.facts, **facts},
        tables={**outcome.tables, **tables},
    )


def describe_probes(panel: Incidence, settings: Settings) -> Incidence:
    """Add the columns that follow from each probe's sequence and from what it binds."""
    probes = panel.probes
    parts = [probes[_FIRST_COLUMNS], probes.drop(columns=_FIRST_COLUMNS)]
    if (probes["sequence"] != "").any():
        parts.insert(1, chemistry_table(probes["sequence"], settings))
    if "source" in probes:  # a virtual probe has no site
        parts[-1] = parts[-1].fillna({"source": "", "strand": ""})
    names = np.array(panel.targets, object)
    bound = [_name_list(names[unpack(row, len(names))].tolist()) for row in panel.binds]
    table = pd.concat(parts, axis=1).assign(
        targets_bound=count_set(panel.binds), targets=pd.Series(bound, probes.index, dtype=str)
    )
    return replace(panel, probes=table)


def summarise_causes(check: Verification) -> list[str]:
    """A sentence for each cause of the shortfalls, the commonest first."""
    table = check.shortfalls[check.shortfalls["kind"] != "group pair"]
    some = "At least " if len(table) < check.short_targets + check.short_pairs else ""
    sentences = []
    for (kind, cause, remedy), count in table.value_counts(["kind", "cause", "remedy"]).items():
        example = table[(table["kind"] == kind) & (table["cause"] == cause)].iloc[0]
        names = " and ".join(f'"{name}"' for name in example[["first", "second"]] if name)
        sentences.append(
            f"{some}{counted(count, 'short ' + kind)} ({'such as ' * (count > 1)}{names}): "
            f"{cause}. To help: {remedy}."
        )
    return sentences


def _along_the_targets(panel: Incidence) -> Incidence:
    place = {name: row for row, name in enumerate(panel.targets)}
    source = panel.probes["source"].map(place).fillna(len(place)).to_numpy()
    return panel.take(np.lexsort((panel.probes["position"].fillna(0).to_numpy(int), source)))


def _name_list(names: list[str]) -> str:
    ends = np.cumsum([len(name) + len(NAME_SEPARATOR) for name in names])
    fitting = int(np.searchsorted(ends, _LONGEST_CELL))
    more = [f"and {len(names) - fitting} more"] if fitting < len(names) else []
    return NAME_SEPARATOR.join(names[:fitting] + more)
