"""Lists of probes: a panel, an order sheet, FASTA, or bare names or sequences."""

import re

import pandas as pd

from probeselect.formats.bases import GAP, clean_oligo, looks_like_bases
from probeselect.formats.classes import read_classes
from probeselect.formats.delimited import Row
from probeselect.formats.files import InputFile
from probeselect.formats.names import oligo_in, role, shown
from probeselect.formats.sequences import text_sequences, whole_records
from probeselect.formats.tables import open_table, small_rows
from probeselect.formats.values import BAD, BINDS, MARK, cell_code
from probeselect.model.errors import InputError
from probeselect.model.incidence import probe_table
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.source import Source

__all__ = ["read_classes", "read_probe_list"]

Probe = tuple[str, str, bool]
_NAME_AND_OLIGO = re.compile(r"(.*?\S)\s+([ACGTUacgtu]{8,})")


def read_probe_list(
    source: Source, settings: ReadingSettings, warnings: list[str] | None = None
) -> pd.DataFrame:
    """The columns `probe`, `sequence` (empty if unknown) and `virtual`. Repeats are dropped.

    What was guessed or passed over is added to `warnings`.
    """
    file = InputFile(source, settings)
    if records := text_sequences(file):
        probes = [
            (name, letters.replace(GAP, b"").decode(), False)
            for name, _, letters in whole_records(records, settings)
        ]
    else:
        found = open_table(file, usual_sheet="panel", spaces=False)
        probes = _table_probes(source.name, _split_at_spaces(small_rows(found)))
        if found.skipped:
            file.warnings.append(f"{source.name}: {found.notes[-1]}")
    if warnings is not None:
        warnings += file.warnings
    probes = [(name or bases, bases or oligo_in(name), virtual) for name, bases, virtual in probes]
    probes = [probe for probe in dict.fromkeys(probes) if probe[0]]
    table = probe_table([probe[0] for probe in probes], [probe[1] for probe in probes])
    return table.assign(virtual=pd.Series([probe[2] for probe in probes], dtype=bool))


def _split_at_spaces(rows: list[Row]) -> list[Row]:
    """A name may hold spaces, so a line is split only before a sequence."""
    if len(rows[0].cells) > 1:
        return rows
    titles = rows[0].cells[0].split()
    has_header = len(titles) > 1 and role(titles[-1]) == "sequence" and role(titles[0]) is not None
    pairs = [_NAME_AND_OLIGO.fullmatch(row.cells[0]) for row in rows[has_header:]]
    if not all(pairs):
        return rows
    return [
        Row(row.number, list(pair.groups()))
        for row, pair in zip(rows[has_header:], pairs, strict=True)
        if pair
    ]


def _distinct(rows: list[Row], column: int) -> int:
    return len({row.cells[column] for row in rows[:100]} - {""})


def _table_probes(file: str, rows: list[Row]) -> list[Probe]:
    titles = rows[0].cells
    roles = ["virtual" if title.lower() == "virtual" else role(title) for title in titles]
    if roles[0] == "target" and "probe" not in roles and len(titles) > 1:
        if all(cell_code(cell, None) != BAD for row in rows[1:4] for cell in row.cells[1:]):
            return [(title, "", False) for title in titles[1:]]  # a panel's matrix
        raise InputError(
            f'{file}: lists targets. Give a table with a column "probe" or "sequence".'
        )
    if len(rows) == 1 and not any(roles) and len(set(map(looks_like_bases, titles))) == 1:
        return [(title, "", False) for title in titles]  # all on one line
    body = rows[1:] if any(roles) else rows

    def holds_bases(column: int) -> bool:
        cells = [row.cells[column] for row in body[:100] if row.cells[column]]
        return 2 * sum(map(looks_like_bases, cells)) > len(cells)

    columns = range(len(titles))
    spelt = roles.index("sequence") if "sequence" in roles else None
    if spelt is None:
        spelt = next(filter(holds_bases, reversed(columns)), None)
        if spelt is not None and body is rows and not looks_like_bases(titles[spelt], 4):
            body = rows[1:] if titles[spelt] else rows  # a header in other words
    naming = [at for kind in ("probe", "name") for at in columns if roles[at] == kind]
    # Beside the sequences, an untitled column names them only if it tells them apart.
    unique = [
        at for at in columns if spelt is None or _distinct(body, at) >= _distinct(body, spelt)
    ]
    naming = [at for at in (*naming, *unique) if at != spelt and roles[at] != "virtual"]
    probes = []
    for number, cells in body:
        place = f"{file}, row {number}"
        flag = cells[roles.index("virtual")] if "virtual" in roles else ""
        if (code := cell_code(flag, None)) == BAD:
            raise InputError(f'{place}: {shown(flag)} under "virtual" is not true or false.')
        bases = "" if spelt is None or cells[spelt] == "NA" else cells[spelt]
        name = cells[naming[0]] if naming else bases
        if not naming and "sequence" not in roles and not looks_like_bases(bases):
            bases = ""  # a name in a list of sequences
        probes.append((name, clean_oligo(bases, place), code in (BINDS, MARK)))
    return probes
