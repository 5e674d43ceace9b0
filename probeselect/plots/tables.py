"""The tables that the dashboard and the report both show."""

from __future__ import annotations

from itertools import chain

import numpy as np
import pandas as pd

from probeselect.model.labels import labels_of
from probeselect.model.selection import Selection
from probeselect.model.settings.probes import RULE_SETTINGS

_LEADING = (
    "label",
    "sequence",
    "virtual",
    "rank",
    "targets_bound",
    "essential",
    "tm",
    "margin",
    "gc",
    "length",
    "probe",
)
_FILTERS = {"tm": "Melting temperature", "gc": "GC content", "run": "Run of one base"}


def probe_rows(selection: Selection) -> pd.DataFrame:
    """The panel, less the columns that say nothing and the long lists of targets bound."""
    probes = selection.panel.probes.drop(columns="targets", errors="ignore")
    order = [*(c for c in _LEADING if c in probes), *(c for c in probes if c not in _LEADING)]
    probes = without_blank_columns(probes[order]).reset_index(drop=True)
    return probes if selection.virtual_probes else probes.drop(columns="virtual", errors="ignore")


def printed_probe_rows(selection: Selection) -> pd.DataFrame:
    """For a static table, which has no room for the sequences of the replacements."""
    rows = probe_rows(selection)
    return rows.drop(columns="replacements", errors="ignore") if "sequence" in rows else rows


def real_cells(selection: Selection) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
    """(probes, binds, clear) of the probes that can be ordered, as the verification counts."""
    real = selection.panel.take(np.flatnonzero(~selection.panel.probes["virtual"].to_numpy(bool)))
    return real.probes, *real.cells()


def target_rows(selection: Selection) -> pd.DataFrame:
    """Each target's coverage, the lowest first."""
    table = pd.DataFrame({"target": pd.Series(selection.panel.targets, dtype=str)})
    if selection.classes is not None:
        table["class"] = selection.classes
    table["coverage"] = selection.verification.target_coverage
    return table.sort_values("coverage", kind="stable", ignore_index=True)


def shortfall_rows(selection: Selection) -> pd.DataFrame:
    shortfalls = selection.verification.shortfalls.drop(columns="avoidable", errors="ignore")
    if shortfalls["kind"].nunique() == 1:
        shortfalls = shortfalls.drop(columns="kind")
    return without_blank_columns(shortfalls)


def cause_rows(selection: Selection) -> pd.DataFrame:
    """The listed shortfalls counted by cause, the commonest first."""
    shortfalls = selection.verification.shortfalls
    if not {"cause", "remedy"} <= set(shortfalls):
        return pd.DataFrame()
    counts = shortfalls.groupby(["cause", "remedy"], sort=False).size().rename("shortfalls")
    table = counts.sort_values(ascending=False, kind="stable").reset_index()
    return table[table["cause"] != ""][["cause", "shortfalls", "remedy"]]


def separating_rows(selection: Selection, first: int, second: int) -> pd.DataFrame:
    """The real probes that bind one of the two targets and are clear on the other; or the markers
    at which their calls differ."""
    if genotypes := selection.panel.genotypes:
        one, other = genotypes.texts(missing="")[[first, second]]
        table = selection.panel.probes.filter(["label", "probe"]).assign(
            first_call=one, second_call=other
        )
        return table[(one != other) & (one != "") & (other != "")].reset_index(drop=True)
    probes, binds, clear = real_cells(selection)
    on_first, on_second = binds[first] & clear[second], binds[second] & clear[first]
    names = selection.panel.targets
    table = probes[[labels_of(probes).name, "sequence"]].assign(
        binds=np.where(on_first, names[first], names[second]),
    )
    return without_blank_columns(pd.concat([table[on_first], table[on_second]], ignore_index=True))


def overlap_rows(selection: Selection) -> pd.DataFrame:
    names = {"first": "probe", "second": "other_probe", "bases": "shared", "targets": "shared_on"}
    probes = selection.panel.probes
    labels = dict(zip(probes["probe"], labels_of(probes), strict=True))
    overlaps = selection.overlaps
    ends = {end: overlaps[end].map(labels) for end in ("first", "second") if end in overlaps}
    return overlaps.assign(**ends).rename(columns=names)


def filter_rows(selection: Selection) -> pd.DataFrame:
    removed = selection.drawing.removed if selection.drawing else {}
    rows = [(_FILTERS.get(name, name.capitalize()), count) for name, count in removed.items()]
    return pd.DataFrame([row for row in rows if row[1]], columns=["filter", "candidates_removed"])


def setting_rows(selection: Selection) -> pd.DataFrame:
    """The settings that bore on the run: a matrix has no probe chemistry."""
    settings, rows = selection.settings, []
    idle = {n for rule, names in RULE_SETTINGS.items() if rule != settings.binding for n in names}
    if not selection.from_sequences:
        idle = {"binding", *chain.from_iterable(RULE_SETTINGS.values())}
    chosen = settings.chosen()
    for name, spec in settings.specs().items():
        value = getattr(settings, name)
        shown = ("on" if value else "off") if spec.kind == "switch" else spec.show(value)
        usual = spec.section in ("Demands", "Search") or (
            selection.from_sequences and spec.section not in ("Reading", "Markers")
        )
        if name not in idle and (usual or name in chosen):
            unset = value is None and name not in chosen
            rows.append((spec.label, spec.flag, "not set" if unset else shown, name in chosen))
    return pd.DataFrame(rows, columns=["setting", "option", "value", "changed"])


def has_values(selection: Selection, column: str) -> bool:
    probes = selection.panel.probes
    return column in probes and not _is_blank(probes[column])


def without_blank_columns(table: pd.DataFrame) -> pd.DataFrame:
    return table[[name for name in table if table.empty or not _is_blank(table[name])]]


def _is_blank(column: pd.Series) -> bool:
    return bool((column.dropna().astype(str) == "").all())
