"""What a panel's user is told about its probes and its shortfalls, beyond the counts."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from probeselect.candidates.bases import oligos_of, spell
from probeselect.candidates.design import CandidateSet
from probeselect.candidates.oligos.chemistry import melting_temperatures
from probeselect.candidates.oligos.forms import forms_of
from probeselect.candidates.oligos.pool import MOST_FORMS
from probeselect.candidates.oligos.properties import (
    chemistry_table,
    exact_sites,
    fragile_targets,
    overlap_table,
)
from probeselect.formats.writers.text_output import LONGEST_CELL
from probeselect.model.bits import count_set, unpack
from probeselect.model.incidence import Incidence
from probeselect.model.labels import labelled, with_labels
from probeselect.model.monitor import Monitor, Progress
from probeselect.model.options import option
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.model.verification.panel import Verification
from probeselect.model.wording import counted, listed
from probeselect.pipeline.causes import NAME_SEPARATOR, explain_shortfalls
from probeselect.pipeline.evidence import gather_evidence
from probeselect.pipeline.inseparable import find_inseparable
from probeselect.pipeline.markers import describe_markers
from probeselect.pipeline.near_misses import TOO_ALIKE, offer_margins, remedy
from probeselect.pipeline.prepare import SelectionInput
from probeselect.pipeline.ranking import ranked

_FIRST_COLUMNS = ["probe", "sequence", "virtual"]
_MIXED = "[ACGT]*[RYSWKMBDHVN][ACGTRYSWKMBDHVN]*"


def annotate(outcome: Selection, prepared: SelectionInput, monitor: Monitor) -> Selection:
    """Describe a panel's probes, evidence and shortfalls.

    It runs on a stopped run's panel too, so it reports progress but never stops.
    """
    monitor.report(Progress("Describing the panel"))
    panel = describe_probes(outcome.panel, outcome.settings)
    found = gather_evidence(
        _along_the_targets(panel) if prepared.design else panel, prepared.design, outcome.settings
    )
    check = explain_shortfalls(outcome.verification, prepared, outcome.settings, monitor)
    general = replace(check, shortfalls=_in_general(check.shortfalls, outcome.settings))
    sets = find_inseparable(general, panel, prepared, outcome.settings, monitor)
    check = offer_margins(check, prepared, outcome.settings)
    panel = ranked(found.panel, outcome.settings, prepared.class_labels, check.short_pairs)
    panel = labelled(panel, prepared.classes)
    outcome = replace(
        outcome,
        panel=panel,
        verification=check,
        sites=with_labels(found.sites, panel.probes),
        window=found.window,
        notes=(*outcome.notes, *found.notes),
        warnings=(
            *outcome.warnings,
            *summarise_causes(check),
            *_summarise_sets(sets),
            *found.warnings,
        ),
        inseparable=sets,
    )
    return _with_sites(outcome, prepared.design) if prepared.design else outcome


def _in_general(shortfalls: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """With the remedy that holds for any pair that is too alike."""
    if settings.binding != "duplex":
        return shortfalls
    alike = shortfalls["cause"].isin(TOO_ALIKE)
    return shortfalls.assign(remedy=shortfalls["remedy"].mask(alike, remedy(math.nan, settings)))


def _with_sites(outcome: Selection, design: CandidateSet) -> Selection:
    """What can be told only of a panel that was made from sequences."""
    panel, settings, warnings = outcome.panel, outcome.settings, []
    sites = exact_sites(panel, design.targets, settings)
    overlaps = overlap_table(panel, sites)
    fragile = [panel.targets[target] for target in fragile_targets(sites, settings.coverage)]
    notes = [
        f"Bounds and shortfalls hold for these {outcome.candidates:,} candidates. "
        "Other probe settings give other candidates, which may do better."
    ]
    if len(overlaps):
        notes.append(
            f"The sites of {counted(len(overlaps), 'pair')} of probes overlap on some target, "
            "so one mutation there could silence both."
        )
    if fragile:
        warnings.append(
            f"The coverage of {counted(len(fragile), 'target')} ({listed(fragile, 3)}) rests on "
            f"probes that overlap. For a reserve against mutations, raise {option('coverage')}."
        )
    if settings.min_hairpin_dg is not None:
        folding = panel.probes["probe"][panel.probes["hairpin_dg"] < settings.min_hairpin_dg]
        if len(folding):
            warnings.append(
                f"Hairpins are stronger than {option('min_hairpin_dg')} in {listed([*folding])}."
            )
    return replace(
        outcome,
        panel=panel,
        notes=(*outcome.notes, *notes),
        warnings=(*outcome.warnings, *warnings),
        overlaps=overlaps,
        fragile_targets=tuple(fragile),
    )


def _summarise_sets(sets: pd.DataFrame) -> list[str]:
    """Sets of two are only the pairs that were already told of."""
    if sets.empty or (largest := sets.iloc[0])["count"] == 2:
        return []
    members = listed(largest["targets"].split(NAME_SEPARATOR), 3)
    return [
        f"The largest set of targets that cannot be told apart has {largest['count']:,}: "
        f"{members} ({largest['cause']}). The report lists the sets."
    ]


def describe_probes(panel: Incidence, settings: Settings) -> Incidence:
    """Add the columns that follow from each probe's sequence and from what it binds."""
    probes = panel.probes
    if panel.genotypes:
        return replace(panel, probes=describe_markers(probes, panel.genotypes))
    parts = [probes[_FIRST_COLUMNS], probes.drop(columns=_FIRST_COLUMNS)]
    if (probes["sequence"] != "").any():
        parts.insert(1, chemistry_table(_weakest_forms(probes["sequence"], settings), settings))
    if "source" in probes:  # a virtual probe has no site
        parts[-1] = parts[-1].fillna({"source": "", "record": "", "strand": ""})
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
    for (kind, cause), count in table.value_counts(["kind", "cause"]).items():
        rows = table[(table["kind"] == kind) & (table["cause"] == cause)]
        if "best_margin" in rows:
            rows = rows.sort_values("best_margin", ascending=False, kind="stable")
        example = rows.iloc[0]
        names = " and ".join(f'"{name}"' for name in example[["first", "second"]] if name)
        whom = " these two" * (rows["remedy"].nunique() > 1)
        sentences.append(
            f"{some}{counted(count, 'short ' + kind)} ({'such as ' * (count > 1)}{names}): "
            f"{cause}. To help{whom}: {example['remedy']}."
        )
    return sentences


