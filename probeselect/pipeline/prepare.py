"""From a user's inputs to the candidates that a panel may be drawn from."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from probeselect.candidates.bases import other_strand
from probeselect.candidates.design import Design, design_candidates
from probeselect.candidates.pool import Wishes
from probeselect.formats.lists import read_classes, read_probe_list
from probeselect.formats.names import oligo_in
from probeselect.formats.sequences import stream_records
from probeselect.model.bits import Array
from probeselect.model.errors import InputError
from probeselect.model.family import Family
from probeselect.model.incidence import Incidence, probe_table
from probeselect.model.monitor import Monitor
from probeselect.model.settings import Settings
from probeselect.model.settings.probes import ProbeSettings
from probeselect.model.source import Source
from probeselect.model.wording import listed
from probeselect.pipeline.inputs import Inputs

# These also give the Tm of a matrix's probes, where it has their sequences.
_BUFFER = ("salt", "magnesium", "formamide", "oligo_concentration")


@dataclass(frozen=True, eq=False)
class Prepared:
    """It can be solved many times, with any demands up to those that it was prepared for."""

    incidence: Incidence  # less the excluded probes
    required: Array  # a flag for each probe
    classes: tuple[str, ...] | None
    design: Design | None  # if the input was sequences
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


def prepare(
    inputs: Inputs, settings: Settings, monitor: Monitor, required_from: str = "--require"
) -> Prepared:
    """`required_from` is what messages call the list of required probes."""
    started = time.perf_counter()
    content, notes, warnings = reading = inputs.read(settings, monitor)
    classes, class_warnings = read_classes(inputs.classes, content, settings)
    list_warnings: list[str] = []
    wishes = _wishes(inputs, settings, required_from, list_warnings)
    read = time.perf_counter()
    design, facts = None, {}
    if isinstance(content, Family):
        design = design_candidates(content, settings, monitor, wishes)
        incidence, required = design.incidence, design.required
        notes, warnings = notes + design.notes, warnings + design.warnings
        facts = {"candidates_drawn": design.drawn, "filters": design.removed}
    else:
        _refuse_sequence_options(inputs, settings)
        incidence, required = _narrow_matrix(content, wishes)
    return Prepared(
        incidence=incidence,
        required=required,
        classes=classes,
        design=design,
        start=inputs.start,
        input_names=inputs.names,
        input_sha256=inputs.sha256(reading),
        seconds={"read": read - started, "candidates": time.perf_counter() - read},
        notes=notes,
        warnings=(*warnings, *class_warnings, *list_warnings),
        facts=facts,
    )


def _wishes(inputs: Inputs, settings: Settings, required_from: str, warnings: list[str]) -> Wishes:
    listed_probes = partial(_listed_probes, settings=settings, warnings=warnings)

    def background() -> Iterator[bytes]:
        assert inputs.background
        return (bases for _, bases in stream_records(inputs.background, settings))

    if inputs.background:
        next(background(), None)  # a bad file is refused before the work starts
    return Wishes(
        required=listed_probes(inputs.require, inputs.locked),
        excluded=listed_probes(inputs.exclude, inputs.banned),
        own=listed_probes(inputs.candidates, ()) if inputs.candidates else None,
        background=background if inputs.background else None,
        required_from=required_from,
    )


def _listed_probes(
    file: Source | None, more: tuple[str, ...], settings: Settings, warnings: list[str]
) -> pd.DataFrame:
    """The real probes of a file, then `more`, each a name or a sequence."""
    table = probe_table(more, list(map(oligo_in, more)))
    if file:
        table = pd.concat([read_probe_list(file, settings, warnings), table])
    return table[~table["virtual"]].reset_index(drop=True)


def _refuse_sequence_options(inputs: Inputs, settings: Settings) -> None:
    flags = [f"--{name}" for name in ("background", "candidates") if getattr(inputs, name)]
    flags += [
        spec.flag
        for name, spec in ProbeSettings.specs().items()
        if getattr(settings, name) != spec.default and name not in _BUFFER
    ]
    if settings.unsure_within == 0:  # as it is in any matrix
        flags.remove("--unsure-within")
    if flags:
        raise InputError(
            f"{', '.join(flags)}: only for sequences, and {inputs.names[0]} is a matrix, which "
            "already says what binds. Leave that out, or give the targets' sequences."
        )


def _narrow_matrix(matrix: Incidence, wishes: Wishes) -> tuple[Incidence, Array]:
    required = _find(matrix, wishes.required, wishes.required_from)
    excluded = _find(matrix, wishes.excluded, "--exclude")
    if both := matrix.probes["probe"][required & excluded].tolist():
        raise InputError(f"{listed(both)}: both required and excluded. Keep each in one list.")
    if not excluded.any():
        return matrix, required
    if excluded.all():
        raise InputError("--exclude names every probe of the matrix. Leave some to choose from.")
    return matrix.take(np.flatnonzero(~excluded)), required[~excluded]


def _find(matrix: Incidence, probes: pd.DataFrame, source: str) -> Array:
    """Flag the listed probes: by name, unless the sequences differ; then by sequence."""
    flags = np.zeros(matrix.shape[1], bool)
    if probes.empty:
        return flags
    names, sequences = (matrix.probes[column].tolist() for column in ("probe", "sequence"))
    by_name = {name: place for place, name in enumerate(names)}
    by_sequence = {sequence: place for place, sequence in enumerate(sequences) if sequence}
    unknown = []
    for name, sequence in zip(probes["probe"], probes["sequence"], strict=True):
        strands = sequence, other_strand(sequence.encode()).decode()
        place = by_name.get(name)
        if place is None or (sequence and sequences[place] not in ("", *strands)):
            place = by_sequence.get(strands[0], by_sequence.get(strands[1]))
        if place is None:
            unknown.append(name)
        else:
            flags[place] = True
    if unknown:
        raise InputError(f"{source}: the input has no probe named {listed(unknown)}.")
    return flags
