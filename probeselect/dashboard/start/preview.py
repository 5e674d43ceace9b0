"""What was understood of the input, shown before any run."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from typing import Any, NamedTuple

import panel as pn
import param

from probeselect.dashboard.start import suggestions
from probeselect.dashboard.start.suggestions import Suggestion
from probeselect.dashboard.style import stack
from probeselect.dashboard.text import as_html, markup, notice_html, table_html
from probeselect.formats.tables.columns import Use
from probeselect.model.errors import InputError
from probeselect.model.formats import FORMATS
from probeselect.model.options import mentioned, option
from probeselect.model.settings import Settings
from probeselect.model.wording import counted
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.inspection import head_caption
from probeselect.runs.preview import Preview
from probeselect.runs.workspace import Workspace

SHOWN_TARGETS, SHOWN_CLASSES, SHOWN_TABLES = 5, 8, 5
_READING = '<p class="muted" role="status">Reading…</p><progress aria-label="Reading"></progress>'


class _Answer(NamedTuple):
    kind: str
    html: str
    advised: list[str]
    suggestions: list[Suggestion]


class PreviewPane(pn.viewable.Viewer):
    kind = param.Selector(objects=[None, "sequences", "matrix", "genotypes", "unreadable"])
    advised = param.List(doc="The settings that its messages mention, which may correct it.")

    def __init__(self, workspace: Workspace, take: Callable[[Suggestion], None]) -> None:
        super().__init__()
        self._workspace, self._take = workspace, take
        self._wanted: tuple[Inputs, dict[str, Any]] | None = None
        self._reading = False
        self._suggestions, self._content = stack(gap=6, visible=False), markup()
        self._view = stack(self._suggestions, self._content, visible=False)

    def __panel__(self) -> pn.Column:
        return self._view

    def show(self, inputs: Inputs, reading: dict[str, Any]) -> None:
        """Files are read one request at a time, and only the latest request is answered."""
        self._wanted = (inputs, reading) if inputs.data else None
        self._suggestions.visible = False
        self._view.visible = self._wanted is not None
        self._content.object = _READING
        if self._wanted is None:
            self.param.update(kind=None, advised=[])
        elif not self._reading:
            self._reading = True
            param.parameterized.async_executor(self._read)

    async def _read(self) -> None:
        answered = None
        try:
            while (wanted := self._wanted) not in (None, answered):
                answer = await asyncio.to_thread(self._describe, *wanted)
                if (answered := wanted) is self._wanted:
                    self._display(answer)
        finally:
            self._reading = False

    def _display(self, answer: _Answer) -> None:
        rows = [suggestions.row(found, self._take) for found in answer.suggestions]
        self._content.object = answer.html
        self._suggestions.param.update(objects=rows, visible=bool(rows))
        self.param.update(kind=answer.kind, advised=answer.advised)

    def _describe(self, inputs: Inputs, reading: dict[str, Any]) -> _Answer:
        try:
            preview = self._workspace.preview(inputs, Settings(**reading))
        except InputError as refusal:
            kind, html = "unreadable", notice_html("error", refusal.message)
            messages = [refusal.message]
            others = [] if inputs.classes else suggestions.from_file_names(inputs.names)
        else:
            kind, html = preview.kind, preview_html(preview)
            messages = [*preview.notes, *preview.warnings, *_corrections(preview)]
            messages += [option("class_field")] * bool(preview.class_fields or preview.classes)
            others = suggestions.from_class_fields(preview.class_fields)
        advice = mentioned(" ".join(messages))
        suggested = [*suggestions.from_advice(advice, reading), *others]
        return _Answer(kind, html, [mention.name for mention in advice], suggested)


def preview_html(preview: Preview) -> str:
    head = preview.head.head(SHOWN_TARGETS)
    style = "tight bases" if preview.kind == "sequences" else "tight"
    parts = [
        notice_html("success", preview.notes),
        notice_html("warning", preview.warnings),
        _classes_html(preview.classes) if preview.classes else "",
        _columns_html(preview),
        table_html(head.columns, head.to_numpy(), style),
        f'<p class="muted small">{as_html(head_caption(preview, len(head)))}</p>',
    ]
    return f'<div class="spaced">{"".join(parts)}</div>'


def _columns_html(preview: Preview) -> str:
    """The format, and what the columns of each table were taken as."""
    files = list(dict.fromkeys(group.file for group in preview.columns))
    tables = [
        table_html(
            ["Taken as", f"Columns of {file}"],
            [(group.taken_as, str(group)) for group in preview.columns if group.file == file],
        )
        for file in files[:SHOWN_TABLES]
    ]
    return f"<p>Format: <b>{as_html(preview.format_titles)}</b></p>{''.join(tables)}"


def _corrections(preview: Preview) -> list[str]:
    """The options that would read a table in another way, as a message would mention them."""
    if not any(FORMATS[name].tabular for name in preview.formats):
        return []
    main = {group.taken_as for group in preview.columns if group.file == preview.columns[0].file}
    chosen = {"name_column": Use.TARGETS in main, "probe_column": Use.PROBES in main}
    chosen["call_column"] = all(chosen.values())
    return [option("format"), *(option(name) for name, applies in chosen.items() if applies)]


def _classes_html(classes: dict[str, int]) -> str:
    badges = " ".join(
        f'<span class="badge info">{as_html(name[:40])}: {size:,}</span>'
        for name, size in list(classes.items())[:SHOWN_CLASSES]
    )
    more = " …" * (len(classes) > SHOWN_CLASSES)
    return f"<p>{counted(len(classes), 'class', 'classes')} to tell apart: {badges}{more}</p>"
