"""The look of the dashboard: one theme for its widgets, one stylesheet for its own markup."""

from pathlib import Path
from typing import Any

import panel as pn

STYLESHEET = Path(__file__).with_name("style.css").read_text(encoding="utf-8")

_SHARED = {
    "shape": {"borderRadius": 8},
    "typography": {"button": {"textTransform": "none", "fontWeight": 500, "fontSize": "0.9rem"}},
    "components": {"MuiButton": {"defaultProps": {"disableElevation": True}}},
}
THEME = {
    "light": {
        **_SHARED,
        "palette": {
            "primary": {"main": "#0b6299"},
            "background": {"default": "#f4f6f9", "paper": "#ffffff"},
        },
    },
    "dark": {
        **_SHARED,
        "palette": {
            "primary": {"main": "#6cb8ec"},
            "background": {"default": "#11161c", "paper": "#1a2129"},
        },
    },
}


def stack(*children: Any, gap: int = 12, **params: Any) -> pn.Column:
    """Children one below the other, evenly spaced."""
    styles = {"gap": f"{gap}px", "min-width": "0", **params.pop("styles", {})}
    return pn.Column(*children, styles=styles, **{"sizing_mode": "stretch_width", **params})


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
