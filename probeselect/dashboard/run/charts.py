"""The two charts of a run's course."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import AdaptiveTicker, ColumnDataSource, Legend
from bokeh.plotting import figure

from probeselect.dashboard.run.progress_series import ProgressSeries, thinned
from probeselect.dashboard.style import line, stack
from probeselect.dashboard.text import heading
from probeselect.plots.theme import BLUE, GREEN, ORANGE, style_figure

HEIGHT = 300
TIME_STEP = 1.1  # a repaint is dear, so time alone moves a chart only when it has grown by this


class _Chart:
    """Two curves. They are drawn once and then fed, which costs far less than drawing anew.

    They are plain Bokeh: every page waits while one is built, and HoloViews takes far longer.
    """

    def __init__(self, title: str, x: str, y: str, curves: dict[str, str], dark: bool) -> None:
        self.figure = figure(
            height=HEIGHT,
            sizing_mode="stretch_width",
            x_range=(0, 1),
            y_range=(0, 1),
            x_axis_label=x,
            y_axis_label=y,
            tools=[],
            toolbar_location=None,
        )
        items = []
        for (label, colour), dash in zip(curves.items(), ("solid", "dashed"), strict=True):
            source = ColumnDataSource({x: [], y: []})
            curve = self.figure.line(x, y, source=source, color=colour, width=2.5, line_dash=dash)
            items.append((label, [curve]))
        self.figure.add_layout(Legend(items=items, orientation="horizontal"), "above")
        style_figure(self.figure, dark)
        self._pane = pn.pane.Bokeh(self.figure, margin=0, sizing_mode="stretch_width")
        self.view = stack(heading(title, 3), self._pane, gap=4, styles={"flex": "1 1 0"})
        self._shown: Any = None

    def feed(self, rows: list, x: tuple[float, float], y: tuple[float, float]) -> None:
        if (rows, x, y) == self._shown:
            return
        self._shown = rows, x, y
        columns = np.array(rows or [(0, 0, 0)], float).T  # without a point, the legend is blank
        # Sent by Bokeh, these changes could overtake Panel's message that puts up the chart.
        with pn.io.hold():
            for curve, values in zip(self.figure.renderers, columns[1:], strict=True):
                curve.data_source.data = {curve.glyph.x: columns[0], curve.glyph.y: values}
            self.figure.x_range.update(start=x[0], end=x[1])
            self.figure.y_range.update(start=y[0], end=y[1])
        pn.io.push_notebook(self._pane)


class CourseCharts(pn.viewable.Viewer):
    def __init__(self, dark: bool) -> None:
        super().__init__()
        self._shares = _Chart(
            "First, probes are added until every demand is met",
            "Probes in the panel",
            "Share (%)",
            {"Targets covered": BLUE, "Pairs told apart": ORANGE},
            dark,
        )
        self._sizes = _Chart(
            "Then the panel shrinks toward the lower bound",
            "Seconds",
            "Probes",
            {"Best panel": BLUE, "Lower bound: no panel can be smaller": GREEN},
            dark,
        )
        for axis in (self._shares.figure.xaxis, self._sizes.figure.yaxis):
            axis.ticker = AdaptiveTicker(min_interval=1)
        self._view = line(self._shares.view, self._sizes.view, gap=24, align="flex-start")

    def __panel__(self) -> pn.Row:
        return self._view

    def draw(self, series: ProgressSeries, seconds: float) -> None:
        shares = thinned(series.shares)
        self._shares.feed(shares, (0, max(shares[-1][0] if shares else 10, 1)), (0, 103))
        if not series.sizes:
            self._sizes.feed([], (0, 10), (0, 10))
            return
        sizes = thinned(series.sizes)
        span = max(seconds - sizes[0][0], 0.01)
        seconds = sizes[0][0] + TIME_STEP ** math.floor(math.log(span, TIME_STEP))
        ends = [row[0] for row in sizes[1:]] + [max(seconds, sizes[-1][0] + 0.01)]
        steps = [
            (at, *row[1:]) for row, end in zip(sizes, ends, strict=True) for at in (row[0], end)
        ]
        # An early bound can be far too weak to be worth the room.
        low, high = sizes[-1][1] if math.isnan(sizes[-1][2]) else sizes[-1][2], sizes[0][1]
        room = max(1, (high - low) / 8)
        self._sizes.feed(steps, (sizes[0][0], ends[-1]), (max(0, low - room), high + room))
