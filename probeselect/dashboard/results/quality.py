"""How good the panel is: what falls short and why, its weakest pairs, and its coverage."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn

from probeselect.dashboard.results import parts
from probeselect.dashboard.results.evidence import shortfall_evidence
from probeselect.dashboard.results.pairs import PairView
from probeselect.dashboard.results.table import searchable_table, titled_table
from probeselect.model.labels import short_names
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.plots import captions, tables
from probeselect.plots.margins import coverage_plot

Rerun = Callable[[Settings], Any]


def quality_tab(
    selection: Selection, dark: bool, rerun: Rerun | None, more: Sequence[parts.Tab]
) -> pn.Column:
    """Shortfalls are in view. With none, the separation of pairs is."""
    sections: list[parts.Tab] = [("Coverage", lambda: _coverage(selection, dark)), *more]
    if len(selection.panel.targets) > 1:
        sections.insert(0, ("Separation", lambda: PairView(selection, dark, rerun)))
    content: list[Any] = [parts.heading(*captions.shortfalls(selection))]
    if not selection.verification.has_shortfalls:
        return parts.stack(*content, parts.lazy_folds(sections, opened=1))
    detail, shortfalls = parts.stack(), selection.verification.shortfalls

    def explain(row: int) -> None:
        detail.objects = [shortfall_evidence(selection, shortfalls.iloc[row].to_dict(), rerun)]

    return parts.stack(
        *content,
        detail,
        *searchable_table(
            tables.shortfall_rows(selection),
            "Search shortfalls",
            page_size=6,
            short=short_names(selection.panel.targets),
            button=("Why?", explain),
        ),
        *titled_table(captions.CAUSES, tables.cause_rows(selection)),
        *titled_table(captions.INSEPARABLE, selection.inseparable),
        parts.lazy_folds(sections),
    )


def _coverage(selection: Selection, dark: bool) -> pn.Column:
    short = short_names(selection.panel.targets)
    targets = searchable_table(tables.target_rows(selection), "Search targets", 8, short=short)
    return parts.stack(
        parts.heading(*captions.coverage(selection)),
        parts.side_by_side(
            parts.plot_pane(coverage_plot(selection, dark=dark), "coverage-plot"),
            parts.stack(*targets, max_width=420),
        ),
    )
