"""The look that all plots share.

Data colours come from the Okabe-Ito palette, which colour-blind readers can tell apart, and each
shows on both a light and a dark page. Only text and rules depend on the page.
"""

import sys
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the backend without touching a notebook
from bokeh.models import AdaptiveTicker, NumeralTickFormatter

BLUE, ORANGE, GREEN, PINK = "#2b86c5", "#e69f00", "#009e73", "#cc79a7"
SKY, VERMILION, GREY = "#56b4e9", "#d55e00", "#8a9099"
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, VERMILION)
MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle", "hex", "star")
FONT = "Roboto, system-ui, sans-serif"
# The dashboard's theme resets a legend's `spacing`, but not its stylesheet.
LEGEND_STYLE = ".bk-grid { column-gap: 20px !important; margin: 4px 0 8px; }"


def ink(dark: bool) -> str:
    """The colour of text."""
    return "#d5d9de" if dark else "#33383f"


def themed(plot: Any, dark: bool = False, *, height: int = 300, **options: Any) -> Any:
    """The element or overlay, as wide as its container. `options` are HoloViews options."""
    hooks = [partial(_style, dark=dark), *options.pop("hooks", ())]
    shared = {"responsive": True, "show_grid": True, "toolbar": None, "shared_axes": False}
    # No tool is active, so that the wheel scrolls the page.
    options = {**shared, "active_tools": [], **options}
    return plot.opts(height=height, hooks=hooks, backend="bokeh", **options)


def whole_ticks(axis: str) -> Callable[[Any, Any], None]:
    """A hook for an axis, "x" or "y", that counts things."""

    def hook(plot: Any, element: Any) -> None:
        getattr(plot.state, f"{axis}axis")[0].update(
            ticker=AdaptiveTicker(min_interval=1, num_minor_ticks=0),
            formatter=NumeralTickFormatter(format="0,0"),
        )

    return hook


def figure_of(plot: Any) -> Any:
    """The Bokeh figure."""
    return hv.render(plot, backend="bokeh")


@cache
def prepare_notebook() -> None:
    """In a notebook, let plots display themselves, with scripts that need no network."""
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    if hasattr(shell, "kernel"):
        hv.extension("bokeh", inline=True, logo=False)


def _style(plot: Any, element: Any, dark: bool) -> None:
    style_figure(plot.state, dark)


def style_figure(figure: Any, dark: bool) -> None:
    """Give a Bokeh figure the shared look."""
    figure.update(background_fill_alpha=0, border_fill_alpha=0, outline_line_color=None)
    figure.output_backend = "canvas"  # browsers allow only a few WebGL contexts, or none
    figure.toolbar.logo = None
    figure.title.update(text_color=ink(dark), text_font=FONT)
    for grid in figure.grid:
        grid.update(grid_line_alpha=0.2, grid_line_color=grid.grid_line_color and GREY)
    for axis in figure.axis:
        axis.update(
            axis_label_text_color=ink(dark),
            axis_label_text_font=FONT,
            axis_label_text_font_style="normal",
            major_label_text_color=ink(dark),
            major_label_text_font=FONT,
            major_label_text_font_size="12px",
            axis_line_color=GREY,
            major_tick_line_color=GREY,
            minor_tick_line_color=None,
        )
    for legend in figure.legend:
        legend.update(
            label_text_color=ink(dark),
            label_text_font=FONT,
            title_text_color=ink(dark),
            title_text_font_style="normal",
            background_fill_alpha=0,
            border_line_color=None,
            stylesheets=[LEGEND_STYLE],
        )
        if legend in figure.above:
            legend.update(location="center_left", margin=0)
        elif legend in figure.right:
            legend.update(location="top_left", margin=0, padding=12)
