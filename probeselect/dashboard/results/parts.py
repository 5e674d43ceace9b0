"""The small pieces from which the views of results are put together."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param
from panel.custom import JSComponent

from probeselect.dashboard.controls import folds
from probeselect.dashboard.wording import by_label
from probeselect.model.errors import InputError
from probeselect.plots.summary import STYLE, escape, heading_html

Tab = tuple[str, Callable[[], Any]]
PLAIN_CASE = {"textTransform": "none"}


def markup(html: str = "", **options: Any) -> pn.pane.HTML:
    """A pane for HTML from `plots.summary`, where all text is escaped."""
    options = {"sizing_mode": "stretch_width", "margin": 0, **options}
    return pn.pane.HTML(wrapped(html), stylesheets=[STYLE], disable_math=True, **options)


def wrapped(html: str) -> str:
    return f'<div class="ps">{html}</div>'


def heading(title: str, explanation: str = "") -> pn.pane.HTML:
    return markup(heading_html(title, explanation), margin=(18, 0, 8, 0))


def stack(*parts: Any, **options: Any) -> pn.Column:
    styles = {"min-width": "0", **options.pop("styles", {})}  # or a wide table would stretch it
    options = {"sizing_mode": "stretch_width", "margin": 0, **options}
    return pn.Column(*parts, styles=styles, **options)


def side_by_side(*parts: Any, **options: Any) -> pn.Row:
    options = {"sizing_mode": "stretch_width", "margin": 0, **options}
    return pn.Row(*parts, styles={"gap": "16px"}, **options)


def wrapping(*parts: Any) -> pn.FlexBox:
    return pn.FlexBox(*parts, gap="10px", sizing_mode="stretch_width", margin=0)


def inset(*parts: Any) -> pn.Column:
    """A framed `stack`, for the details of what was clicked."""
    frame = {"border": "1px solid #2b86c5", "border-radius": "10px", "padding": "14px 16px"}
    return stack(*parts, styles=frame | {"gap": "8px"}, margin=(8, 0), css_classes=["evidence"])


class FocusedHeading(JSComponent):
    """A heading that takes the focus as it appears, and scrolls what follows it into view."""

    text = param.String()

    _esm = """
    export function render({model}) {
      const heading = Object.assign(document.createElement("h3"), {textContent: model.text})
      heading.tabIndex = -1
      heading.style.cssText = `font: 600 16px/1.5 Roboto, system-ui, sans-serif; margin: 0;
        outline: 0; overflow-wrap: anywhere; scroll-margin: 100px 0 420px`
      const show = (tries) => {
        if (!heading.checkVisibility({visibilityProperty: true}))
          return tries && setTimeout(show, 50, tries - 1)
        heading.focus({preventScroll: true})
        heading.scrollIntoView({block: "nearest"})
      }
      setTimeout(show, 50, 100)
      return heading
    }
    """

    def __init__(self, text: str) -> None:
        super().__init__(text=text, margin=0, sizing_mode="stretch_width")


def plot_pane(plot: Any, name: str) -> pn.pane.HoloViews:
    return pn.pane.HoloViews(
        plot, sizing_mode="stretch_width", linked_axes=False, margin=0, css_classes=[name]
    )


def button(label: str, on_click: Callable[[], Any], **options: Any) -> pmui.Button:
    options = {"variant": "outlined", "margin": 0, "align": "center", **options}
    return pmui.Button(label=label, on_click=lambda event: on_click(), sx=PLAIN_CASE, **options)


class Message(pn.viewable.Viewer):
    """A sentence that screen readers announce; it takes no room while there is none."""

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self.text = ""
        self._pane = markup(**{"visible": False, "margin": (8, 0), **options})

    def __panel__(self) -> pn.pane.HTML:
        return self._pane

    def say(self, text: str) -> None:
        self._show(text, 'role="status"')

    def warn(self, text: str) -> None:
        self._show(text, 'role="alert" class="warning"')

    def guarding(self, act: Callable[[], Any]) -> Callable[[], None]:
        """The action, with a refusal shown here."""

        def guarded() -> None:
            try:
                act()
            except InputError as error:
                self.warn(error.message)

        return guarded

    def _show(self, text: str, attributes: str) -> None:
        self.text = by_label(text)
        html = wrapped(f"<p {attributes}>{escape(self.text)}</p>")
        self._pane.param.update(object=html, visible=bool(text))


def lazy_tabs(tabs: Sequence[Tab]) -> pmui.Tabs:
    """Tabs, each built when it is first opened."""
    holders = [stack(min_height=420) for _ in tabs]
    row = pmui.Tabs(
        *zip((title for title, _ in tabs), holders, strict=True),
        sizing_mode="stretch_width",
        margin=0,
        sx={
            "& .MuiTab-root": {**PLAIN_CASE, "minWidth": 0, "px": 1.5, "fontSize": 15},
            "& .MuiTab-root.Mui-focusVisible": {"outline": "2px solid", "outlineOffset": -3},
            "& .MuiTabs-root": {"borderBottom": 1, "borderColor": "divider"},
        },
    )

    def fill(active: int) -> None:
        if not holders[active].objects:
            holders[active].objects = [tabs[active][1]()]

    row.param.watch(lambda event: fill(event.new), "active")
    fill(0)
    return row


def lazy_folds(sections: Sequence[Tab], opened: int = 0) -> Any:
    """Folded sections, each built when it is first opened. The first `opened` start open."""
    return folds(*sections, opened=opened, margin=(16, 0, 0, 0)) if sections else stack()
