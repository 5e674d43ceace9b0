"""One result: the verdict first, then a tab for each thing that a user comes to do."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import panel as pn

from probeselect.dashboard.results import parts
from probeselect.dashboard.results.downloads import Downloads
from probeselect.dashboard.results.overview import overview_tab
from probeselect.dashboard.results.probes import ProbeTable
from probeselect.dashboard.results.quality import quality_tab
from probeselect.dashboard.results.table import titled_table
from probeselect.dashboard.wording import in_page_words
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.pipeline.follow_ups import held_to, replacing
from probeselect.pipeline.inputs import Inputs
from probeselect.plots import captions, tables
from probeselect.plots.chemistry import melting_plot
from probeselect.plots.summary import headline_html

if TYPE_CHECKING:
    from probeselect.runs.job import Job


class ResultsView(pn.viewable.Viewer):
    """The verdict and the tabs of one result.

    With a `job`, `submit` starts the runs that follow from this one.

    `extra_tabs` are pairs of a title and a function that builds the tab. `extra_sections` has such
    pairs for the ends of "Overview" and "Quality".
    """

    def __init__(
        self,
        selection: Selection,
        *,
        job: Job | None = None,
        dark: bool = False,
        submit: Callable[[Inputs, Settings], Any] | None = None,
        extra_tabs: Sequence[parts.Tab] = (),
        extra_sections: Mapping[str, Sequence[parts.Tab]] | None = None,
    ) -> None:
        super().__init__()
        self._selection, self._dark, self._submit = selection, dark, submit
        self._inputs = replace(job.inputs, start=()) if job else Inputs(())
        downloads, message = Downloads(selection, job.inputs if job else None), parts.Message()
        more = extra_sections or {}
        resize, rerun = (self._resize, self._rerun) if job and submit else (None, None)
        self.tabs = parts.lazy_tabs(
            [
                (
                    "Overview",
                    lambda: overview_tab(selection, dark, resize, more.get("Overview", ())),
                ),
                ("Probes", self._probes),
                ("Quality", lambda: quality_tab(selection, dark, rerun, more.get("Quality", ()))),
                ("Downloads", downloads.tab),
                *extra_tabs,
            ]
        )
        worded = in_page_words(selection)
        top = parts.side_by_side(
            parts.markup(headline_html(worded)), downloads.main_button(message)
        )
        self._layout = parts.stack(top, message, self.tabs, downloads.saver)

    def __panel__(self) -> pn.Column:
        return self._layout

    def _probes(self) -> pn.Column:
        selection, inputs = self._selection, self._inputs
        acts = (self._solve_again, self._replace) if self._submit else (None, None)
        known = tables.has_values(selection, "tm") or tables.has_values(selection, "position")
        sections = [("Melting temperatures, overlaps and filters", self._chemistry)] * known
        table = ProbeTable(selection, inputs.locked, inputs.banned, *acts)
        return parts.stack(table, parts.lazy_folds(sections))

    def _chemistry(self) -> pn.Column:
        selection, content = self._selection, []
        if tables.has_values(selection, "tm"):
            pane = parts.plot_pane(melting_plot(selection, dark=self._dark), "tm-plot")
            content = [parts.heading(*captions.MELTING), pane]
        return parts.stack(
            *content,
            *titled_table(captions.OVERLAPS, tables.overlap_rows(selection)),
            *titled_table(captions.FILTERS, tables.filter_rows(selection)),
        )

    def _solve_again(self, locked: tuple[str, ...], banned: tuple[str, ...]) -> None:
        self._start(replace(self._inputs, locked=locked, banned=banned), self._selection.settings)

    def _replace(self, row: int) -> None:
        self._start(replacing(self._inputs, self._selection, row), self._selection.settings)

    def _resize(self, probes: int) -> None:
        self._start(*held_to(self._inputs, self._selection.settings, probes))

    def _rerun(self, settings: Settings) -> None:
        self._start(self._inputs, settings)

    def _start(self, inputs: Inputs, settings: Settings) -> None:
        assert self._submit
        self._submit(inputs, settings)
