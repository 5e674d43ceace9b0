"""The tables, the plot and the downloads of a decoding and of a simulation."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from probeselect.dashboard.controls import select
from probeselect.dashboard.results import parts
from probeselect.dashboard.results.downloads import Saver
from probeselect.dashboard.results.parts import Message, plot_pane
from probeselect.dashboard.results.table import data_table, searchable_table
from probeselect.dashboard.style import card, line, stack
from probeselect.dashboard.text import heading, markup, notice_html, paragraph
from probeselect.decoding.calls import Decoding
from probeselect.decoding.simulation import Simulation
from probeselect.formats.writers.exports import table_csv
from probeselect.pipeline.decoding import report_of
from probeselect.plots import plate
from probeselect.plots.accuracy import accuracy_plot
from probeselect.plots.signals import signal_plot

MOST_RANKED = 200
Download = tuple[str, str, Callable[[], bytes]]  # label, file name and content
_LISTS_OF_PROBES = ["unexpectedly_lit", "unexpectedly_dark", "differing"]
_PERCENTAGES = {
    "accuracy": "named_exactly_(%)",
    "low": "from",
    "high": "to",
    "tied": "tied_(%)",
    "sensitivity": "targets_found_(%)",
}


def calls_parts(decoding: Decoding, saver: Saver, dark: bool) -> list[Any]:
    samples, detail = decoding.samples, stack()
    choice = select("Sample", samples["sample"].tolist(), margin=(12, 0, 0, 0))

    def show(event: object = None) -> None:
        detail.objects = _sample_parts(decoding, choice.value)

    choice.param.watch(show, "value")
    show()
    tables = {"calls": decoding.calls, "samples": samples, "explanations": decoding.explanations}
    report = ("Download the plate", "calls.html", partial(report_of, decoding))
    plot = []
    if decoding.cut:
        plot = [
            heading("Signals", 3),
            paragraph(decoding.cut.sentence(), "muted"),
            plot_pane(signal_plot(decoding.signals, decoding.cut, dark=dark), "signal-plot"),
        ]
    return [
        heading(decoding.verdict()),
        *findings(decoding.notes, decoding.warnings),
        parts.markup(f"<style>{plate.PLATE_STYLE}</style>{plate.plate_html(samples)}"),
        paragraph(plate.CAPTION[1], "muted small"),
        *downloads(tables | {"signals": decoding.signals}, saver, report),
        *plot,
        *searchable_table(samples[["sample", "status", "kind", "note"]], "Search the samples"),
        choice,
        detail,
    ]


def calls_view(decoding: Decoding, dark: bool) -> Any:
    """The result of a run that decoded signals."""
    saver = Saver()
    return card(*calls_parts(decoding, saver, dark), saver)


def accuracy_parts(simulation: Simulation, saver: Saver, dark: bool) -> list[Any]:
    accuracy, confusions = simulation.accuracy, simulation.confusions
    shares = (100 * accuracy[list(_PERCENTAGES)]).round(1).rename(columns=_PERCENTAGES)
    shares.insert(0, "mixture_of", accuracy["size"])
    mistakes = data_table(confusions, text_width=180) if len(confusions) else paragraph("None.")
    return [
        *findings(simulation.notes, simulation.warnings),
        paragraph(simulation.sentences()[0]),
        plot_pane(accuracy_plot(accuracy, dark=dark), "accuracy-plot"),
        line(
            stack(heading("By size of sample", 3), data_table(shares)),
            stack(heading("The commonest mistakes", 3), mistakes),
            gap=24,
            align="start",
        ),
        *downloads({"accuracy": accuracy, "confusions": confusions}, saver),
    ]


def _sample_parts(decoding: Decoding, sample: str) -> list[Any]:
    calls, explanations = (
        table[table["sample"] == sample].drop(columns=["sample", "status"], errors="ignore")
        for table in (decoding.calls, decoding.explanations)
    )
    ranked = calls.head(MOST_RANKED).round(3).reset_index(drop=True)
    explanations = explanations.assign(targets=explanations["targets"].replace("", "nothing"))
    explanations = explanations.drop(columns="rank").round(3).reset_index(drop=True)
    if "label" in (signals := decoding.signals):
        labels = dict(zip(signals["probe"], signals["label"], strict=True))
        for column in explanations.columns.intersection(_LISTS_OF_PROBES):
            lists = explanations[column].str.split("; ")
            explanations[column] = ["; ".join(labels.get(n, n) for n in each) for each in lists]
    return [
        heading("Targets, the most likely first", 3),
        data_table(ranked, page_size=5),
        heading("The best explanations, and the probes that disagree with them", 3),
        data_table(explanations, page_size=5),
    ]


def findings(notes: tuple[str, ...], warnings: tuple[str, ...]) -> list[Any]:
    said = [paragraph(". ".join(note.rstrip(".") for note in notes) + ".", "muted")] * bool(notes)
    return said + [markup(notice_html("warning", warnings))] * bool(warnings)


def downloads(tables: dict[str, pd.DataFrame], saver: Saver, *others: Download) -> list[Any]:
    message = Message()
    buttons = [
        saver.button(f"Download {name}", f"{name}.csv", partial(table_csv, table), message)
        for name, table in tables.items()
    ]
    return [line(*buttons, *(saver.button(*other, message) for other in others)), message]
