"""The labels in a panel's own table."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from probeselect.formats.files.input_file import InputFile
from probeselect.formats.side_files.opening import side_rows
from probeselect.model.errors import InputError
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.user_file import UserFile

_MOST_BESIDE = 500
_HEADERS = (b"probe,sequence,virtual,", b"probe\tsequence\tvirtual\t")


class Labelled(NamedTuple):
    """The probe that a label stands for."""

    probe: str
    sequence: str


def read_labels(file: UserFile) -> dict[str, Labelled]:
    """The probe of each label, in the table's order. `InputError` if it has no such columns."""
    top, *rows = (row.cells for row in side_rows(InputFile(file, ReadingSettings()), "panel")[0])
    if not {"probe", "label"} <= set(top):
        raise InputError(
            f'{file.name}: has no columns "probe" and "label". Give the table of the panel, as '
            "`probeselect select` writes it."
        )
    records = (dict(zip(top, cells, strict=False)) for cells in rows)
    return {
        row["label"]: Labelled(row["probe"], row.get("sequence", ""))
        for row in records
        if row.get("label") and row.get("probe")
    }


def labels_if_any(file: UserFile) -> dict[str, Labelled]:
    try:
        return read_labels(file)
    except InputError:
        return {}


def panels_beside(file: UserFile) -> Iterator[tuple[str, dict[str, Labelled]]]:
    """The name and the labels of each panel's table in the folder of a file.

    An upload is stored under a name that is not its own, and has nothing beside it.
    """
    path = file.content
    if not isinstance(path, Path) or path.name != Path(file.name).name:
        return
    for other in sorted(path.parent.glob("*.[ct]sv"))[:_MOST_BESIDE]:
        if _is_panel(other) and (labels := labels_if_any(UserFile.at(other))):
            yield other.name, labels


def _is_panel(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return stream.read(64).removeprefix(b"\xef\xbb\xbf").startswith(_HEADERS)
    except OSError:
        return False
