"""The pairs that are left short as a panel's probes are taken in the order of their rank."""

from __future__ import annotations

from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from bokeh.models import CustomJSTickFormatter

from probeselect.model.errors import InputError
from probeselect.model.labels import labels_of
from probeselect.model.selection import Selection
from probeselect.model.wording import counted
from probeselect.plots.theme import BLUE, themed, whole_ticks

MOST_OF_THE_WORK = 0.99
_ZERO = 0.3  # where 0 is drawn on the log axis


def has_ranking(selection: Selection) -> bool:
    """Whether there is a curve to draw. A run stored by an earlier version has no ranks."""
    asked = selection.settings.separation and selection.verification.pairs
    return bool(
        asked and "rank" in selection.panel.probes and selection.size > selection.virtual_probes
    )


def ranking_rows(selection: Selection) -> pd.DataFrame:
    """The real probes by rank, with the share of all pairs that each prefix tells apart."""
    probes = selection.panel.probes
    rows = probes.assign(probe=labels_of(probes))
    rows = rows.loc[~probes["virtual"], ["rank", "probe", "pairs_left"]]
    rows = rows.sort_values("rank", ignore_index=True)
    told = 100 - 100 * rows["pairs_left"] / selection.verification.pairs
    return rows.assign(pairs_told=np.floor(100 * told + 1e-9) / 100)  # never rounded up to 100


def ranking_caption(selection: Selection) -> tuple[str, str]:
    left, pairs = ranking_rows(selection)["pairs_left"].to_numpy(), selection.verification.pairs
    text = (
        f"The pairs still below separation {selection.settings.separation} as the probes are "
        "taken in the order of their rank."
    )
    enough = int(np.argmax(pairs - left >= MOST_OF_THE_WORK * (pairs - left[-1]))) + 1
    if left[-1] < pairs and enough < len(left):
        text += (
            f" The first {enough:,} of {counted(len(left), 'probe')} "
            f"{'does' if enough == 1 else 'do'} {MOST_OF_THE_WORK:.0%} of the work."
        )
    return "What each further probe adds", text


def ranking_plot(selection: Selection, *, dark: bool = False) -> Any:
    """Pairs left against probes taken, on a log axis: the last pairs take most of the probes."""
    if not has_ranking(selection):
        raise InputError(
            "This panel has no pairs to tell apart, or no ranks, so there is no curve."
        )
    pairs = selection.verification.pairs
    start = pd.DataFrame({"rank": [0], "probe": "(none)", "pairs_left": pairs, "pairs_told": 0.0})
    rows = pd.concat([start, ranking_rows(selection)], ignore_index=True)
    rows["height"] = np.maximum(rows["pairs_left"], _ZERO)
    line = hv.Curve(rows, "rank", "height").opts(backend="bokeh", color=BLUE, line_width=2)
    dots = hv.Scatter(rows, "rank", ["height", "probe", "pairs_left", "pairs_told"]).opts(
        backend="bokeh",
        color=BLUE,
        size=9 if len(rows) <= 80 else 3,
        hover_tooltips=[
            ("Rank", "@rank"),
            ("Probe", "@probe"),
            ("Pairs left", "@pairs_left{0,0}"),
            ("Told apart", "@pairs_told{0.00}%"),
        ],
    )
    return themed(
        line * dots,
        dark,
        xlabel="Number of probes, taken in the order of their rank",
        height=280,
        ylabel="Pairs left short (log scale)",
        logy=True,
        xlim=(-0.02 * len(rows), 1.02 * len(rows) - 1),
        ylim=(0.7 * _ZERO, 2 * pairs),
        yticks=[_ZERO, *(10**power for power in range(int(np.log10(2 * pairs)) + 1))],
        yformatter=CustomJSTickFormatter(code='return tick < 1 ? "0" : tick.toLocaleString("en")'),
        show_legend=False,
        hooks=[whole_ticks("x")],
    )
