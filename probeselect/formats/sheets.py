"""One sheet of an Excel or OpenDocument workbook, as rows of text."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import IO, Any

from probeselect.formats.delimited import Row
from probeselect.formats.files import BLOCK, STAGE, InputFile
from probeselect.formats.limits import check_bytes
from probeselect.model.errors import InputError
from probeselect.model.wording import listed

_BYTES_A_CELL = 32  # calamine holds the whole rectangle from the first cell to the last
_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="(?:\w+:)?([A-Z]{1,3})(\d{1,9})"')
_PLATE = re.compile(r"Plate \d+")  # an order has a sheet for each, all with one header
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')


def sheet_rows(file: InputFile, chosen: str | None, usual: str) -> tuple[Iterator[Row], list[str]]:
    """Rows and notes. The sheet is `chosen`, or the one named `usual`, or the first with cells."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with file.binary() as stream:
        content = io.BytesIO(stream.read())
    with _reporting(file.name):
        if zipfile.is_zipfile(content):
            _check_areas(content, file)
        content.seek(0)
        book = CalamineWorkbook.from_filelike(content)
        names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        if usual == "panel" and all(_PLATE.fullmatch(name) for name in names):
            plates = [_rows(file, book.get_sheet_by_name(name)) for name in names]
            return chain(*plates[:1], *(islice(plate, 1, None) for plate in plates[1:])), []
        if chosen is not None:
            wanted = [_named(file.name, chosen, book.sheet_names, names)]
        else:
            wanted = sorted(names, key=lambda name: name.casefold() != usual)
        for name in wanted:
            if (sheet := book.get_sheet_by_name(name)).start is not None:
                break
        else:
            raise InputError(f"{file.name}: the sheet is empty. Check that it was saved.")
    notes = []
    if len(names) > 1 and chosen is None:
        others = listed([other for other in names if other != name])
        notes.append(f'Read the sheet "{name}" of {file.name}, not {others}; --sheet chooses.')
    return _rows(file, sheet), notes


def cell_text(value: Any) -> str:
    """As a user would type it: 7 and not 7.0."""
    if isinstance(value, str):
        return value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    return str(value)


def _rows(file: InputFile, sheet: Any) -> Iterator[Row]:
    if sheet.start is None:
        return
    # Rows start at the sheet's first, columns at the first that is used.
    usual = {0.0: "0", 1.0: "1", "": ""}
    dated = False
    for number, values in enumerate(sheet.iter_rows(), 1):
        if number % 64 == 0:
            file.monitor.step(STAGE, min(number / (sheet.total_height + 1), 1))
        if bool in (types := set(map(type, values))):
            yield Row(number, list(map(cell_text, values)))
        else:
            yield Row(number, [usual.get(value) or cell_text(value) for value in values])
        if not dated and types & {datetime.date, datetime.datetime}:
            dated = True
            file.warnings.append(
                f"{file.name}, row {number}: has a date. Excel turns names such as SEPT2 into "
                "dates; if that happened, format the cells as text and type the names again."
            )


def _named(file: str, chosen: str, names: list[str], visible: list[str]) -> str:
    for name in names:
        if name.casefold() == chosen.casefold():
            return name
    if chosen.isdecimal() and 1 <= int(chosen) <= len(visible):
        return visible[int(chosen) - 1]
    raise InputError(f'{file}: has no sheet "{chosen}". Set --sheet to one of {listed(names, 20)}.')


def _check_areas(content: IO[bytes], file: InputFile) -> None:
    """One stray cell in a far corner would make calamine abort the process for want of memory."""
    allowed = file.settings.max_megabytes * 10**6 // _BYTES_A_CELL
    with zipfile.ZipFile(content) as archive:
        for member in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                continue
            with archive.open(member) as sheet:
                chunk = sheet.read(BLOCK)
                stated = _DIMENSION.search(chunk)
                if stated and _column(stated[1]) * int(stated[2]) <= allowed:
                    continue
                columns, rows = {b"A"}, 1  # the stated area counts cells that only have a format
                while chunk:
                    for column, row in _FILLED_CELL.findall(chunk):
                        columns.add(column)
                        rows = max(rows, int(row))
                    more = sheet.read(BLOCK)
                    chunk = more and chunk[-200:] + more
            last = max(columns, key=_column)
            how = f"a sheet reaches cell {last.decode()}{rows}; as CSV it takes less, but here"
            check_bytes(file.name, _column(last) * rows * _BYTES_A_CELL, file.settings, how)


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            f"{name}: cannot be opened as a workbook ({error}). "
            "Remove any password, or save the sheet as CSV."
        ) from error
