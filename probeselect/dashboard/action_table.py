"""A table with controls that is redrawn while it is in use."""

from collections.abc import Iterable
from pathlib import Path
from typing import ClassVar

import param
from panel.custom import JSComponent

from probeselect.dashboard.style import STYLESHEET


class ActionTable(JSComponent):
    """Its controls are the browser's own, so the keyboard reaches them; `on_msg` hears of each.

    A control has a `data-action` and a `data-key`. By these a redraw gives it back its focus, and
    a click means the same to the server whichever drawing it was made on.
    """

    content = param.String()

    _esm = Path(__file__).with_suffix(".js")  # a bare name would be sought beside each subclass
    _stylesheets: ClassVar = [STYLESHEET]

    def draw(self, head: str, rows: Iterable[str], kind: str) -> None:
        """Show this markup as a table of the CSS class `kind`, or nothing if there are no rows."""
        body = "".join(rows)
        table = f'<table class="{kind}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
        self.content = table if body else ""
