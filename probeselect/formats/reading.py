"""The way in: any main input, told from its content."""

from collections.abc import Iterator, Sequence
from typing import Any

from probeselect.formats.arrays import read_matrix_market, read_npy, read_npz
from probeselect.formats.extras import without_extras
from probeselect.formats.files import STAGE, InputFile
from probeselect.formats.frames import frame_content
from probeselect.formats.grid import Reading
from probeselect.formats.hits import is_hit_list, read_hits
from probeselect.formats.limits import check_bytes
from probeselect.formats.matrices import has_sequence_column, is_pangenome, read_matrix
from probeselect.formats.names import tidy
from probeselect.formats.sequences import SequenceFile, read_family, table_sequences, text_sequences
from probeselect.formats.tables import Table, open_table
from probeselect.model.errors import InputError
from probeselect.model.monitor import Monitor
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.source import Source

__all__ = ["Reading", "read_frame", "read_input"]


def read_input(sources: Sequence[Source], settings: ReadingSettings, monitor: Monitor) -> Reading:
    """One matrix, or the sequences of one or more files."""
    monitor.step(STAGE)
    if not sources:
        raise InputError("There is no input. Give a matrix or sequences.")
    files: list[InputFile] = []
    notes: list[str] = []

    def opened(source: Source) -> SequenceFile | Reading:
        files.append(file := InputFile(source, settings, monitor))
        if len(files) > 1:
            size = sum(each.size for each in files)
            check_bytes(file.name, size, settings, "with the files before it, makes")
        return _content(file, notes)

    def sequence_files() -> Iterator[SequenceFile]:
        for source in sources:
            if isinstance(found := opened(source), Reading):
                raise InputError(
                    f"{source.name}: is a matrix, and only files of sequences can be combined. "
                    "Give it alone; for a table of classes, use --classes."
                )
            yield found

    found = opened(sources[0]) if len(sources) == 1 else read_family(sequence_files(), settings)
    content, summary, warnings = _finished(found, settings)
    about_files = (warning for file in files for warning in file.warnings)
    return Reading(content, (*summary, *notes), (*about_files, *warnings))


def read_frame(frame: Any, settings: ReadingSettings, name: str) -> Reading:
    """A DataFrame, an array or a sparse array."""
    found = frame_content(frame, settings, name)
    if isinstance(found, Reading):
        return found
    reading = _finished(_table_content(found, settings), settings)
    return reading._replace(warnings=(*found.warnings, *reading.warnings))


def _content(file: InputFile, notes: list[str]) -> SequenceFile | Reading:
    if file.kind in ("npy", "npz"):
        return read_npy(file) if file.kind == "npy" else read_npz(file)
    if file.head.lstrip()[:14].lower() == "%%matrixmarket":
        return read_matrix_market(file)
    if sequences := text_sequences(file):
        return sequences
    table = open_table(file, sheet=file.settings.sheet, usual_sheet="signatures")
    notes += table.notes
    try:
        return _table_content(table, file.settings)
    except InputError as error:  # the fault may lie in the choice of sheet or header
        raise InputError(" ".join([str(error), *table.notes])) from None


def _table_content(table: Table, settings: ReadingSettings) -> SequenceFile | Reading:
    if [tidy(cell) for cell in table.head[0].cells[:3]] == ["probe", "sequence", "virtual"]:
        raise InputError(
            f"{table.name}: is a panel, which does not say what its probes bind. "
            "Give the sequences or the matrix here, such as the file of --matrix-out."
        )
    if is_pangenome(table):
        return read_matrix(table, settings)
    if sequences := table_sequences(table):
        return sequences
    if not has_sequence_column(table):
        table = without_extras(table)
    return read_hits(table, settings) if is_hit_list(table) else read_matrix(table, settings)


def _finished(found: SequenceFile | Reading, settings: ReadingSettings) -> Reading:
    return found if isinstance(found, Reading) else read_family([found], settings)
