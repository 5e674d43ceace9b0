"""The way in: any main input, told from its content."""

import csv
import gzip
import io
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from Bio.SeqIO.FastaIO import SimpleFastaParser

from probeselect.model.bits import Array
from probeselect.model.errors import InputError
from probeselect.model.family import Family
from probeselect.model.incidence import Incidence
from probeselect.model.monitor import Monitor
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.source import Source
from probeselect.model.wording import counted


class Reading(NamedTuple):
    """`notes` say what was understood, the summary first."""

    content: Incidence | Family
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_input(sources: Sequence[Source], settings: ReadingSettings, monitor: Monitor) -> Reading:
    """One matrix, or the sequences of one or more files."""
    monitor.step("Reading")
    name, text = sources[0].name, "\n".join(read_text(source) for source in sources)
    if text.lstrip().startswith(">"):
        headers, letters = zip(*SimpleFastaParser(io.StringIO(text)), strict=True)
        table = bytes.maketrans(b"U", b"T")
        sequences = tuple(s.upper().encode().translate(table, b"-.~") for s in letters)
        family = Family(tuple(header.split()[0] for header in headers), sequences, headers)
        return Reading(family, (counted(len(sequences), "sequence"),))
    delimiter = "\t" if "\t" in text.partition("\n")[0] else ","
    header, *rows = csv.reader(io.StringIO(text), delimiter=delimiter)
    if not rows or any(len(row) != len(header) for row in rows):
        raise InputError(f"{name}: expected a header and rows of the same length.")
    cells = pd.DataFrame([row[1:] for row in rows], [row[0] for row in rows], header[1:])
    return read_frame(cells, settings, name)


def read_frame(frame: pd.DataFrame | Array, settings: ReadingSettings, name: str) -> Reading:
    """A matrix that is already in memory."""
    named = isinstance(frame, pd.DataFrame)
    frame = pd.DataFrame(frame).T if settings.targets_in == "columns" else pd.DataFrame(frame)
    cells = frame.to_numpy()
    binds, unsure = (cells == 1) | (cells == "1"), pd.isna(cells) | (cells == "NA")
    for row, column in np.argwhere(~(binds | unsure | (cells == 0) | (cells == "0")))[:1]:
        raise InputError(
            f'{name}, row {row + 2}, column "{frame.columns[column]}": '
            f'"{cells[row, column]}" is not 0 or 1.'
        )
    targets, probes = ([str(label) for label in axis] if named else None for axis in frame.axes)
    incidence = Incidence.from_cells(binds, unsure, targets=targets, probes=probes)
    summary = f"{counted(len(binds), 'target')}, {counted(binds.shape[1], 'probe')}"
    return Reading(incidence, (summary,))


def read_text(source: Source) -> str:
    with source.open() as file:
        data = file.read()
    try:
        text = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("utf-8-sig")
    except (OSError, EOFError, UnicodeDecodeError) as error:
        raise InputError(f"{source.name}: cannot be read as text: {error}.") from error
    if not text.strip():
        raise InputError(f"{source.name}: the file is empty.")
    return text
