"""From a panel of markers and the calls of some samples, to the targets that the samples are."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from probeselect.decoding.calls import Decoding
from probeselect.decoding.explanations import Panel
from probeselect.decoding.genotypes import UNSEEN, identify
from probeselect.formats.files.input_file import InputFile
from probeselect.formats.genotypes.table import read_genotypes
from probeselect.formats.readers import vcf
from probeselect.formats.tables.columns import left_out_warnings
from probeselect.formats.tables.grid import ParsedInput
from probeselect.formats.tables.table import open_table
from probeselect.model.bits import Array
from probeselect.model.errors import InputError
from probeselect.model.genotypes import OWN_CORNER, call_key
from probeselect.model.incidence import Incidence
from probeselect.model.labels import named_in_labels
from probeselect.model.monitor import Monitor
from probeselect.model.options import option
from probeselect.model.settings.decoding import DecodeSettings
from probeselect.model.settings.reading import InputLimits, ReadingSettings
from probeselect.model.user_file import UserFile
from probeselect.model.wording import counted, listed

EXAMPLES = 3
_APPLYING = {*ReadingSettings.specs(), "call_error", "seed"} - {"threshold"}


def identify_samples(
    panel: Panel, given: UserFile | pd.DataFrame, settings: DecodeSettings, monitor: Monitor
) -> Decoding:
    """`given` holds the samples' calls, in any form that a table of genotypes may have."""
    for name, spec in settings.specs().items():
        single = name == "max_group_size" and settings.max_group_size == 1
        if name not in _APPLYING and getattr(settings, name) != spec.default and not single:
            raise InputError(
                f"{option(name)} does not apply to a panel of markers, whose samples are each one "
                f"target and err as {option('call_error')} says. Leave it unset."
            )
    file = given if isinstance(given, UserFile) else _as_file(given, panel.incidence)
    parsed = _read_samples(file, panel.incidence, settings, monitor)
    assert isinstance(parsed.content, Incidence)
    warnings = [*left_out_warnings(parsed.columns), *parsed.warnings]
    observed = _in_panel_codes(file.name, parsed.content, panel.incidence, warnings)
    samples = parsed.content.targets
    found = identify(panel, samples, observed, settings.call_error, monitor)
    note = f"{file.name}: {counted(len(samples), 'sample')}."
    return replace(
        found,
        notes=(*found.notes, note),
        warnings=(*found.warnings, *warnings),
        signals=_calls_read(parsed.content, panel.incidence),
    )


def example_calls(markers: Incidence, seed: int) -> pd.DataFrame:
    """Simulated samples of a few targets, each named for its target, with one call lost."""
    assert markers.genotypes
    random = np.random.default_rng(seed)
    targets = random.permutation(len(markers.targets))[:EXAMPLES]
    calls = markers.genotypes.texts()[targets]
    if markers.shape[1] > 1:
        calls[np.arange(len(targets)), random.integers(markers.shape[1], size=len(targets))] = "NA"
    names = pd.Index([f"simulated_{markers.targets[at]}" for at in targets], name=OWN_CORNER)
    return pd.DataFrame(calls, names, markers.probes["probe"].tolist())


def _as_file(frame: pd.DataFrame, markers: Incidence) -> UserFile:
    """A table from Python. Rows without names are the panel's markers, in order."""
    names = markers.probes["probe"]
    titles = [title or f"sample{at + 1}" for at, title in enumerate(map(str, frame.columns))]
    counts = isinstance(frame.index, pd.RangeIndex)
    if counts and len(frame) == len(names) and not names.isin([*titles, *frame.iloc[:, 0]]).any():
        frame, counts = frame.set_axis(names.tolist()), False
    text = frame.to_csv(header=titles, index=not counts, index_label=frame.index.name or "name")
    return UserFile("the calls", text.encode())


