"""Widgets that several views use, with the dashboard's spacing."""

from collections.abc import Callable
from typing import Any

import panel_material_ui as pmui

from probeselect.dashboard.style import SELECT_SX, stack
from probeselect.dashboard.text import as_html, markup


def button(label: str, on_click: Callable[..., Any] | None, **params: Any) -> pmui.Button:
    """An outlined button. `on_click` receives the event."""
    params = {"variant": "outlined", "margin": 0, "styles": {"flex": "none"}, **params}
    return pmui.Button(label=label, on_click=on_click, **params)


def select(label: str, options: Any, **params: Any) -> pmui.Select:
    params = {"margin": 0, "sizing_mode": "stretch_width", **params}
    return pmui.Select(label=label, options=options, size="small", sx=SELECT_SX, **params)


def step(number: int, title: str) -> Any:
    return markup(f'<h2 class="step"><span>{number}</span>{as_html(title)}</h2>')


def folds(*sections: tuple[str, Any], opened: int = 0, margin: Any = 0) -> pmui.Accordion:
    """Titled sections that are sent to the browser only when opened, as the first `opened` are.

    A section that is given as a function is also built only then.
    """
    unbuilt = {at: part for at, (_, part) in enumerate(sections) if callable(part)}
    places = {at: stack() for at in unbuilt}

    def build(event: Any) -> None:
        for at in unbuilt.keys() & set(event.new):
            places[at].objects = [unbuilt.pop(at)()]

    accordion = pmui.Accordion(
        *((title, places.get(at, part)) for at, (title, part) in enumerate(sections)),
        dynamic=not unbuilt,  # it would draw a section a second time while that is being built
        disable_gutters=True,
        elevation=0,
        square=True,
        title_variant="body2",
        margin=margin,
        sizing_mode="stretch_width",
        sx={
            "background": "none",
            "borderTop": "1px solid var(--mui-palette-divider)",
            "&::before": {"display": "none"},
            "& .MuiAccordionSummary-root": {"p": 0, "minHeight": 44},
            "& .MuiAccordionSummary-root .title": {"fontWeight": 500},
            "& .MuiAccordionDetails-root": {"p": "6px 0 16px"},
        },
    )
    accordion.param.watch(build, "active")
    accordion.active = list(range(opened))
    return accordion
