"""The results of the runs that choose no panel: a check, and a matrix of candidates."""

from __future__ import annotations

from functools import partial
from typing import Any

import panel as pn

from probeselect.dashboard.controls import without_flags
from probeselect.dashboard.results.downloads import Saver
from probeselect.dashboard.results.parts import Message
from probeselect.dashboard.results.table import searchable_table
from probeselect.dashboard.style import card, line
from probeselect.dashboard.text import heading, markup, notice_html, paragraph
from probeselect.formats.writing import table_csv
from probeselect.model.errors import InputError
from probeselect.model.settings.server import MB
from probeselect.model.source import Source
from probeselect.pipeline.check import Check

LARGEST_DOWNLOAD = 150 * MB  # it travels as one message


def check_view(check: Check, verdict: str) -> pn.Column:
    content: list[Any] = [
        markup(notice_html("success" if check.passed else "error", verdict)),
        markup(notice_html("warning", map(without_flags, check.warnings))),
        paragraph(without_flags(" ".join(check.notes)), "muted"),
    ]
    shortfalls = check.verification.shortfalls
    if len(shortfalls):
        saver, message = Saver(), Message()
        render = partial(table_csv, shortfalls)
        download = saver.button("Shortfalls (CSV)", "shortfalls.csv", render, message)
        meaning = "A shortfall is avoidable if a probe outside the panel would help it."
        content += [
            line(heading("What the panel misses or confuses"), saver, download),
            paragraph(meaning, "muted"),
            message,
            *searchable_table(shortfalls, "Search shortfalls"),
        ]
    return card(*content)


def matrix_view(matrix: Source, verdict: str) -> pn.Column:
    def content() -> bytes:
        with matrix.open() as file:
            found = file.read(LARGEST_DOWNLOAD + 1)
        if len(found) > LARGEST_DOWNLOAD:
            raise InputError("too large for the browser. Write it with `probeselect candidates`.")
        return found

    saver, message = Saver(), Message()
    download = saver.button(
        "Download the matrix", matrix.name, content, message, variant="contained"
    )
    meaning = (
        "A compressed CSV with a row for each target and a column for each candidate: "
        "1 binds, 0 is clear, NA is unsure. It can be the input of another run."
    )
    return card(line(heading(verdict), saver, download), paragraph(meaning, "muted"), message)
