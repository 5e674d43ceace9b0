"""The table of probes, where they are looked into, replaced, locked or banned."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import panel as pn
import panel_material_ui as pmui

from probeselect.dashboard.results import parts
from probeselect.dashboard.results.evidence import probe_evidence
from probeselect.dashboard.results.table import (
    action,
    data_table,
    matching,
    search_box,
    shown,
    tick_box,
    with_short_names,
)
from probeselect.model.errors import InputError
from probeselect.model.labels import labels_of, short_names
from probeselect.model.selection import Selection
from probeselect.model.wording import counted
from probeselect.pipeline.follow_ups import handles_of
from probeselect.plots.tables import probe_rows

Resolve = Callable[[tuple[str, ...], tuple[str, ...]], Any]
PAGE_SIZE = 15


class ProbeTable(pn.viewable.Viewer):
    """The panel's probes, with boxes to lock or ban each.

    `locked` and `banned` are what the run was given. Without `on_resolve` it only shows.
    """

    def __init__(
        self,
        selection: Selection,
        locked: Sequence[str] = (),
        banned: Sequence[str] = (),
        on_resolve: Resolve | None = None,
        on_replace: Callable[[int], Any] | None = None,
    ) -> None:
        super().__init__()
        self._selection, self._on_resolve = selection, on_resolve
        self._on_replace, self._detail = on_replace, parts.stack()
        self._rows = with_short_names(probe_rows(selection), short_names(selection.panel.targets))
        # What each probe is locked or banned as: as it was given, or else what always finds it.
        self._keys = handles_of(selection).reset_index(drop=True)
        for column in self._rows.columns.intersection(["probe", "label"]):
            self._keys = self._keys.mask(self._rows[column].isin(locked), self._rows[column])
        self._found = self._rows.index
        self._virtual = selection.panel.probes["virtual"].to_numpy(bool)
        self._given = {"lock": set(locked), "ban": set(banned)}
        self._chosen = {
            "lock": self._chooser("Locked: must be in the panel", locked),
            "ban": self._chooser("Banned: must be left out", banned),
        }
        self._hint, self._count = parts.Message(align="center"), parts.Message()
        self._solve = parts.button(
            "Solve again", self._resolve, variant="contained", disabled=True, width=130
        )
        self._choices = parts.side_by_side(
            *self._chosen.values(), visible=bool(locked or banned), margin=(12, 0, 0, 0)
        )
        key = str(labels_of(self._rows).name)
        boxes = {"lock": tick_box("Lock", key), "ban": tick_box("Ban", key)}
        self.table = data_table(
            self._current(),
            page_size=PAGE_SIZE,
            text_width=150 if "source" in self._rows else 250,
            formatters={"evidence": action("Show"), **(boxes if on_resolve else {})},
            css_classes=["probe-table"],
        )
        self._explain()
        self.table.on_click(lambda event: self._clicked(event.column, event.row))
        for kind, chooser in self._chosen.items():
            chooser.param.watch(lambda event, kind=kind: self._changed(kind), "value")

    def __panel__(self) -> pn.Column:
        search = search_box("Search by probe, sequence or target", self.search)
        if self._on_resolve is None:
            return parts.stack(search, self._count, self._detail, self.table, margin=(10, 0))
        top = parts.side_by_side(search, self._hint, self._solve)
        return parts.stack(
            top, self._count, self._detail, self.table, self._choices, margin=(10, 0)
        )

    def search(self, query: str) -> None:
        """Keep the probes that mention the text, or that bind a target whose name holds it."""
        panel = self._selection.panel
        found = matching(self._rows.filter(["label", "probe", "sequence"]), query).to_numpy()
        targets = matching(pd.DataFrame({"name": panel.targets}), query).to_numpy()
        how = ""
        if query and targets.any() and not panel.genotypes:
            found = found | panel.cells()[0][targets].any(axis=0)
            how = f", with those that bind {counted(int(targets.sum()), 'matching target')}"
        self._found = self._rows.index[found]
        count = f"{len(self._found):,} of {counted(len(self._rows), 'probe')}{how}."
        self._count.say(count if query else "")
        self.table.param.update(value=shown(self._current()), page=1)

    def _chooser(self, label: str, given: Sequence[str]) -> pmui.MultiChoice:
        own = dict(
            zip(self._keys[~self._virtual], labels_of(self._rows)[~self._virtual], strict=True)
        )
        names = {own.get(key, key): key for key in (*given, *own)}
        return pmui.MultiChoice(
            label=label, options=names, value=list(given), sizing_mode="stretch_width", margin=0
        )

    def _current(self) -> pd.DataFrame:
        rows = self._rows.copy()
        rows.insert(0, "evidence", True)
        if self._on_resolve:
            for place, (kind, chooser) in enumerate(self._chosen.items()):
                ticked = self._keys.isin(chooser.value)
                rows.insert(place, kind, np.where(self._virtual, -1, ticked))
        return rows.loc[self._found]

    def show_evidence(self, row: int) -> None:
        """Show the probe in this row of the panel."""
        selection, message, actions = self._selection, parts.Message(), []
        if self._on_replace and not self._virtual[row]:
            replace = message.guarding(partial(self._on_replace, row))
            actions.append(parts.button("Replace this probe", replace, styles={"flex": "none"}))
        actions.append(parts.button("Close", self._detail.clear, variant="text"))
        found = probe_evidence(selection.panel, row, selection.sites, selection.settings, *actions)
        self._detail.objects = [found, message]

    def _clicked(self, kind: str, row: int) -> None:
        if kind in ("evidence", "label"):
            self.show_evidence(self.table.value.index[row])
        if kind not in self._chosen or self.table.value[kind].iloc[row] < 0:
            return
        name, chooser = self._keys[self.table.value.index[row]], self._chosen[kind]
        others = [other for other in chooser.value if other != name]
        chooser.value = others if name in chooser.value else [*others, name]

    def _changed(self, kind: str) -> None:
        other = self._chosen["ban" if kind == "lock" else "lock"]
        other.value = [name for name in other.value if name not in self._chosen[kind].value]
        self._choices.visible = True
        self._solve.disabled = all(
            set(self._chosen[k].value) == self._given[k] for k in self._given
        )
        self.table.value = shown(self._current())
        self._explain()

    def _explain(self) -> None:
        locked, banned = (chooser.value for chooser in self._chosen.values())
        lost = self._rows[self._keys.isin(banned)]
        marked = f"{len(locked):,} locked, {len(banned):,} banned."
        if essential := int(np.sum(lost.get("essential", 0))):
            self._hint.warn(
                f"{marked} Without {counted(essential, 'essential probe')}, "
                "some targets or pairs will get less than they do now."
            )
        elif locked or banned:
            self._hint.say(marked)
        else:
            self._hint.say(
                "Lock a probe to keep it, or ban one to do without it, then solve again. "
                "Click a heading to sort."
            )

    def _resolve(self) -> None:
        assert self._on_resolve is not None
        try:
            self._on_resolve(tuple(self._chosen["lock"].value), tuple(self._chosen["ban"].value))
        except InputError as error:
            self._hint.warn(error.message)
