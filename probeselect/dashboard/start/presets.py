"""Common sets of demands."""

from typing import Any

from probeselect.model.settings import Settings

CUSTOM = "Custom"
_GOVERNED = ("coverage", "separation", "max_group_size", "method", "virtual_probes")
_DEFAULTS = {name: Settings.specs()[name].default for name in _GOVERNED}

_CHANGES: dict[str, dict[str, Any]] = {
    "Standard: one probe to spare": {},
    "Minimal: the fewest probes, none to spare": {"coverage": 1, "separation": 1},
    "Robust: survives 2 wrong probes": {"coverage": 3, "separation": 5},
    "Mixed samples: up to 2 targets at once": {"max_group_size": 2},
    "The SFPS paper: coverage 10, separation 5": {
        "coverage": 10,
        "separation": 5,
        "method": "sfps",
        "virtual_probes": True,
    },
}
PRESETS = {name: _DEFAULTS | changes for name, changes in _CHANGES.items()}


def preset_of(values: dict[str, Any]) -> str:
    governed = {name: values.get(name) for name in _GOVERNED}
    return next((name for name, preset in PRESETS.items() if preset == governed), CUSTOM)