def _read_samples(
    file: UserFile, markers: Incidence, settings: DecodeSettings, monitor: Monitor
) -> ParsedInput:
    """The panel shows what 0 and -1 mean, which a few samples might not."""
    assert markers.genotypes
    shared = {name: getattr(settings, name) for name in (*InputLimits.specs(), "encoding")}
    opened = InputFile(file, ReadingSettings(**shared), monitor)
    if vcf.detect(opened):
        return vcf.read(opened)
    alleles = {allele for calls in markers.genotypes.calls for c in calls for allele in call_key(c)}
    missing = "none" if "-1" in alleles else "-1" if "0" in alleles else "0"
    table = open_table(opened, sheet=settings.sheet)
    reading = ReadingSettings(**shared, missing_call=settings.missing_call or missing)
    seen = [cell for row in table.head for cell in row.cells]
    known = {*markers.probes["probe"], *_names_of_labels(seen, markers)}
    parsed = read_genotypes(table, reading, known)
    assert isinstance(parsed.content, Incidence)
    names = parsed.content.probes["probe"]
    renamed = names.replace(_names_of_labels(names.tolist(), markers))
    if not renamed.is_unique:
        raise InputError(
            f"{file.name}: has {listed(renamed[renamed.duplicated()].tolist())} both by name and "
            "by label. Keep one of each."
        )
    content = replace(parsed.content, probes=parsed.content.probes.assign(probe=renamed))
    return parsed._replace(content=content, warnings=(*table.warnings, *parsed.warnings))


def _names_of_labels(texts: list[str], markers: Incidence) -> dict[str, str]:
    """The marker of each text that is a label, and no marker's own name."""
    names = markers.probes["probe"].tolist()
    others = set(texts) - set(names)
    if "label" in markers.probes:
        pairs = zip(markers.probes["label"], names, strict=True)
        return {label: name for label, name in pairs if label in others}
    return {label: names[at] for label, at in named_in_labels(others, names).items()}


def _calls_read(samples: Incidence, markers: Incidence) -> pd.DataFrame:
    """A row for each sample and each of the panel's markers that was given."""
    read = samples.take(np.flatnonzero(samples.probes["probe"].isin(markers.probes["probe"])))
    assert read.genotypes
    rows = pd.MultiIndex.from_product(
        [read.targets, read.probes["probe"]], names=["sample", "probe"]
    )
    return pd.DataFrame({"call": read.genotypes.texts().ravel()}, rows).reset_index()


def _in_panel_codes(
    name: str, samples: Incidence, markers: Incidence, warnings: list[str]
) -> Array:
    """Samples x the panel's markers."""
    assert samples.genotypes
    assert markers.genotypes
    names = markers.probes["probe"]
    places = pd.Index(samples.probes["probe"]).get_indexer(pd.Index(names))
    if (places < 0).all():
        raise InputError(
            f"{name}: has none of the panel's markers, such as {listed(names.tolist(), 3)}. It has "
            f"{listed(samples.probes['probe'].tolist(), 3)}. Name them as the panel does."
        )
    if absent := names[places < 0].tolist():
        warnings.append(f"{name}: has no calls for {listed(absent)}, which count as missing.")
    observed = np.zeros((len(samples.targets), len(names)), np.int64)
    strange = []
    for marker in np.flatnonzero(places >= 0):
        known = {call_key(c): code for code, c in enumerate(markers.genotypes.calls[marker], 1)}
        calls = list(map(call_key, samples.genotypes.calls[places[marker]]))
        codes = np.array([0, *(known.get(call, UNSEEN) for call in calls)])
        observed[:, marker] = codes[samples.genotypes.codes[places[marker]]]
        if calls and set().union(*calls).isdisjoint(set().union(*known)):
            strange.append(names.iloc[marker])
    if 2 * len(strange) > observed.any(axis=0).sum() and not _same_notation(samples, markers):
        theirs, ours = (
            next(filter(None, each.calls))[0] for each in (samples.genotypes, markers.genotypes)
        )
        raise InputError(
            f'{name}: has calls such as "{theirs}", and the panel such as "{ours}". Write them as '
            "the panel's are written."
        )
    if strange:
        warnings.append(
            f"{name}: no target has the alleles given for {listed(strange)}. Check that they are "
            "read from the same strand, and numbered in the same way."
        )
    return observed


def _same_notation(*tables: Incidence) -> bool:
    """Whether the calls of all are single numbers, or of all pairs of them, or of all letters."""

    def form(call: str) -> str:
        return "letters" if not call[0].isdigit() else "pairs" if "/" in call else "number"

    forms = [
        {form(call) for calls in table.genotypes.calls for call in calls}
        for table in tables
        if table.genotypes
    ]
    return bool(set.intersection(*forms))
