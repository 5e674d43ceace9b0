"""The first tab: the picture of the panel with its figures, then its size, sites and Tm."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Iterator, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import panel as pn
import panel_material_ui as pmui
import param
from holoviews import Scatter
from holoviews.streams import Selection1D

from probeselect.dashboard.results import parts
from probeselect.dashboard.results.signatures import MAP_HEIGHT, SignatureView
from probeselect.dashboard.results.table import data_table
from probeselect.model.selection import Selection
from probeselect.model.wording import counted
from probeselect.plots import captions, tables
from probeselect.plots.call_map import heat_map_of
from probeselect.plots.chemistry import position_plot, window_plot
from probeselect.plots.ranking import has_ranking, ranking_caption, ranking_plot, ranking_rows
from probeselect.plots.summary import figures_html

Resize = Callable[[int], Any]
PAUSE_SECONDS = 0.2  # for a plot to be sent, and other pages to be served
# Results take turns below the first screen, or one's plots would fill the other's pauses.
_turns: WeakKeyDictionary[asyncio.AbstractEventLoop, asyncio.Lock] = WeakKeyDictionary()


def overview_tab(
    selection: Selection, dark: bool, resize: Resize | None, more: Sequence[parts.Tab]
) -> pn.Column:
    """The plots are filled in later, the heat map first.

    Thousands of targets take seconds to cluster, which must not hold up the verdict or other pages.
    """
    waiting = parts.heading("", "Clustering the targets and the probes…")
    picture, below = parts.stack(parts.stack(waiting, min_height=MAP_HEIGHT)), parts.stack()
    sections = [*more]
    if has_ranking(selection):
        sections.insert(0, ("The probes by rank", lambda: data_table(ranking_rows(selection))))

    async def fill() -> None:
        clustering = asyncio.to_thread(heat_map_of, selection)
        clustered, _ = await asyncio.gather(clustering, asyncio.sleep(PAUSE_SECONDS))
        picture.objects = [SignatureView(clustered, dark)]
        async with _turns.setdefault(asyncio.get_running_loop(), asyncio.Lock()):
            await asyncio.sleep(PAUSE_SECONDS)
            for views in _further_plots(selection, dark, resize):
                below.extend(views)
                await asyncio.sleep(PAUSE_SECONDS)
            below.append(parts.lazy_folds(sections))

    # Panel drops what changes between a page's fetching of its content and its first drawing.
    pn.state.onload(lambda: param.parameterized.async_executor(fill))
    figures = f'<div class="beside">{figures_html(selection)}</div>'
    beside = parts.markup(figures, sizing_mode=None, width=200, margin=(10, 0, 0, 0))
    return parts.stack(parts.side_by_side(picture, beside), below)


class SizeChoice(pn.viewable.Viewer):
    """The curve of pairs left against probes, on which a smaller size is picked."""

    def __init__(self, selection: Selection, dark: bool, resize: Resize | None) -> None:
        super().__init__()
        self._selection, self._left = selection, ranking_rows(selection)["pairs_left"].tolist()
        plot, settings = ranking_plot(selection, dark=dark), selection.settings
        content = [parts.heading(*ranking_caption(selection))]
        # The search within a limit is for single targets and real probes.
        if (
            resize
            and self._left[1:]
            and settings.max_group_size == 1
            and not settings.virtual_probes
        ):
            self.count = pmui.TextInput(
                label="Number of probes", value=str(len(self._left) - 1), size="small", width=150,
                margin=0, align="center",
            )  # fmt: skip
            self._said = parts.Message(align="center")
            use = self._said.guarding(lambda: (size := self._describe()) and resize(size))
            button = parts.button("Use this many", use)
            content.append(parts.side_by_side(self.count, button, self._said, margin=(6, 0)))
            self.count.param.watch(lambda event: self._describe(), "value_input")
            dots = plot.traverse(specs=[Scatter])[0].opts(backend="bokeh", tools=["tap"])
            self._clicks = Selection1D(source=dots)  # HoloViews holds it only weakly
            self._clicks.add_subscriber(self._pick)
            self._describe()
        self._layout = parts.stack(*content, parts.plot_pane(plot, "ranking-plot"))

    def __panel__(self) -> pn.Column:
        return self._layout

    def _pick(self, index: list[int]) -> None:
        if index and index[0]:
            self.count.param.update(value=str(index[0]), value_input=str(index[0]))

    def _describe(self) -> int | None:
        """Say what the typed size leaves short, and return it if it is one."""
        typed, most = self.count.value_input.replace(",", "").strip(), len(self._left)
        if not (typed.isdecimal() and len(typed) < 10 and 1 <= int(typed) <= most):
            self._said.warn(f"Give a whole number from 1 to {most:,}, or click a point.")
            return None
        left, pairs = self._left[int(typed) - 1], self._selection.verification.pairs
        self._said.say(
            f"Cut after {counted(int(typed), 'probe')}, this panel leaves {left:,} of "
            f"{counted(pairs, 'pair')} short. The button searches for the best panel of that size."
        )
        return int(typed)


def _further_plots(selection: Selection, dark: bool, resize: Resize | None) -> Iterator[list[Any]]:
    """One at a time, as every page waits while one is built."""
    if has_ranking(selection):
        yield [SizeChoice(selection, dark, resize)]
    if tables.has_values(selection, "position"):
        plot = parts.plot_pane(position_plot(selection, dark=dark), "position-plot")
        yield [parts.heading(*captions.POSITIONS), plot]
    if selection.window and selection.sites is not None:
        plot = parts.plot_pane(window_plot(selection, dark=dark), "window-plot")
        yield [parts.heading(*captions.window(selection)), plot]
