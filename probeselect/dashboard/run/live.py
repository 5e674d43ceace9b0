"""A run at work."""

from __future__ import annotations

import panel as pn

from probeselect.dashboard.run.charts import CourseCharts
from probeselect.dashboard.run.progress_bar import ProgressBar
from probeselect.dashboard.run.progress_series import ProgressSeries
from probeselect.dashboard.run.status import duration
from probeselect.dashboard.run.time_left import TimeLeft, time_left_words
from probeselect.dashboard.style import card, stack
from probeselect.dashboard.text import figures_html, markup, paragraph
from probeselect.dashboard.wording import by_label
from probeselect.runs.awake import starting_seconds
from probeselect.runs.records import Run
from probeselect.runs.workspace import Workspace

_MET = (
    "Where even all the candidates together fall short, a target or pair counts here once the "
    "panel does as well as they do. The result lists these as shortfalls."
)


class LiveView(pn.viewable.Viewer):
    """The stage, and for a selection its figures and charts. `update` brings it up to date."""

    def __init__(self, workspace: Workspace, run: Run, dark: bool) -> None:
        super().__init__()
        self._workspace, self._series = workspace, ProgressSeries()
        self._bar = ProgressBar(margin=0, sizing_mode="stretch_width")
        self._dark, self._is_selection = dark, run.kind == "select"
        self._time = TimeLeft(workspace.job(run.id).settings) if self._is_selection else None
        self._figures = markup(visible=False)
        self._charts: CourseCharts | None = None
        self._course = stack(visible=False)
        if run.active:
            self._view = card(self._bar, self._figures, self._course, gap=16)
        else:
            self._view = stack(self._figures, self._course, margin=(18, 0))
        self.update(run)

    def __panel__(self) -> pn.Column:
        return self._view

    def update(self, run: Run) -> None:
        series = self._series
        events = [] if run.place else self._workspace.progress(run.id, series.last)
        series.add(events)
        share, left = series.latest.fraction, None
        if self._time and not run.place:
            for event in events:
                self._time.add(event)
            share, left = self._time.estimate(run.seconds)
        self._bar.param.update(
            stage=by_label(_stage(run, series)),
            clock="" if run.place else duration(run.seconds or starting_seconds(run.started)),
            left="" if run.stopping else time_left_words(left),
            percent=-1 if share is None else round(100 * min(max(share, 0), 1)),
        )
        if self._is_selection and not run.place:
            self._figures.param.update(object=figures_html(series.figures()), visible=True)
            if series.shares or series.sizes:
                self._draw(run.seconds)

    def _draw(self, seconds: float) -> None:
        """The charts are built once there is a point to draw."""
        self._charts = self._charts or CourseCharts(self._dark)
        self._charts.draw(self._series, seconds)
        if not self._course.objects:
            objects = [self._charts, paragraph(_MET, "muted small")]
            self._course.param.update(objects=objects, visible=True)


def _stage(run: Run, series: ProgressSeries) -> str:
    if run.place == 1:
        return "Next in line"
    if run.place:
        return f"Number {run.place} in line. You can close this page: the run starts by itself."
    return "Stopping" if run.stopping else series.latest.stage
