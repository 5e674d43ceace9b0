"""One sweep or comparison, drawn as its panels arrive."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable
from typing import Any

import pandas as pd
import panel as pn
import panel_material_ui as pmui
from holoviews.streams import Selection1D

from probeselect.dashboard.explore.table import PanelTable
from probeselect.dashboard.results import parts
from probeselect.dashboard.results.downloads import Saver
from probeselect.dashboard.wording import by_label
from probeselect.formats.writers.exports import table_csv
from probeselect.model.errors import InputError
from probeselect.model.methods import METHODS
from probeselect.model.options import worded_table
from probeselect.model.selection import Selection
from probeselect.model.wording import counted
from probeselect.pipeline import studies
from probeselect.plots.studies import comparison_plot, panel_layer, sweep_plot
from probeselect.plots.tables import without_blank_columns
from probeselect.runs.records import Run
from probeselect.runs.workspace import Workspace

OpenRun = Callable[[str, int], Any]
POLL_MS = 400
REDRAW_SECONDS = 2.0


class StudyView(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace, run_id: str, *, dark: bool, open_run: OpenRun) -> None:
        super().__init__()
        self._workspace, self._run_id, self._dark = workspace, run_id, dark
        self._open_run, self._job = open_run, workspace.job(run_id)
        self._points: list[studies.Point] = []
        self._last_event, self._stage, self._next_redraw = 0, "Starting", 0.0
        self._ended = self._loading = False
        self._status, self._fits = parts.Message(), parts.Message()
        self._bar = pmui.LinearProgress(value=0, variant="determinate", width=220, align="center")
        self._stop = parts.button("Stop", self._request_stop)
        self._running = parts.side_by_side(
            self._bar, self._stop, sizing_mode="fixed", width=330, align="center", visible=False
        )
        self._budget = pmui.TextInput(
            label="Budget (probes)",
            helper_text="The most that you can order",
            size="small",
            width=240,
            margin=0,
        )
        self._budget.param.watch(lambda event: self._draw_plot(), "value_input")
        self._best: int | None = None
        self._open_best = parts.button(
            "Open this panel", self._show_best, visible=False, align="start"
        )
        self._budget_row = parts.side_by_side(
            self._budget, self._fits, self._open_best, margin=(14, 0, 0, 0), visible=False
        )
        self._plot = parts.stack()
        self._table = PanelTable(
            sizing_mode="stretch_width",
            margin=(10, 0, 0, 0),
            styles={"max-height": "620px", "overflow": "auto"},
        )
        self._table.on_msg(lambda event: self._open_run(run_id, int(event.data["key"])))
        self._saver, self._refusal = Saver(), parts.Message()
        self._download = self._saver.button(
            "Download the table",
            f"{self._job.kind}.csv",
            lambda: table_csv(self._whole_table()),
            self._refusal,
            visible=False,
            align="center",
        )
        self._poll = pn.state.add_periodic_callback(self._refresh, POLL_MS, start=False)
        pn.state.onload(self._poll.start)

    def __panel__(self) -> pn.Column:
        status = parts.side_by_side(self._status, self._running, self._download, self._saver)
        return parts.stack(status, self._refusal, self._plot, self._budget_row, self._table)

    async def _refresh(self) -> None:
        if self._ended or self._loading:
            return
        try:
            run = self._workspace.get(self._run_id)
            for event in self._workspace.progress(self._run_id, self._last_event):
                self._last_event, self._stage = event.number, event.progress.stage
            if not run.active:
                self._end()
            if not run.active or time.monotonic() >= self._next_redraw:
                await self._load_points()
        except InputError as error:
            self._end()
            self._status.warn(error.message)
        else:
            self._show_state(run)

    def _end(self) -> None:
        self._ended, self._running.visible = True, False
        self._poll.stop()

    async def _load_points(self) -> None:
        """Show the points solved so far.

        Reading stored panels may be slow, so it leaves the server's loop and is spaced out.
        """
        started, self._loading = time.monotonic(), True
        try:
            points = await asyncio.to_thread(self._workspace.points, self._run_id)
        finally:
            self._loading = False
        if _sizes(points) != _sizes(self._points):
            self._points = points
            self._draw_plot()
            self._draw_table()
            self._download.visible = True
        spent = time.monotonic() - started
        self._next_redraw = time.monotonic() + max(REDRAW_SECONDS, 4 * spent)

    def _show_state(self, run: Run) -> None:
        done, asked = len(self._points), len(self._job.points)
        self._running.visible, self._bar.value = run.active, round(100 * done / asked)
        self._stop.param.update(disabled=run.stopping, visible=run.owner == self._workspace.user)
        solved = f"{done:,} of {counted(asked, 'panel')}"
        what = "point" if self._job.kind == "sweep" else "bar"
        hint = f" Click a {what} to open its panel." if self._plot.objects else ""
        if run.state == "queued":
            self._status.say(f"Waiting to start: number {run.place} in line.")
        elif run.active:
            self._status.say("Stopping…" if run.stopping else f"{self._stage}…")
        elif run.error:
            self._status.warn(f"{run.error} {solved} solved.{hint}")
        else:
            ending = "Stopped after" if run.state == "stopped" else "Solved"
            self._status.say(f"{ending} {solved}.{hint}")

    def _request_stop(self) -> None:
        try:
            self._workspace.stop(self._run_id)
        except InputError as error:
            self._status.warn(error.message)

    def _draw_plot(self) -> None:
        table = worded_table(studies.study_table(self._points), by_label)
        if table["size"].isna().all():
            return
        if self._job.kind == "sweep":
            plot = sweep_plot(table, self._apply_budget(), dark=self._dark)
        else:
            plot = comparison_plot(table, dark=self._dark)
        layer = panel_layer(plot)
        places = layer.dimension_values("point")
        self._clicks = Selection1D(source=layer)  # HoloViews holds it only weakly
        self._clicks.add_subscriber(
            lambda index: self._open(int(places[index[0]])) if index else None
        )
        self._plot.param.update(
            objects=[parts.plot_pane(plot, f"{self._job.kind}-plot")],
            min_height=plot.opts.get().kwargs["height"],  # so that a redraw moves nothing below
        )

    def _apply_budget(self) -> int | None:
        typed = self._budget.value_input.replace(",", "").strip()
        budget = int(typed) if typed.isdecimal() and len(typed) < 10 else None
        best = None if budget is None else studies.strongest_within(self._points, budget)
        self._best = next((i for i, (_, found) in enumerate(self._points) if found is best), None)
        self._budget_row.visible, self._open_best.visible = True, best is not None
        self._budget.error_state = bool(typed) and budget is None
        if best is not None:
            self._fits.say(
                f"The strongest setting that fits is coverage {best.settings.coverage} and "
                f"separation {best.settings.separation}, with {counted(best.size, 'probe')}."
                + " Some targets or pairs fall short of it."
                * best.verification.has_shortfalls
            )
        elif budget is not None:
            smallest = min(size for size in _sizes(self._points) if size is not None)
            self._fits.warn(f"None of these fits: the smallest has {counted(smallest, 'probe')}.")
        else:
            self._fits.warn("A budget is a whole number of probes." if typed else "")
        return budget

    def _whole_table(self) -> pd.DataFrame:
        tabulate = studies.study_table if self._job.kind == "sweep" else studies.comparison_table
        return tabulate(self._points)

    def _draw_table(self) -> None:
        rows = self._whole_table()
        if self._job.kind == "sweep":
            rows = rows.drop(columns="method")
        else:
            rows = rows.drop(columns=["coverage", "separation", "short_targets", "short_pairs"])
            rows["description"] = [METHODS[name].summary for name in rows["method"]]
        places = [self._job.points.index(settings) for settings, _ in self._points]
        self._table.show(worded_table(without_blank_columns(rows), by_label), places)

    def _show_best(self) -> None:
        if self._best is not None:
            self._open(self._best)

    def _open(self, row: int) -> None:
        """Open the panel in a row.

        Points may finish out of order, so a row's number is not its place in the job.
        """
        self._open_run(self._run_id, self._job.points.index(self._points[row][0]))


def _sizes(points: list[studies.Point]) -> list[int | None]:
    return [found.size if isinstance(found, Selection) else None for _, found in points]
