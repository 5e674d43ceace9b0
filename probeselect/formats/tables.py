"""Any table, as rows of text."""

import csv

from probeselect.formats.reading import read_text
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.source import Source


def read_table(source: Source, settings: ReadingSettings) -> list[list[str]]:
    """A small table as rows of one length, the header first if it has one."""
    lines = read_text(source).splitlines()
    return [row for row in csv.reader(lines, delimiter="\t" if "\t" in lines[0] else ",") if row]
