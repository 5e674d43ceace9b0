"""How the page opens: words before any script, and the scripts of tables only when needed."""

import html
from functools import cache
from pathlib import Path
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param
from panel.custom import JSComponent
from panel.io.resources import set_resource_mode
from panel.models.tabulator import DataTabulator

from probeselect.dashboard.start.view import INTRODUCTION

_OPENING = '<p class="lead">Opening…</p>'


def opening_template() -> str:
    """The page's HTML, with the words that fit the address."""
    return _template(bool({"run", "view"} & set(pn.state.session_args or ())))


@cache
def _template(elsewhere: bool) -> str:
    template = Path(__file__).with_name("opening.html").read_text(encoding="utf-8")
    widgets = pmui.Page._render_esm(server=True)
    template = template.replace("<!-- widgets -->", html.escape(widgets))
    return template.replace("<!-- words -->", _OPENING if elsewhere else INTRODUCTION)


class TableScripts(JSComponent):
    """Fetches the scripts that tables need. No table may be shown until they are `loaded`.

    With `in_the_page` they come with the page's own HTML instead.
    """

    addresses = param.List(item_type=str)
    loaded = param.Boolean(False)

    # If a script cannot be fetched, the views that have no table should still open.
    _esm = """
    const fetched = (src) => new Promise((done) => document.head.append(
      Object.assign(document.createElement("script"), {src, onload: done, onerror: done})))

    export function render({model}) {
      async function load() {
        if (model.addresses.length && !model.loaded) {
          await Promise.all(model.addresses.map(fetched))
          model.loaded = true
        }
      }
      model.on("addresses", load)
      load()
    }
    """

    def __init__(self, in_the_page: bool, **params: Any) -> None:
        super().__init__(loaded=in_the_page, height=0, margin=0, **params)
        if in_the_page:
            _declare_tables()

    def load(self) -> None:
        _declare_tables()
        with set_resource_mode("server"):
            self.addresses = list(DataTabulator.__javascript__)


def _declare_tables() -> None:
    """Tell Panel that this session's page has the scripts. A notebook has said so itself."""
    if pn.state.curdoc is not None and pn.state.curdoc.session_context is not None:
        pn.extension("tabulator")
