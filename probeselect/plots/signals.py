"""The signals of an experiment, with the cut between lit and dark."""

from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from bokeh.models import CustomJSTickFormatter, FixedTicker

from probeselect.model.labels import labels_of
from probeselect.model.signals import Cut
from probeselect.plots.theme import BLUE, GREY, ORANGE, VERMILION, themed

MOST_POINTS, MOST_NAMED, LONGEST_NAME = 20_000, 24, 18
_LOOKS = {"lit": (BLUE, "circle"), "dark": (GREY, "square"), "unsure": (ORANGE, "triangle")}


def signal_plot(signals: pd.DataFrame, cut: Cut, *, dark: bool = False) -> Any:
    """Each probe's value in each sample. `signals` is that table of a decoding.

    Intensities get a log axis. What it cannot show is drawn at its edge, as is an infinite Ct.
    """
    places, samples = pd.factorize(signals["sample"])
    rows = signals.assign(place=places + 1.0)[signals["value"].notna()]
    rows = rows.sample(min(len(rows), MOST_POINTS), random_state=0)
    values = rows["value"].to_numpy()
    span = np.r_[values[np.isfinite(values)], cut.value, *(cut.unsure or ())]
    log = not cut.below and cut.value > 0 and bool(span.max() > 20 * max(span.min(), 0))
    if log:
        floor = max(span[span > 0].min(), min(cut.value / 100, span.max() / 10_000))
        shown = np.clip(values, floor, span.max())
        limits = floor / 1.5, span.max() * 1.5
        label = "Signal" + f" (at least {floor:.3g})" * bool((values < floor).any())
    else:
        top = np.ceil(span.max()) + 2 if np.isinf(values).any() else span.max()
        shown, margin = np.minimum(values, top), (top - span.min()) / 15 or 1
        limits = span.min() - margin, top + margin
        label = "Signal" + f" ({top:g} is no amplification)" * bool(np.isinf(values).any())
    jitter = np.random.default_rng(0).uniform(-0.3, 0.3, len(rows))
    rows = rows.assign(
        place=rows["place"] + jitter, shown=shown, value=[f"{v:,.6g}" for v in values]
    )
    rows["probe"] = labels_of(rows)
    tooltips = [("Sample", "@sample"), ("Probe", "@probe"), ("Value", "@value")]
    layers = [
        hv.Scatter(part, "place", ["shown", "sample", "probe", "value"], label=state).opts(
            backend="bokeh", color=colour, marker=marker, size=7 if len(rows) < 500 else 4,
            alpha=0.7, tools=["hover"], hover_tooltips=tooltips, logy=log,
        )
        for state, (colour, marker) in _LOOKS.items()
        if len(part := rows[rows["state"] == state])
    ]  # fmt: skip
    ends = [0.4, len(samples) + 0.6]
    for height in (cut.value, *(cut.unsure or ())):
        is_cut = height == cut.value
        name = f"threshold {cut.value:,.10g}" if is_cut else "unsure between"
        line = hv.Curve((ends, [height] * 2), "place", "shown", label=name)
        look = {"line_width": 2} if is_cut else {"line_width": 1, "line_dash": "dashed"}
        layers.append(line.opts(backend="bokeh", color=VERMILION, logy=log, **look))

    def name_samples(plot: Any, element: Any) -> None:
        named = range(0, len(samples), -(-len(samples) // MOST_NAMED))
        # Through a formatter, as the labels of `xticks` would be read as TeX.
        names = {str(at + 1): samples[at][:LONGEST_NAME] for at in named}
        plot.state.xaxis[0].update(
            ticker=FixedTicker(ticks=[at + 1 for at in named]),
            formatter=CustomJSTickFormatter(args={"names": [*names.items()]}, code=_LOOK_UP),
            major_label_orientation=0.7 if len(samples) > 6 else 0,
        )

    return themed(
        hv.Overlay(layers), dark, height=380, xlabel="Sample", ylabel=label, logy=log,
        xlim=tuple(ends), ylim=limits, legend_position="top", hooks=[name_samples],
    )  # fmt: skip


_LOOK_UP = "return new Map(names).get(String(tick)) ?? ''"
