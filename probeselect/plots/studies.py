"""Many panels side by side: a sweep of demands, or the methods compared.

Each plot has one layer labelled `PANELS`, whose rows carry `point`, the place of the panel in the
study. It takes the hovers and the clicks.
"""

from __future__ import annotations

from itertools import cycle
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from probeselect.plots.theme import BLUE, GREY, MARKERS, ORANGE, SERIES, ink, themed, whole_ticks

PANELS = "Panels"
_DODGE = 0.3  # of the step between separations


def sweep_plot(table: pd.DataFrame, budget: int | None = None, *, dark: bool = False) -> Any:
    """Size against separation, a line for each coverage; `table` is a study's."""
    rows = _solved(table)
    across, lines = "separation", "coverage"
    if rows["separation"].nunique() == 1 < rows["coverage"].nunique():
        across, lines = lines, across
    steps, levels = np.unique(rows[across]), np.unique(rows[lines])
    gap = np.diff(steps).min() if len(steps) > 1 else 1
    # Panels of one size would hide each other, so each line is set a little to one side.
    place = np.searchsorted(levels, rows[lines]) - (len(levels) - 1) / 2
    rows["x"] = rows[across] + place * gap * min(0.06, _DODGE / len(levels))
    layers = []
    for (level, line), colour, marker in zip(rows.groupby(lines), cycle(SERIES), cycle(MARKERS)):
        label = f"{lines.capitalize()} {level}"
        curve, marks = (kind(line, "x", "size", label=label) for kind in (hv.Curve, hv.Scatter))
        layers.append(curve.opts(backend="bokeh", color=colour, line_width=2))
        layers.append(marks.opts(backend="bokeh", color=colour, marker=marker, size=11))
    left, right = steps[0] - 0.4 * gap, steps[-1] + 0.4 * gap
    highest = 1.12 * max(1, rows["size"].max())
    if budget is not None and budget <= 2 * highest:
        highest = max(highest, 1.08 * budget)
        limit = hv.Curve([(left, budget), (right, budget)], "x", "size", label=f"Budget {budget:,}")
        layers.append(limit.opts(backend="bokeh", color=GREY, line_dash="dashed", line_width=2))
    targets = hv.Points(rows, ["x", "size"], ["point", "coverage", "separation", "claim"])
    tooltips = [("Coverage", "@coverage"), ("Separation", "@separation"), ("Panel", "@claim")]
    layers.append(_clickable(targets, tooltips, size=16, alpha=0, nonselection_alpha=0))
    return themed(
        hv.Overlay(layers),
        dark,
        height=380,
        xlabel=across.capitalize(),
        ylabel="Probes in the panel",
        xticks=steps.tolist(),
        xlim=(left, right),
        ylim=(0, highest),
        legend_position="right",
        hooks=[whole_ticks("y")],
    )


def comparison_plot(table: pd.DataFrame, *, dark: bool = False) -> Any:
    """A bar for each method, the smallest panel on top, against the best bound that any proved."""
    rows = _solved(table).sort_values("size", ascending=False, kind="stable")
    place = np.arange(len(rows))
    rows = rows.assign(left=0, bottom=place - 0.33, top=place + 0.33, place=place)
    rows["text"] = [
        f"  {size:,.0f} in {seconds:,.2f} s" + f", {note}" * bool(note)
        for size, seconds, note in zip(rows["size"], rows["seconds"], rows["note"], strict=True)
    ]
    bars = hv.Rectangles(rows, ["left", "bottom", "size", "top"], ["point", "method", "claim"])
    tooltips = [("Method", "@method"), ("Panel", "@claim")]
    texts = hv.Labels(rows, ["size", "place"], "text").opts(
        backend="bokeh", text_align="left", text_color=ink(dark), text_font_size="13px"
    )
    style = {"fill_color": BLUE, "line_color": None, "nonselection_alpha": 1}
    layers = [_clickable(bars, tooltips, **style), texts]
    if rows["lower_bound"].notna().any():
        bound = rows["lower_bound"].max()
        ends = [(bound, -0.6), (bound, len(rows) - 0.4)]
        line = hv.Curve(ends, "left", "bottom", label=f"No panel has fewer than {bound:,.0f}")
        layers.append(line.opts(backend="bokeh", color=ORANGE, line_dash="dashed", line_width=2))
    return themed(
        hv.Overlay(layers),
        dark,
        height=120 + 34 * len(rows),
        xlabel="Probes in the panel",
        ylabel="",
        yticks=list(enumerate(rows["method"])),
        xlim=(0, 1.3 * max(1, rows["size"].max())),
        ylim=(-0.6, len(rows) - 0.4),
        show_grid=False,
        legend_position="top",
        hooks=[whole_ticks("x")],
    )


def panel_layer(plot: Any) -> Any:
    return next(layer for layer in plot if layer.group == PANELS)


def _solved(table: pd.DataFrame) -> pd.DataFrame:
    rows = table.assign(point=range(len(table))).dropna(subset="size")
    rows = rows.astype({"size": float, "lower_bound": float})
    rows["claim"] = [
        f"{size:,.0f} probes" + ", proven smallest" * optimal
        for size, optimal in zip(rows["size"], rows["optimal"], strict=True)
    ]
    return rows.drop(columns=["short_targets", "short_pairs"])


def _clickable(element: Any, tooltips: list[tuple[str, str]], **style: Any) -> Any:
    return element.relabel(group=PANELS).opts(
        backend="bokeh", tools=["tap"], hover_tooltips=tooltips, show_legend=False, **style
    )
