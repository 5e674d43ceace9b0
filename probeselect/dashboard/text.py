"""Text from users' files, kept as text.

Most of Panel renders strings as HTML or Markdown. Whatever holds a name that a user chose goes
through here first. Tabulator cells, `Select` options and widget labels are already safe.
"""

import html
from collections.abc import Iterable
from typing import Any, Literal

import panel as pn

from probeselect.dashboard.style import STYLESHEET
from probeselect.dashboard.wording import by_label

Severity = Literal["info", "success", "warning", "error"]
_ICONS = {"info": "info", "success": "check_circle", "warning": "warning", "error": "error"}


def as_html(text: object) -> str:
    """Text as HTML, with labels for options. Tabulator's and tabs' titles need it too."""
    return html.escape(by_label(text))


def markup(content: str = "", **params: Any) -> pn.pane.HTML:
    """A pane in the dashboard's style, for HTML whose user text has been through `as_html`."""
    params = {"sizing_mode": "stretch_width", "margin": 0, **params}
    return pn.pane.HTML(content, stylesheets=[STYLESHEET], disable_math=True, **params)


def paragraph(text: object, style: str = "", **params: Any) -> pn.pane.HTML:
    """A paragraph of text. `style` is a class of the stylesheet, such as "muted"."""
    return markup(f'<p class="{style}">{as_html(text)}</p>', **params)


def heading(text: object, level: int = 2, **params: Any) -> pn.pane.HTML:
    return markup(f"<h{level}>{as_html(text)}</h{level}>", **params)


def notice_html(severity: Severity, sentences: str | Iterable[str]) -> str:
    """A coloured box with an icon, so that colour is never the only sign. Empty for no text."""
    sentences = [sentences] if isinstance(sentences, str) else sentences
    body = "".join(f"<p>{as_html(sentence)}</p>" for sentence in sentences if sentence)
    role = "alert" if severity == "error" else "status"
    icon = f'<span class="icon" aria-hidden="true">{_ICONS[severity]}</span>'
    return body and f'<div class="notice {severity}" role="{role}">{icon}<div>{body}</div></div>'


def table_html(header: Iterable[object], rows: Iterable[Iterable[object]], style: str = "") -> str:
    """A small table, which scrolls sideways if it must."""
    head = "".join(f'<th scope="col">{as_html(title)}</th>' for title in header)
    body = "".join(
        "<tr>" + "".join(f"<td>{as_html(cell)}</td>" for cell in row) + "</tr>" for row in rows
    )
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<div class="scroll {style}" tabindex="0">{table}</div>'


def figures_html(figures: dict[str, str]) -> str:
    """A row of large numbers, each over its caption."""
    tiles = (f"<div><b>{as_html(v)}</b><span>{as_html(k)}</span></div>" for k, v in figures.items())
    return f'<div class="figures">{"".join(tiles)}</div>'


class Notice(pn.viewable.Viewer):
    """A place for a message, which takes no room until there is one."""

    def __init__(self, **params: Any) -> None:
        super().__init__()
        self._pane = markup(visible=False, **params)

    def show(self, sentences: str | Iterable[str], severity: Severity = "error") -> None:
        content = notice_html(severity, sentences)
        self._pane.param.update(object=content, visible=bool(content))

    def clear(self) -> None:
        self.show("")

    def __panel__(self) -> pn.pane.HTML:
        return self._pane
