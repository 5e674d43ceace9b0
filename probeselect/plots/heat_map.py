"""The target x probe heat map, clustered on both axes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np
from bokeh import models

from probeselect.model.bits import Array
from probeselect.model.labels import labels_of, short_names
from probeselect.model.selection import Selection
from probeselect.plots import captions
from probeselect.plots.clustering import by_class, cluster_order
from probeselect.plots.theme import BLUE, GREY, LEGEND_STYLE, ORANGE, themed

MOST_ROWS = 300
MOST_CELLS = 1_000_000
MOST_TICKS, MOST_PROBE_TICKS = 40, 60
MOST_BANDS, MOST_SLANTED = 30, 30
LONGEST_TICK = 26
UNSURE = 101  # the other values of a cell are the percentage of the row's targets that bind
_CLEAR, _DOUBT = f"{GREY}22", f"{ORANGE}80"
_PALETTE = [_CLEAR, *(f"{BLUE}{round(55 + 2 * share):02x}" for share in range(1, 101)), _DOUBT]


class ColourKey(NamedTuple):
    palette: list[str]  # a colour for each value of a cell
    states: list[str]  # and what it means
    legend: dict[str, str]
    rows: str


class HeatMap:
    """The map of which probe binds which target.

    Clusters once, keeping each class together; then any stretch of targets can be drawn.
    """

    caption = captions.HEAT_MAP

    def __init__(self, selection: Selection) -> None:
        binds, clear = selection.panel.cells()
        order = np.ix_(*self._arrange(selection, binds))
        self._binds, self._unsure = binds[order], ~(binds | clear)[order]

    def _arrange(self, selection: Selection, pattern: Array) -> tuple[Array, Array]:
        """Order the targets and the probes by a pattern of booleans. Returns both orders."""
        rows, columns = cluster_order(pattern), cluster_order(pattern.T)
        self._classes: list[str] = []
        if selection.classes is not None:
            rows = by_class(rows, selection.classes)
            self._classes = [selection.classes[row] for row in rows]
        self.targets = [selection.panel.targets[row] for row in rows]
        self.probes = labels_of(selection.panel.probes).iloc[columns].tolist()
        self._labels, short = self.targets, short_names(self.targets)
        self._ticks = [short[name] for name in self.targets]
        if selection.classes is not None:
            self._labels = [f"{selection.panel.targets[r]} ({selection.classes[r]})" for r in rows]
        self.most_rows = int(np.clip(MOST_CELLS // max(1, len(columns)), 20, MOST_ROWS))
        return rows, columns

    def _key(self, merged: int) -> ColourKey:
        some = [f"binds {share}% of them" for share in range(1, 100)]
        if merged == 1:
            legend = {"Binds": BLUE, "Clear": _CLEAR, "Unsure": _DOUBT}
            return ColourKey(_PALETTE, ["clear", *some, "binds", "unsure"], legend, "Targets")
        states = ["binds none", *some, "binds all", "binds none; mostly unsure"]
        legend = {"Binds all": BLUE, "Binds some": _PALETTE[40], "Binds none": _CLEAR}
        legend["Mostly unsure"] = _DOUBT
        return ColourKey(_PALETTE, states, legend, f"Targets, {merged} to a row")

    def cells(self, start: int, stop: int) -> tuple[Array, list[str]]:
        """The image and the name of each row. Past `most_rows`, neighbours share a row."""
        firsts = np.arange(0, stop - start, self.targets_per_row(stop - start))
        sizes = np.diff(firsts, append=stop - start)
        bound, unsure = (
            np.add.reduceat(cells[start:stop], firsts, dtype=np.int32) / sizes[:, None]
            for cells in (self._binds, self._unsure)
        )
        # Rounding must not turn "some" into "none" or "all".
        percent = np.where(bound % 1 == 0, 100 * bound, np.clip(np.round(100 * bound), 1, 99))
        image = np.where((bound == 0) & (unsure >= 0.5), UNSURE, percent).astype(np.uint8)
        names = [
            self._labels[start + first] + f" and {size - 1} more" * (size > 1)
            for first, size in zip(firsts.tolist(), sizes.tolist(), strict=True)
        ]
        return image, names

    def targets_per_row(self, targets: int) -> int:
        return math.ceil(targets / self.most_rows)

    def plot(
        self,
        start: int = 0,
        stop: int | None = None,
        *,
        dark: bool = False,
        height: int | None = None,
    ) -> Any:
        stop = len(self.targets) if stop is None else min(stop, len(self.targets))
        image, names = self.cells(start, stop)
        probes = self.probes
        if not probes:
            image, probes = np.zeros((len(names), 1), np.uint8), ["(no probes)"]
        key = self._key(self.targets_per_row(stop - start))
        bounds = (-0.5, -0.5, len(probes) - 0.5, len(names) - 0.5)
        element = hv.Image(image, ["probe", "target"], ["cell"], bounds=bounds)
        element = element.opts(backend="bokeh", clim=(-0.5, UNSURE + 0.5), cmap=["#000000"] * 2)
        bands = self._bands(start, stop)
        ticks = self._ticks[start : stop : self.targets_per_row(stop - start)]
        return themed(
            element,
            dark,
            height=height or int(np.clip(190 + 20 * len(names), 280, 680)),
            xlabel="Probes",
            ylabel=key.rows,
            xrotation=45 if len(probes) <= MOST_SLANTED else 90,
            show_grid=False,
            toolbar="right",
            default_tools=["box_zoom", "pan", "reset"],
            active_tools=["box_zoom"],
            # The image's first row is drawn at the top, where y is greatest.
            hooks=[
                partial(_annotate, probes=probes, rows=names[::-1], ticks=ticks[::-1], key=key),
                partial(_mark_classes, bands=bands),
            ],
        )

    def _bands(self, start: int, stop: int) -> list[tuple[str, float, float]]:
        """Each class with the y of its top and bottom, if there are few enough to name."""
        merged = self.targets_per_row(stop - start)
        top, bands = math.ceil((stop - start) / merged) - 0.5, []
        for name, members in groupby(self._classes[start:stop]):
            bands.append((name, top, top := top - len(list(members)) / merged))
        return bands if len(bands) <= MOST_BANDS else []


def _annotate(
    plot: Any, element: Any, probes: list[str], rows: list[str], ticks: list[str], key: ColourKey
) -> None:
    """Add the labels and the hover text.

    Names are looked up in the browser, so that a cell costs one byte.
    """
    figure, renderer = plot.state, plot.handles["glyph_renderer"]
    renderer.glyph.color_mapper = models.LinearColorMapper(
        key.palette, low=-0.5, high=len(key.palette) - 0.5
    )
    for axis, names, most in (
        (figure.xaxis[0], probes, MOST_PROBE_TICKS),
        (figure.yaxis[0], ticks, MOST_TICKS),
    ):
        axis.ticker = models.AdaptiveTicker(
            min_interval=1, desired_num_ticks=most * 2 // 3, num_minor_ticks=0
        )
        axis.update(
            major_label_policy=models.NoOverlap(min_distance=1)
            if names is ticks or len(names) > MOST_SLANTED
            else models.AllLabels()
        )
        axis.formatter = models.CustomJSTickFormatter(
            args={"names": [_shortened(name) for name in names]}, code='return names[tick] ?? ""'
        )
    figure.x_range.bounds = (-0.5, len(probes) - 0.5)
    figure.y_range.bounds = (-0.5, len(rows) - 0.5)
    hover = models.HoverTool(
        renderers=[renderer],
        tooltips=[("Target", "$y{custom}"), ("Probe", "$x{custom}"), ("Cell", "@image{custom}")],
        formatters={"$y": _lookup(rows), "$x": _lookup(probes), "@image": _lookup(key.states)},
        visible=False,
    )
    figure.add_tools(hover)
    _add_legend(figure, key.legend)


def _mark_classes(plot: Any, element: Any, bands: list[tuple[str, float, float]]) -> None:
    if not bands:
        return
    figure, ink = plot.state, plot.state.xaxis[0].major_label_text_color
    for _, top, _ in bands[1:]:
        figure.add_layout(models.Span(location=top, dimension="width", line_color=ink))
    middles = [(top + bottom) / 2 for _, top, bottom in bands]
    formatter = models.CustomJSTickFormatter(
        args={"middles": middles, "names": [_shortened(name) for name, *_ in bands]},
        code='return names[middles.indexOf(tick)] ?? ""',
    )
    axis = models.LinearAxis(ticker=middles, formatter=formatter, axis_label="Class")
    style = figure.yaxis[0].properties_with_values(include_defaults=False)
    axis.update(
        **{key: value for key, value in style.items() if "_text_" in key or "_line_" in key}
    )
    figure.add_layout(axis, "right")


def _add_legend(figure: Any, entries: dict[str, str]) -> None:
    items = [
        (text, [figure.quad(*[[math.nan]] * 4, fill_color=colour, line_color=None)])
        for text, colour in entries.items()
    ]
    legend = models.Legend(items=items, orientation="horizontal", location="top_left", padding=2)
    legend.update(
        background_fill_alpha=0,
        border_line_color=None,
        stylesheets=[LEGEND_STYLE],
        margin=0,
        label_text_color=figure.xaxis[0].major_label_text_color,
        label_text_font=figure.xaxis[0].major_label_text_font,
    )
    figure.add_layout(legend, "above")


def _lookup(names: Sequence[str]) -> Any:
    return models.CustomJSHover(args={"names": names}, code='return names[Math.round(value)] ?? ""')


def _shortened(name: str) -> str:
    name = " ".join(name.split())
    half = LONGEST_TICK // 2  # either end may be what tells it from the others
    return name if len(name) <= LONGEST_TICK else f"{name[:half]}…{name[1 - half :]}"
