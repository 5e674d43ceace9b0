"""From a user's inputs to the candidates that a panel may be drawn from."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from probeselect.candidates.design import design_candidates
from probeselect.formats.lists import read_classes, read_probe_list
from probeselect.model.bits import Array
from probeselect.model.errors import InputError
from probeselect.model.family import Family
from probeselect.model.incidence import Incidence
from probeselect.model.monitor import Monitor
from probeselect.model.settings import Settings
from probeselect.model.source import Source
from probeselect.model.wording import listed
from probeselect.pipeline.inputs import Inputs


@dataclass(frozen=True, eq=False)
class Prepared:
    """It can be solved many times, with any demands up to those that it was prepared for."""

    incidence: Incidence  # less the excluded probes
    required: Array  # a flag for each probe
    classes: tuple[str, ...] | None
    family: Family | None  # if the input was sequences
    start: tuple[str, ...]
    input_names: tuple[str, ...]
    input_sha256: str
    seconds: dict[str, float]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    facts: dict[str, Any] = field(default_factory=dict)

    @property
    def class_labels(self) -> Array | None:
        return None if self.classes is None else np.unique(self.classes, return_inverse=True)[1]


def prepare(inputs: Inputs, settings: Settings, monitor: Monitor) -> Prepared:
    started = time.perf_counter()
    content, notes, warnings = reading = inputs.read(settings, monitor)
    classes, class_warnings = read_classes(inputs.classes, content, settings)
    read = time.perf_counter()
    facts: dict[str, Any] = {}
    if isinstance(content, Family):
        design = design_candidates(content, settings, monitor)
        incidence, facts = design.incidence, design.facts
        notes, warnings = notes + design.notes, warnings + design.warnings
    else:
        incidence = content
    required = _flags(incidence, "--require", inputs.require, inputs.locked, settings)
    excluded = _flags(incidence, "--exclude", inputs.exclude, inputs.banned, settings)
    if both := incidence.probes["probe"][required & excluded].tolist():
        raise InputError(f"{listed(both)}: both required and excluded. Keep each in one list.")
    if excluded.any():
        incidence, required = incidence.take(np.flatnonzero(~excluded)), required[~excluded]
    return Prepared(
        incidence=incidence,
        required=required,
        classes=classes,
        family=content if isinstance(content, Family) else None,
        start=inputs.start,
        input_names=inputs.names,
        input_sha256=inputs.sha256(reading),
        seconds={"read": read - started, "candidates": time.perf_counter() - read},
        notes=notes,
        warnings=warnings + class_warnings,
        facts=facts,
    )


def _flags(
    incidence: Incidence, flag: str, file: Source | None, more: tuple[str, ...], settings: Settings
) -> Array:
    names = list(more)
    if file:
        table = read_probe_list(file, settings)
        names += table["probe"][~table["virtual"]].tolist()
    flags = incidence.probes["probe"].isin(names).to_numpy()
    if unknown := sorted(set(names) - set(incidence.probes["probe"][flags])):
        raise InputError(f"{flag}: the input has no probe named {listed(unknown)}.")
    return flags
