"""How well pairs are told apart, and by which probes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui

from probeselect.dashboard.results import parts
from probeselect.dashboard.results.evidence import shortfall_evidence
from probeselect.dashboard.results.table import action, data_table, with_short_names
from probeselect.model.labels import short_names
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.model.wording import counted
from probeselect.plots import captions
from probeselect.plots.margins import separation_plot
from probeselect.plots.tables import separating_rows


class PairView(pn.viewable.Viewer):
    """The separation of all pairs, and the probes that tell one pair apart.

    It opens on the weakest pair.
    """

    def __init__(
        self, selection: Selection, dark: bool, rerun: Callable[[Settings], Any] | None = None
    ) -> None:
        super().__init__()
        self._selection, self._dark, self._rerun = selection, dark, rerun
        self._short = short_names(selection.panel.targets)
        self._why = parts.stack()
        self._weakest = selection.verification.weakest_pairs
        names = selection.panel.targets
        self._place = {name: place for place, name in enumerate(names)}
        pair = self._weakest.iloc[0, :2] if len(self._weakest) else names[:2]
        self.first, self.second = (
            target_picker(label, names, name)
            for label, name in zip(("First target", "Second target"), pair, strict=True)
        )
        self.answer, self._probes = parts.Message(), parts.stack(css_classes=["pair-probes"])
        for picker in (self.first, self.second):
            picker.param.watch(lambda event: self._compare(), "value")
        self._compare()

    def __panel__(self) -> pn.Column:
        selection = self._selection
        picker = [
            parts.heading("Compare two targets", "Type part of a name to find a target."),
            parts.side_by_side(self.first, self.second, margin=(6, 0)),
            self.answer,
            self._probes,
        ]
        if not selection.verification.pairs:
            return parts.stack(*picker)
        weakest = data_table(
            with_short_names(self._weakest, self._short).assign(probes=True),
            page_size=8,
            text_width=170,
            formatters={"probes": action("Show")},
        )
        weakest.on_click(lambda event: self._show_pair(event.row), column="probes")
        return parts.stack(
            parts.heading(*captions.separation(selection)),
            parts.plot_pane(separation_plot(selection, dark=self._dark), "separation-plot"),
            parts.side_by_side(
                parts.stack(parts.heading(*captions.WEAKEST), weakest), parts.stack(*picker)
            ),
            self._why,
        )

    def _show_pair(self, row: int) -> None:
        first, second = self.first.value, self.second.value = self._weakest.iloc[row, :2]
        table = self._selection.verification.shortfalls
        short = table[(table["first"] == first) & (table["second"] == second)].to_dict("records")
        self._why.objects = [shortfall_evidence(self._selection, s, self._rerun) for s in short[:1]]

    def _compare(self) -> None:
        names, self._why.objects = (self.first.value, self.second.value), []
        if names[0] == names[1] or not all(name in self._place for name in names):
            self.answer.say("Pick two different targets.")
            self._probes.objects = []
            return
        first, second = (self._place[name] for name in names)
        rows = with_short_names(separating_rows(self._selection, first, second), self._short)
        probes = counted(len(rows), "probe") if len(rows) else "No probe"
        answer = f'{probes} {"tell" if len(rows) > 1 else "tells"} "{names[0]}" from "{names[1]}".'
        if (classes := self._selection.classes) and classes[first] == classes[second]:
            answer += f' Both are of class "{classes[first]}", so they need not be told apart.'
        self.answer.say(answer)
        self._probes.objects = [data_table(rows, page_size=6, text_width=220)] if len(rows) else []


def target_picker(label: str, names: tuple[str, ...], value: str | None) -> pmui.AutocompleteInput:
    return pmui.AutocompleteInput(
        label=label,
        options=list(names),
        value=value,
        case_sensitive=False,
        search_strategy="includes",
        min_characters=0 if len(names) <= 500 else 2,
        lazy_search=len(names) > 500,
        size="small",
        sizing_mode="stretch_width",
        margin=0,
    )
