"""The dashboard inside a notebook."""

from typing import Any

from probeselect.dashboard.notebook import notebook_page


def app(*, height: int = 900) -> Any:
    """The dashboard, to show as the last line of a Jupyter cell. `height` is in pixels.

    It keeps its runs in the same folder as `probeselect serve`.
    """
    return notebook_page(height)
