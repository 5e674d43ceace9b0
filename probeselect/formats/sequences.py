"""Files of sequences."""

import io
from collections.abc import Iterator

from Bio.SeqIO.FastaIO import SimpleFastaParser

from probeselect.formats.reading import read_text
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.source import Source


def stream_records(source: Source, settings: ReadingSettings) -> Iterator[tuple[str, bytes]]:
    """Each record's name and its upper-case DNA."""
    for header, letters in SimpleFastaParser(io.StringIO(read_text(source))):
        yield header.partition(" ")[0], letters.upper().replace("U", "T").encode()
