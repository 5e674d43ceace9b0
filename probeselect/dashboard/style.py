"""The look of the dashboard: one theme for its widgets, one stylesheet for its own markup."""

from pathlib import Path
from typing import Any

import panel as pn
from bokeh.core.validation import silence
from bokeh.core.validation.warnings import EMPTY_LAYOUT

STYLESHEET = Path(__file__).with_name("style.css").read_text(encoding="utf-8")

_STILL_IF_ASKED = {"@media (prefers-reduced-motion: reduce)": {"animation": "none !important"}}
_SHARED = {
    "shape": {"borderRadius": 8},
    "typography": {"button": {"textTransform": "none", "fontWeight": 500, "fontSize": "0.9rem"}},
    "components": {
        "MuiButton": {"styleOverrides": {"root": {"boxShadow": "none", "whiteSpace": "nowrap"}}},
        "MuiLinearProgress": {
            "defaultProps": {"aria-label": "Progress"},
            "styleOverrides": {"bar": _STILL_IF_ASKED},
        },
        "MuiFormHelperText": {"styleOverrides": {"root": {"lineHeight": 1.4, "letterSpacing": 0}}},
    },
}
THEME = {
    "light": {**_SHARED, "palette": {"primary": {"main": "#0b6299"}}},
    "dark": {**_SHARED, "palette": {"primary": {"main": "#6cb8ec"}}},
}
PAGE_SX = {
    "& .title": {"fontSize": 21, "fontWeight": 500},
    "& .header": {"boxShadow": 0},
    "& .header .MuiLinearProgress-root": {"display": "none"},
    "& .header .MuiIconButton-root": {"color": "#fff"},
    "&.mui-light .main": {"background": "#f3f5f8"},
    "&.mui-dark .main": {"background": "#07090b"},
    "&.mui-dark .header": {"background": "#12354d"},
}
# The template dims the whole page until its last widget is drawn, which looks like a fault.
PAGE_CSS = """
#loader { background: none; pointer-events: none; }
#loader .spinner { display: none; }
"""
# As high as a small text field.
SELECT_SX = {"& .MuiSelect-select": {"py": "8.5px !important"}}

# A place that is filled later is empty on purpose.
silence(EMPTY_LAYOUT)


def stack(*children: Any, gap: int = 12, **params: Any) -> pn.Column:
    """Children one below the other, evenly spaced."""
    styles = {"gap": f"{gap}px", "min-width": "0", **params.pop("styles", {})}
    return pn.Column(
        *children,
        styles=styles,
        stylesheets=[".scroll-button { display: none; }"],  # unseen, it would still take a gap
        **{"sizing_mode": "stretch_width", **params},
    )


def line(*children: Any, gap: int = 12, align: str = "center", **params: Any) -> pn.Row:
    """Children side by side, evenly spaced."""
    styles = {"gap": f"{gap}px", "min-width": "0", **params.pop("styles", {})}
    return pn.Row(
        *children,
        styles=styles,
        stylesheets=[f":host > * {{ align-self: {align} !important; }}"],
        **{"sizing_mode": "stretch_width", **params},
    )


def card(*children: Any, **params: Any) -> pn.Column:
    """A `stack` on a sheet of its own."""
    sheet = {
        "background": "var(--mui-palette-background-paper)",
        "border": "1px solid var(--mui-palette-divider)",
        "border-radius": "12px",
        "padding": "20px",
    }
    return stack(*children, styles=sheet | params.pop("styles", {}), **params)
