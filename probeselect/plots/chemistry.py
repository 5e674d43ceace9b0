"""Where the probes bind, and at what temperature they melt."""

from __future__ import annotations

from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from probeselect.model.errors import InputError
from probeselect.model.evidence import known_sites
from probeselect.model.labels import labels_of
from probeselect.model.selection import Selection
from probeselect.plots.tables import has_values
from probeselect.plots.theme import BLUE, GREEN, GREY, ORANGE, themed, whole_ticks

_TM = "Melting temperature (°C)"
MOST_NAMED = 40


def position_plot(selection: Selection, *, dark: bool = False) -> Any:
    """A point for each probe: its position against the number of targets that it binds."""
    probes = _known(selection, "position", "positions")
    tooltips = {
        "label": ("Label", "@label"),
        "probe": ("Probe", "@probe"),
        "sequence": ("Sequence", "@sequence"),
        "source": ("Drawn from", "@source"),
        "record": ("Record", "@record"),
        "position": ("Position", "@position{0,0}"),
        "strand": ("Strand", "@strand"),
        "tm": ("Tm", "@tm{0.0} °C"),
        "margin": ("Margin", "@margin{0.0} °C"),
        "targets_bound": ("Targets bound", "@targets_bound"),
    }
    columns = [name for name in tooltips if name in probes]
    axes = ["position", "targets_bound"]
    points = hv.Points(probes[columns], axes, [name for name in columns if name not in axes])
    return themed(
        points,
        dark,
        height=260,
        color=BLUE,
        fill_alpha=0.6,
        size=9 if len(probes) <= 200 else 6,
        hover_tooltips=[tooltips[name] for name in columns],
        xlabel="Position (nt)",
        ylabel="Targets bound",
        xlim=(0, 1.03 * probes["position"].max()),
        ylim=(0, 1.08 * max(1, probes["targets_bound"].max())),
        hooks=[whole_ticks("x"), whole_ticks("y")],
    )


def melting_plot(selection: Selection, *, dark: bool = False) -> Any:
    """Probes by Tm, across the window that was asked for."""
    tm = _known(selection, "tm", "melting temperatures")["tm"].to_numpy()
    ends = [tm.min(), tm.max(), *(selection.settings.tm or ())]
    low, high = np.floor(min(ends)), np.ceil(max(ends))
    high = max(high, low + 1)
    step = 0.5 * np.ceil((high - low) / 15)
    counts, edges = np.histogram(tm, np.arange(low, high + step, step))
    table = pd.DataFrame({"left": edges[:-1], "bottom": 0, "right": edges[1:], "probes": counts})
    table["range"] = [f"{left:g} to {left + step:g} °C" for left in table["left"]]
    table["left"] += 0.05 * step
    table["right"] -= 0.05 * step
    bars = hv.Rectangles(
        table.assign(top=counts), ["left", "bottom", "right", "top"], ["range", "probes"]
    )
    return themed(
        bars,
        dark,
        height=280,
        fill_color=BLUE,
        line_color=None,
        hover_tooltips=[("Tm", "@range"), ("Probes", "@probes")],
        xlabel=_TM,
        ylabel="Probes",
        ylim=(0, 1.08 * counts.max()),
        hooks=[whole_ticks("y")],
    )


def window_plot(selection: Selection, *, dark: bool = False) -> Any:
    """For each probe the Tm of its weakest bound site and of its nearest clear one, over the band
    that lies between them for all."""
    probes, sites = selection.panel.probes, known_sites(selection.sites)
    probes = probes[~probes["virtual"]]
    table = pd.DataFrame({"place": np.arange(1, len(probes) + 1), "probe": [*labels_of(probes)]})
    for state, extreme in (("binds", "min"), ("clear", "max")):
        tms = sites[sites["state"] == state].groupby("probe", observed=True)["tm"].agg(extreme)
        table[state] = probes["probe"].map(tms.to_dict()).to_numpy(float)
    ends, layers = (0.4, len(table) + 0.6), []
    if (window := selection.window) and window.exists:
        low = window.lowest_bound - 5 if window.highest_clear is None else window.highest_clear
        band = hv.Rectangles([(ends[0], low, ends[1], window.lowest_bound)], label="Window")
        look = {"fill_color": GREEN, "fill_alpha": 0.25, "line_color": None, "show_legend": True}
        layers.append(band.opts(backend="bokeh", **look))
    spans = hv.Segments(table.dropna()[["place", "clear", "place", "binds"]].to_numpy())
    layers.append(spans.opts(backend="bokeh", color=GREY, alpha=0.5))
    for state, name, colour, marker in (
        ("binds", "Weakest bound site", BLUE, "circle"),
        ("clear", "Nearest clear site", ORANGE, "triangle"),
    ):
        dots = hv.Scatter(table.assign(tm=table[state]), "place", ["tm", "probe"], label=name)
        dots = dots.opts(
            backend="bokeh", color=colour, marker=marker, size=9 if len(table) <= 80 else 5,
            hover_tooltips=[("Probe", "@probe"), (name, "@tm{0.0} °C")],
        )  # fmt: skip
        layers.append(dots)
    named = len(table) <= MOST_NAMED
    ticks = list(zip(table["place"].tolist(), table["probe"], strict=True))
    return themed(
        hv.Overlay(layers),
        dark,
        height=340,
        xlabel="Each probe of the panel",
        ylabel="Tm (°C)",
        xlim=ends,
        padding=(0, 0.08),
        legend_position="top",
        **({"xticks": ticks, "xrotation": 45} if named else {}),
    )


def _known(selection: Selection, column: str, what: str) -> pd.DataFrame:
    if not has_values(selection, column):
        raise InputError(f"This panel has no {what}: they are known for probes from sequences.")
    probes = selection.panel.probes.dropna(subset=column)
    return probes.astype({column: float})
