"""The results of the runs that choose no panel: a check, and a matrix of candidates."""

from __future__ import annotations

from functools import partial
from typing import Any

import panel as pn

from probeselect.dashboard.results import parts
from probeselect.dashboard.results.downloads import Saver
from probeselect.dashboard.results.evidence import probe_evidence
from probeselect.dashboard.results.table import searchable_table
from probeselect.dashboard.style import card, line
from probeselect.dashboard.text import heading, markup, notice_html, paragraph
from probeselect.dashboard.wording import by_label
from probeselect.formats.writers.exports import matrix_csv, table_csv
from probeselect.model.errors import InputError
from probeselect.model.evidence import evidence_sentences
from probeselect.model.labels import short_names
from probeselect.model.settings import Settings
from probeselect.model.settings.server import MB
from probeselect.model.user_file import UserFile
from probeselect.pipeline.check import Check
from probeselect.plots.summary import notes_html
from probeselect.plots.tables import without_blank_columns

LARGEST_DOWNLOAD = 150 * MB  # it travels as one message


def check_view(check: Check, settings: Settings) -> pn.Column:
    saver, message = Saver(), parts.Message()
    shortfalls, short = check.verification.shortfalls, short_names(check.panel.targets)
    files = [("Panel matrix (CSV)", "matrix.csv", partial(matrix_csv, check.panel))]
    if len(shortfalls):
        files.append(("Shortfalls (CSV)", "shortfalls.csv", partial(table_csv, shortfalls)))
    if check.sites is not None:
        files.append(("Sites (CSV)", "sites.csv", partial(table_csv, check.sites)))
    evidence = evidence_sentences(check.panel.probes, check.window)
    content: list[Any] = [
        markup(notice_html("success" if check.passed else "error", check.verdict)),
        *([paragraph(" ".join(evidence))] if evidence else []),
        markup(notice_html("warning", check.warnings)),
        parts.markup(notes_html([*map(by_label, check.notes)])),
        line(*(saver.button(*file, message) for file in files), saver),
        message,
    ]
    if len(shortfalls):
        rows = without_blank_columns(shortfalls)
        content += [
            heading("What the panel misses or confuses"),
            paragraph(
                "A shortfall is avoidable if a probe outside the panel would help it.", "muted"
            ),
            *searchable_table(rows, "Search shortfalls", short=short),
        ]
    probes = check.panel.probes.drop(columns=["virtual", "targets"], errors="ignore")
    probes = without_blank_columns(probes[["label", *probes.columns.drop("label")]])
    detail = parts.stack()

    def show(row: int) -> None:
        detail.objects = [probe_evidence(check.panel, row, check.sites, settings)]

    table = searchable_table(probes, "Search probes", short=short, button=("Show", show))
    return card(*content, heading("The probes"), detail, *table)


def matrix_view(matrix: UserFile, verdict: str) -> pn.Column:
    def content() -> bytes:
        with matrix.open() as file:
            found = file.read(LARGEST_DOWNLOAD + 1)
        if len(found) > LARGEST_DOWNLOAD:
            raise InputError("too large for the browser. Write it with `probeselect candidates`.")
        return found

    saver, message = Saver(), parts.Message()
    download = saver.button(
        "Download the matrix", matrix.name, content, message, variant="contained"
    )
    meaning = (
        "A compressed CSV with a row for each target and a column for each candidate: "
        "1 binds, 0 is clear, NA is unsure. It can be the input of another run."
    )
    return card(line(heading(verdict), saver, download), paragraph(meaning, "muted"), message)
