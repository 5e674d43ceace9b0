"""The heat map, whole or a stretch of targets at a time."""

from __future__ import annotations

import panel as pn

from probeselect.dashboard.controls import select
from probeselect.dashboard.results import parts
from probeselect.dashboard.results.pairs import target_picker
from probeselect.plots.heat_map import HeatMap

NEIGHBOURS = 24  # few enough for each to have its name on the axis
MAP_HEIGHT = 405  # what a window of 768 px has left under the verdict and the tabs


class SignatureView(pn.viewable.Viewer):
    def __init__(self, heat_map: HeatMap, dark: bool) -> None:
        super().__init__()
        self._map, self._dark = heat_map, dark
        count, step = len(self._map.targets), self._map.most_rows
        self._stretches = {f"All {count:,} targets": (0, count)}
        for start in range(0, count, step) if count > step else ():
            stop = min(start + step, count)
            self._stretches[f"Targets {start + 1:,} to {stop:,}"] = start, stop
        self.stretch = select(
            "Show", list(self._stretches), width=260, sizing_mode=None, visible=count > step
        )
        self.near = target_picker(
            "Go to a target and those like it", tuple(sorted(heat_map.targets)), None
        )
        self.near.visible = count > NEIGHBOURS
        self._holder = parts.stack(min_height=MAP_HEIGHT)
        self.stretch.param.watch(lambda event: self._show_stretch(), "value")
        self.near.param.watch(lambda event: self._draw(), "value")
        self._draw()

    def __panel__(self) -> pn.Column:
        title, explanation = self._map.caption
        return parts.stack(
            parts.markup(f"<h3>{title}</h3>", margin=(8, 0, 0, 0)),
            self._holder,
            parts.heading("", f"{explanation} Point at a cell to read it; drag to zoom."),
            parts.side_by_side(self.stretch, self.near, margin=(6, 0), max_width=700),
        )

    def _show_stretch(self) -> None:
        if self.near.value:
            self.near.value = None
        else:
            self._draw()

    def _draw(self) -> None:
        start, stop = self._stretches[self.stretch.value]
        if self.near.value in (targets := self._map.targets):
            middle = targets.index(self.near.value)
            start = max(0, min(middle - NEIGHBOURS // 2, len(targets) - NEIGHBOURS))
            stop = start + NEIGHBOURS
        chosen = self.near.value or stop - start < len(targets)  # a part is given more room
        plot = self._map.plot(start, stop, dark=self._dark, height=None if chosen else MAP_HEIGHT)
        self._holder.objects = [parts.plot_pane(plot, "heat-map")]