def _weakest_forms(sequences: pd.Series, settings: Settings) -> pd.Series:
    """Each probe with mixed bases as its form with the lowest Tm."""
    weakest = sequences.copy()
    for row, mix in sequences[sequences.str.fullmatch(_MIXED)].items():
        oligo = oligos_of([mix], len(mix))
        if np.bitwise_count(oligo).prod(dtype=float) <= MOST_FORMS:
            forms = forms_of(oligo)[0]
            weakest[row] = spell(forms)[melting_temperatures(forms, settings).argmin()]
    return weakest


def _along_the_targets(panel: Incidence) -> Incidence:
    place = {name: row for row, name in enumerate(panel.targets)}
    source = panel.probes["source"].map(place).fillna(len(place)).to_numpy()
    record = pd.factorize(panel.probes.get("record", panel.probes["source"]), sort=True)[0]
    return panel.take(
        np.lexsort((panel.probes["position"].fillna(0).to_numpy(int), record, source))
    )


def _name_list(names: list[str]) -> str:
    ends = np.cumsum([len(name) + len(NAME_SEPARATOR) for name in names])
    fitting = int(np.searchsorted(ends, LONGEST_CELL))
    more = [f"and {len(names) - fitting} more"] if fitting < len(names) else []
    return NAME_SEPARATOR.join(names[:fitting] + more)
