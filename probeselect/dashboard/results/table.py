"""A table that sorts and pages on the server, works by keyboard, and shows all text as text."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import panel as pn
import panel_material_ui as pmui
from panel.io.model import JSCode

from probeselect.dashboard.results.parts import heading
from probeselect.dashboard.wording import by_label
from probeselect.model.options import worded_table
from probeselect.plots.labels import label_of

LONGEST_CELL = 400
_WRAPPED = ("remedy", "cause", "targets", "note")
_TARGETS = ["target", "first", "second", "source", "binds"]
# Tabulator puts its scrolling box and its pager in the grid without roles, which a grid forbids.
_ROLES = """setTimeout(() => {
  const grid = cell.getTable().element
  grid.removeAttribute("aria-owns")
  const roles = {tableholder: "rowgroup", table: "none", footer: "row", paginator: "gridcell"}
  for (const [part, role] of Object.entries(roles))
    grid.querySelector(`.tabulator-${part}`)?.setAttribute("role", role)
});"""
_STYLE = """
.tabulator, .tabulator .tabulator-header, .tabulator .tabulator-header .tabulator-col,
.tabulator .tabulator-tableholder .tabulator-table, .tabulator .tabulator-footer,
.tabulator .tabulator-footer .tabulator-paginator, .tabulator .tabulator-row {
  background: transparent !important; color: inherit !important; border: 0 !important;
  font: 13px/20px Roboto, system-ui, sans-serif; }
