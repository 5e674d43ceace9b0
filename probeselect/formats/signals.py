"""A table of signals: probes in rows and samples in columns, or the other way round."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from probeselect.formats.names import kept_apart, role
from probeselect.formats.tables import read_table
from probeselect.formats.values import BAD, BINDS, CLEAR, DASH, EMPTY, MARK, Coder, complaint
from probeselect.model.bits import Array
from probeselect.model.errors import InputError
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.signals import DARK, LIT, MISSING, Signals
from probeselect.model.source import Source
from probeselect.model.wording import counted, listed

IN_MEMORY = "the signals"
_LAYOUT = "Give a row for each probe, with its name first, and a column for each sample."


def read_signals(
    source: Source | pd.DataFrame, probes: pd.DataFrame, settings: ReadingSettings
) -> Signals:
    """Rows are matched to `probes`, a panel's table, by name or by sequence."""
    if isinstance(source, Source):
        name, rows = source.name, read_table(source, settings)
    else:
        name, rows = IN_MEMORY, _frame_rows(source, probes)
    cells, places = np.array(rows, object), _places(probes)
    notes, warnings = [], []
    across, down = (sum(label in places for label in line) for line in (cells[0], cells[:, 0]))
    if across > down:
        cells = cells.T
        notes.append("The signals have their samples in rows.")
    if not across + down:
        raise InputError(
            f"{name}: names none of the panel's probes, such as "
            f"{listed(probes['probe'].tolist()[:2])}. {_LAYOUT}"
        )
    if cells[0, 0] in places:  # no header
        cells = np.vstack([[""] * cells.shape[1], cells])
    known = np.array([label in places for label in cells[1:, 0]])
    if unknown := cells[1:, 0][~known].tolist():
        warnings.append(f"{name}: left out what is not a probe of the panel: {listed(unknown)}.")
    titles, labels, values = cells[0, 1:], cells[1:, 0][known], cells[1:, 1:][known]
    is_sample = [
        role(title) != "sequence" and bool(title or any(column))
        for title, column in zip(titles, values.T, strict=True)
    ]
    if not any(is_sample):
        raise InputError(f"{name}: has probes but no signals. {_LAYOUT}")
    samples, renamed = kept_apart(titles[is_sample].tolist(), "sample", "sample_")
    states = _states(name, values[:, is_sample], labels, samples, settings.threshold)

    votes = np.zeros((len(probes), len(samples)), int)
    rows_of = np.array([places[label] for label in labels])
    np.add.at(votes, rows_of, (states == LIT).astype(int) - (states == DARK))
    if repeats := len(rows_of) - len(set(rows_of)):
        notes.append(
            f"{counted(repeats, 'row')} repeated a probe. The majority of its rows decides; "
            "a draw counts as missing."
        )
    if absent := probes["probe"].drop(index=np.unique(rows_of)).tolist():
        warnings.append(
            f"{name}: has no signal for {len(absent):,} of the panel's "
            f"{counted(len(probes), 'probe')}, which count as missing: {listed(absent)}."
        )
    if (states == LIT).any() and (states == MISSING).any() and not (states == DARK).any():
        warnings.append(f"{name}: no probe is dark. An empty cell counts as missing, not as 0.")
    summary = f"{counted(len(samples), 'sample')}, {counted(len(probes) - len(absent), 'probe')} read"
    decided = np.select([votes > 0, votes < 0], [LIT, DARK], MISSING).T.astype(np.int8)
    warnings += renamed if any(titles) else []
    return Signals(tuple(samples), decided, (summary, *notes), tuple(warnings))


def _places(probes: pd.DataFrame) -> dict[str, int]:
    spellings = (probes["sequence"].str.lower(), probes["sequence"], probes["probe"])
    return {label: place for column in spellings for place, label in enumerate(column) if label}


def _frame_rows(frame: pd.DataFrame, probes: pd.DataFrame) -> list[list[str]]:
    """Without names, the rows must be the panel's probes in order."""
    names = set(probes["probe"])
    if isinstance(frame.index, pd.RangeIndex) and frame.size:
        if frame.iloc[:, 0].dtype.kind == "O":
            frame = frame.set_index(frame.columns[0])
        elif not names & {*map(str, frame.columns), *map(str, frame.index)}:
            if len(frame) != len(probes):
                raise InputError(
                    f"{IN_MEMORY}: {counted(len(frame), 'row')} without names, for "
                    f"{counted(len(probes), 'probe')}. {_LAYOUT}"
                )
            frame = frame.set_axis(probes["probe"])
    body = frame.astype(object).where(frame.notna(), "NA").itertuples(name=None)
    return [["", *map(str, frame.columns)], *([*map(str, row)] for row in body)]


def _states(
    name: str, values: Array, labels: Array, samples: Sequence[str], threshold: float | None
) -> Array:
    coder = Coder(threshold)
    codes = np.array([[coder[cell] for cell in row] for row in values])
    for row, column in np.argwhere(codes == BAD)[:1]:
        cell = values[row, column]
        raise InputError(
            f'{name}, probe "{labels[row]}", sample "{samples[column]}": '
            f'"{cell[:40]}" {complaint(cell, threshold)}'
        )
    # A dash is the opposite of a plus, and an empty cell of a cross, unless dark is spelled out.
    spelled = (codes == CLEAR).any() or threshold is not None
    crosses = (codes == MARK).any() and not spelled
    dark = (codes == CLEAR) | ((codes == DASH) & (not spelled)) | ((codes == EMPTY) & crosses)
    return np.select([(codes == BINDS) | ((codes == MARK) & crosses), dark], [LIT, DARK], MISSING)
