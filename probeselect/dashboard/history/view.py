"""The history page."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui

from probeselect.dashboard.controls import button
from probeselect.dashboard.history.comparison import comparison_rows
from probeselect.dashboard.history.table import RunTable
from probeselect.dashboard.style import card, line, stack
from probeselect.dashboard.text import Notice, heading, markup, paragraph, table_html
from probeselect.model.errors import InputError
from probeselect.model.settings.server import GB, MB
from probeselect.model.wording import counted
from probeselect.runs.records import Run
from probeselect.runs.workspace import Workspace

PAGE_ROWS, MOST_COMPARED = 25, 6
POLLS_A_REFRESH = 4


class HistoryView(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace, open_run: Callable[[str], None]) -> None:
        super().__init__()
        self._workspace, self._open_run = workspace, open_run
        self._ticked: list[str] = []
        self._rows, self._polls = PAGE_ROWS, 0
        self._summary, self._problem = markup(), Notice()
        self._search = pmui.TextInput(label="Search runs", size="small", width=260, margin=0)
        self._search.param.watch(lambda event: self.refresh(), "value_input")
        self._table = RunTable(sizing_mode="stretch_width", margin=0)
        self._table.on_msg(lambda event: self._attempt(lambda: self._act(event.data)))
        self._empty = paragraph("No runs here yet. Start one under “New panel”.", "muted")
        self._more = button("Show more", self._show_more, variant="text")
        self._comparison = card(visible=False)
        self._dialog = pmui.Dialog(close_on_click=True, width_option="sm", title_variant="h6")
        self._view = stack(
            line(self._summary, self._search),
            self._problem,
            card(self._table, self._empty, self._more, styles={"padding": "12px 20px"}),
            self._comparison,
            self._dialog,
            gap=16,
        )
        self.refresh()

    def __panel__(self) -> pn.Column:
        return self._view

    def poll(self) -> None:
        self._polls += 1
        if self._polls % POLLS_A_REFRESH == 0:
            self.refresh()

    def refresh(self) -> None:
        runs, sought = self._workspace.list(), (self._search.value_input or "").casefold()
        found = [run for run in runs if sought in f"{run.name} {run.owner} {run.state}".casefold()]
        if gone := set(self._ticked) - {run.id for run in runs}:
            self._ticked = [run_id for run_id in self._ticked if run_id not in gone]
            self._compare()
        self._table.show(found[: self._rows], self._workspace.user, self._ticked)
        self._table.visible, self._empty.visible = bool(found), not found
        self._more.visible = len(found) > self._rows
        quota = self._workspace.settings.quota_gb
        used = f"{self._workspace.used_bytes() / MB:,.1f} MB"
        used += f" of {quota * GB / MB:,.0f} MB" if quota else ""
        self._summary.object = (
            f'<h1>History</h1><p class="muted">{counted(len(runs), "run")}; {used} in use. '
            "Tick two or more panels to compare them.</p>"
        )

    def _show_more(self, event: object) -> None:
        self._rows += PAGE_ROWS
        self.refresh()

    def _attempt(self, act: Callable[[], None]) -> None:
        self._problem.clear()
        self._dialog.open = False
        try:
            act()
        except InputError as refusal:
            self._problem.show(refusal.message)
        self.refresh()

    def _act(self, message: dict[str, str]) -> None:
        workspace = self._workspace
        run = workspace.get(message["key"])
        match message["action"]:
            case "open":
                self._open_run(run.id)
            case "rerun":
                self._open_run(workspace.rerun(run.id))
            case "share":
                workspace.share(run.id, not run.shared)
            case "rename":
                self._ask_name(run)
            case "delete":
                warning = paragraph(f"“{run.name}” and its result will be gone for good.")
                self._ask("Delete", warning, lambda: workspace.delete(run.id), color="error")
            case "tick":
                others = [run_id for run_id in self._ticked if run_id != run.id]
                self._ticked = (others + [run.id] * bool(message["checked"]))[-MOST_COMPARED:]
                self._compare()

    def _ask_name(self, run: Run) -> None:
        name = pmui.TextInput(
            label="Name", value=run.name, margin=(8, 0, 0, 0), sizing_mode="stretch_width"
        )

        def rename() -> None:
            self._workspace.rename(run.id, name.value_input)

        name.param.watch(lambda event: self._attempt(rename), "enter_pressed")
        self._ask("Rename", name, rename)

    def _ask(self, verb: str, content: Any, act: Callable[[], None], **look: str) -> None:
        cancel = button("Cancel", lambda event: self._dialog.param.update(open=False))
        confirm = button(verb, lambda event: self._attempt(act), variant="contained", **look)
        body = stack(content, line(pn.HSpacer(), cancel, confirm), gap=20, min_width=440)
        self._dialog.param.update(title=f"{verb} this run", objects=[body], open=True)

    def _compare(self) -> None:
        self._comparison.visible = len(self._ticked) > 1
        if self._comparison.visible:
            names = [self._workspace.get(run_id).name for run_id in self._ticked]
            rows = comparison_rows([self._workspace.selection(run_id) for run_id in self._ticked])
            table = markup(table_html(["", *names], rows))
            self._comparison.objects = [heading("Side by side"), table]
