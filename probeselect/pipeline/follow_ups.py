"""The next run after a result: with a probe replaced, with fewer probes, or with a remedy."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from probeselect.formats.side_files.probe_lists import read_probe_list
from probeselect.formats.writers.text_output import table_csv
from probeselect.model.errors import InputError
from probeselect.model.labels import is_drawn_name
from probeselect.model.options import Option, mentioned
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.model.settings.assays import ASSAYS
from probeselect.model.settings.probes import RULE_SETTINGS
from probeselect.model.user_file import UserFile
from probeselect.pipeline.inputs import Inputs

_TM_WIDENING, _MARGIN_STEP, _LENGTH_STEP = 3.0, 2.0, 4
# Filters and limits that a remedy asks to loosen without saying how far. They are turned off.
_TURNED_OFF = (
    *("gc", "max_run", "min_complexity", "min_hairpin_dg", "min_dimer_dg", "max_probes"),
    *("min_call_rate", "min_maf", "min_spacing"),
)


class Remedy(NamedTuple):
    """What to change, and the settings that result."""

    changes: dict[str, Any]
    settings: Settings


def remedies_for(shortfall: Mapping[Any, Any], settings: Settings) -> list[Remedy]:
    """The changes of settings that a shortfall's remedy names, less those that do not apply."""
    found: list[Remedy] = []
    for changes in _changes(shortfall, settings):
        # An assay brings its own lengths and temperatures, which is the point of choosing it.
        preset = ASSAYS.get(changes.get("assay", ""), {})
        with suppress(InputError):
            if preset:
                kept = {name: was for name, was in settings.chosen().items() if name not in preset}
                changed = Settings(**kept | changes)
            else:
                changed = replace(settings, **changes)
            if changed not in (settings, *(remedy.settings for remedy in found)):
                found.append(Remedy({name: getattr(changed, name) for name in changes}, changed))
    return found


def _changes(shortfall: Mapping[Any, Any], settings: Settings) -> Iterator[dict[str, Any]]:
    options = [o for o in mentioned(shortfall.get("remedy", "")) if o.name in Settings.specs()]
    exact = {o.name: o.value for o in options if o.value and o.name in RULE_SETTINGS["count"]}
    if exact:
        yield exact  # neither helps alone
    for option in options:
        if option.value is None:
            yield _step(option, shortfall, settings)
        elif option.name not in exact:
            yield {option.name: option.value}


def _step(option: Option, shortfall: Mapping[Any, Any], settings: Settings) -> dict[str, Any]:
    """One step of a setting, in the direction that the shortfall's cause asks for."""
    name, cause = option.name, shortfall.get("cause")
    if name in _TURNED_OFF:
        return {name: None}
    if name == "length":
        low, high = settings.length
        if cause == "too short":
            return {name: (low - _LENGTH_STEP, high), "tm": None}
        return {name: (low + _LENGTH_STEP, high + _LENGTH_STEP), "tm": None}
    if name == "tm" and settings.tm and cause != "same subsequences":
        return {name: (settings.tm[0] - _TM_WIDENING, settings.tm[1] + _TM_WIDENING)}
    steps = {
        "every_length": True,
        "margin": max(settings.margin - _MARGIN_STEP, 1.0),
        "separation": int(shortfall["achieved"]) or settings.separation,
        "max_group_size": settings.max_group_size - 1,
    }
    return {name: steps[name]} if name in steps else {}


def held_to(inputs: Inputs, settings: Settings, probes: int) -> tuple[Inputs, Settings]:
    """The run for the best panel of this size. Locks that would not fit are released."""
    locked = inputs.locked if len(inputs.locked) < probes else ()
    limited = replace(settings, max_probes=probes, method="auto")
    return replace(inputs, locked=locked, start=()), limited


def replacing(inputs: Inputs, selection: Selection, row: int) -> Inputs:
    """The inputs with the probe in this row banned, and all the other real probes locked."""
    probes = selection.panel.probes
    gone, handles = probes.iloc[row], handles_of(selection)
    names = {gone["probe"], gone["sequence"], gone.get("label", "")} - {""}
    others = handles.drop(handles.index[row])[lambda kept: ~probes["virtual"][kept.index]]
    require, listed = [], set[str]()
    for file in inputs.require:
        table = read_probe_list(file, selection.settings).table
        stays = ~(table["probe"].isin(names) | table["sequence"].isin(names))
        listed |= {*table["probe"][stays], *table["sequence"][stays]}
        if stays.all():
            require.append(file)
        elif stays.any():
            require.append(UserFile("still-required.csv", table_csv(table[stays])))
    # One that only the file defined is no longer known by its name.
    by_bases = selection.from_sequences and bool(inputs.require)
    return replace(
        inputs,
        require=tuple(require),
        locked=tuple(handle for handle in others if handle not in listed),
        banned=(*inputs.banned, gone["sequence"] if by_bases else handles.iloc[row]),
        start=(),
    )


def handles_of(selection: Selection) -> pd.Series:
    """What to list each probe as. A drawn one goes by its bases, which hold under any settings."""
    probes = selection.panel.probes
    drawn = probes["probe"].map(is_drawn_name).astype(bool) & selection.from_sequences
    return probes["sequence"].where(drawn, probes["probe"])