.tabulator .tabulator-header { border-bottom: 1px solid #8a909999 !important; }
.tabulator .tabulator-row { border-bottom: 1px solid #8a909944 !important; min-height: 0; }
.tabulator .tabulator-row:hover { background: #8a90991a !important; }
.tabulator .tabulator-row .tabulator-cell { padding: 7px 8px; border: 0;
  font-variant-numeric: tabular-nums; }
.tabulator .tabulator-header .tabulator-col .tabulator-col-content { padding: 6px 8px; }
.tabulator .tabulator-header .tabulator-col.tabulator-sortable .tabulator-col-title {
  padding-right: 0 !important; }
.tabulator .tabulator-header .tabulator-col .tabulator-col-content .tabulator-col-sorter {
  right: -5px; scale: .75; }
.tabulator-col[aria-sort="none"]:not(:hover, :focus-within) .tabulator-col-sorter { opacity: 0; }
.tabulator .tabulator-header .tabulator-col { overflow: visible; }
.tabulator-col:not([aria-sort="none"]) .tabulator-arrow {
  border-top-color: #2b86c5 !important; border-bottom-color: #2b86c5 !important; }
.tabulator-cell[tabulator-field="sequence"] {
  font-family: ui-monospace, Menlo, Consolas, monospace; font-size: 12px; }
.tabulator .tabulator-footer .tabulator-page { color: inherit; background: transparent;
  border: 0; border-radius: 6px; padding: 3px 9px; font: inherit; }
.tabulator .tabulator-footer .tabulator-page.active { color: inherit; background: #2b86c544; }
.tabulator .tabulator-placeholder .tabulator-placeholder-contents { font: inherit !important;
  color: inherit !important; }
button.title, button.action { all: unset; cursor: pointer; font-weight: 600; }
button.action { padding: 0 8px; line-height: 18px; border: 1px solid #2b86c5; border-radius: 6px; }
button:focus-visible, input:focus-visible { outline: 2px solid #2b86c5; outline-offset: -1px; }
input { margin: 0; width: 15px; height: 15px; vertical-align: middle; cursor: pointer;
  accent-color: #2b86c5; }
"""


def data_table(
    rows: pd.DataFrame,
    *,
    page_size: int = 10,
    text_width: int = 250,
    formatters: Mapping[str, JSCode] | None = None,
    **options: Any,
) -> pn.widgets.Tabulator:
    """A sortable table with pages.

    `formatters` are for the columns that hold controls: see `action` and `tick_box`.
    """
    controls = dict(formatters or {})
    numbers = [name for name in rows if rows[name].dtype.kind in "iuf" and name not in controls]
    texts = [name for name in rows if rows[name].dtype.kind == "O"]
    prose = [name for name in texts if name in _WRAPPED]
    columns: list[dict[str, Any]] = [
        {"field": name, "maxInitialWidth": max(text_width, 250 * (name == "sequence"))}
        for name in texts
        if name not in prose
    ]
    if columns and columns[-1]["field"] == rows.columns[-1]:
        columns[-1]["minWidth"] = 110  # it takes what room is left, which may be none
    columns += [{"field": name, "headerSort": False} for name in controls]
    columns += [{"field": name, "minWidth": 150} for name in prose]
    return pn.widgets.Tabulator(
        shown(rows),
        formatters={name: _formatter(name, rows[name]) for name in rows} | controls,
        title_formatters={name: _title(name, name == rows.columns[0]) for name in rows},
        text_align=dict.fromkeys(numbers, "right"),
        header_align=dict.fromkeys(numbers, "right"),
        widths={name: 360 if name in ("remedy", "targets") else 190 for name in prose},
        pagination="remote" if len(rows) > page_size else None,
        page_size=page_size,
        layout="fit_data_stretch" if set(rows.columns[-1:]) & {*texts} else "fit_data_fill",
        disabled=True,
        selectable=False,
        show_index=False,
        configuration={"placeholder": "Nothing matches.", "columns": columns},
        stylesheets=[_STYLE],
        sizing_mode="stretch_width",
        margin=0,
        **options,
    )


def shown(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with plain types and cells of bounded length.

    A missing number is NaN, as the browser needs.
    """
    rows, changed = worded_table(rows, by_label), {}
    for name, column in rows.items():
        if column.dtype.kind in "iuf" and column.hasnans:
            changed[name] = column.astype(float)
        elif column.dtype.kind == "b":
            changed[name] = column.fillna(False).astype(bool)
        elif column.dtype.kind == "O":
            text = column.fillna("").astype(str)
            changed[name] = text.mask(text.str.len() > LONGEST_CELL, text.str[:LONGEST_CELL] + "…")
    return rows.assign(**changed)


def matching(rows: pd.DataFrame, query: str) -> pd.Series:
    """A flag for each row with the text in any of its text columns, in either case."""
    found = pd.Series(not query, rows.index)
    for _, column in rows.items():
        if query and column.dtype.kind == "O":
            found |= column.astype(str).str.contains(query, case=False, regex=False)
    return found


def search_box(label: str, on_search: Callable[[str], None]) -> pmui.TextInput:
    box = pmui.TextInput(label=label, size="small", width=340, margin=(8, 0))
    box.param.watch(lambda event: on_search(event.new.strip()), "value_input")
    return box


def searchable_table(
    rows: pd.DataFrame,
    label: str,
    page_size: int = 10,
    *,
    short: Mapping[str, str] | None = None,
    button: tuple[str, Callable[[int], None]] | None = None,
) -> list[Any]:
    """The table, under a search box if it has more than one page.

    Targets are shown by their `short` names, and found by either. `button` is the label of one in
    each row, and what is called with that row's position.
    """
    rows = rows.reset_index(drop=True)
    seen = with_short_names(rows, short or {})
    if button:
        seen.insert(0, "details", True)
    formatters = {"details": action(button[0])} if button else None
    table = data_table(seen, page_size=page_size, formatters=formatters)
    if button:
        table.on_click(lambda event: button[1](table.value.index[event.row]), column="details")
    if len(rows) <= page_size:
        return [table]

    def search(query: str) -> None:
        found = matching(rows, query) | matching(seen.filter(_TARGETS), query)
        table.param.update(value=shown(seen[found]), page=1)

    return [search_box(label, search), table]


def titled_table(caption: tuple[str, str], rows: pd.DataFrame) -> list[Any]:
    """A table under its caption, or nothing if it has no rows."""
    return [] if rows.empty else [heading(*caption), data_table(rows)]


def with_short_names(rows: pd.DataFrame, short: Mapping[str, str]) -> pd.DataFrame:
    """A copy, in which the columns that name a target have its short name."""
    columns = rows.columns.intersection(_TARGETS)
    return rows.assign(**{c: rows[c].map(lambda name: short.get(name, name)) for c in columns})


def action(label: str) -> JSCode:
    """A button in each row whose cell is true."""
    return JSCode(
        f"""(cell) => cell.getValue() ? Object.assign(document.createElement("button"),
          {{className: "action", textContent: {json.dumps(label)}}}) : "" """
    )


def tick_box(label: str, key: str) -> JSCode:
    """A box named after the row's `key`, if its cell is not negative. A redraw keeps its focus."""
    return JSCode(
        f"""(cell) => {{
          if (cell.getValue() < 0) return ""
          const name = {json.dumps(label)} + " " + cell.getData()[{json.dumps(key)}]
          const box = Object.assign(document.createElement("input"),
            {{type: "checkbox", checked: cell.getValue() > 0, ariaLabel: name}})
          const table = cell.getTable().element
          box.onclick = () => {{ table.lastTicked = name }}
          setTimeout(() => {{
            if (table.lastTicked === name && document.activeElement === document.body)
              box.focus({{preventScroll: true}})
          }})
          return box
        }}"""
    )


def _title(column: str, first: bool) -> JSCode:
    """A column's title as a real button, so that the keyboard can sort."""
    label = label_of(column)
    fields = json.dumps({"className": "title", "textContent": label.title, "title": label.meaning})
    return JSCode(
        f"""(cell) => {{ {_ROLES * first}
          return Object.assign(document.createElement("button"), {fields}) }}"""
    )


def _formatter(name: str, column: pd.Series) -> JSCode:
    if column.dtype.kind == "b":
        return JSCode('(cell) => cell.getValue() ? "yes" : "no"')
    if column.dtype.kind in "iuf":
        decimals = label_of(name).decimals
        digits = {"minimumFractionDigits": decimals, "maximumFractionDigits": decimals}
        style = json.dumps({} if decimals is None else digits)
        return JSCode(
            f"""(cell) => Number.isFinite(cell.getValue())
              ? cell.getValue().toLocaleString("en", {style}) : "" """
        )
    wrap = 'cell.getElement().style.whiteSpace = "normal";' if name in _WRAPPED else ""
    return JSCode(
        f"""(cell) => {{ {wrap} const text = cell.getValue() ?? ""
          return Object.assign(document.createElement("span"), {{textContent: text, title: text}})
        }}"""
    )
