"""The page that one user sees."""

from __future__ import annotations

from typing import TYPE_CHECKING

import panel_material_ui as pmui
from panel.viewable import Viewable

from probeselect.dashboard.style import THEME, card
from probeselect.dashboard.uploads import FileDrop

if TYPE_CHECKING:
    from probeselect.runs.workspace import Workspace


def build_page(workspace: Workspace) -> Viewable:
    return pmui.Page(title="probeselect", main=[card(FileDrop(workspace))], theme_config=THEME)
