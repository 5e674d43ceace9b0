"""Every way to take a result away."""

from __future__ import annotations

import asyncio
import base64
from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.custom import JSComponent

from probeselect.dashboard.results import parts
from probeselect.formats.writers.exports import EXPORTS, Export
from probeselect.model.errors import InputError
from probeselect.model.selection import Selection
from probeselect.pipeline.command import shell_command
from probeselect.pipeline.inputs import Inputs
from probeselect.plots.report import html_report
from probeselect.plots.summary import escape
from probeselect.plots.tables import has_values

_PANEL = ("csv", "tsv", "xlsx", "fasta")
_FINDINGS = ("html", "matrix", "shortfalls", "sites", "report")
UNNOTICED_SECONDS = 0.5


class Saver(JSComponent):
    """Hands the browser a file.

    `FileDownload` cannot decline a click with a message, and it ignores a second click when the
    bytes are the same.
    """

    _esm = """
    export function render({model}) {
      model.on("msg:custom", ({name, content}) => {
        const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))
        const href = URL.createObjectURL(new Blob([bytes], {type: "application/octet-stream"}))
        Object.assign(document.createElement("a"), {href, download: name}).click()
        setTimeout(() => URL.revokeObjectURL(href), 60000)
      })
    }
    """

    def __init__(self) -> None:
        super().__init__(width=0, height=0, margin=0)

    def button(
        self,
        label: str,
        file_name: str,
        render: Callable[[], bytes],
        message: parts.Message,
        **options: Any,
    ) -> pmui.Button:
        """A button that renders its file on a click, off the server's loop.

        A refusal is shown in `message`.
        """

        async def save(event: object) -> None:
            # Not the button's `loading`: set twice in quick succession, it can stay on for good.
            rendering = asyncio.ensure_future(asyncio.to_thread(render))
            await asyncio.wait([rendering], timeout=UNNOTICED_SECONDS)
            if not rendering.done():
                message.say(f"Preparing {file_name}…")
            try:
                content = await rendering
            except InputError as error:
                message.warn(f"{label}: {error.message}")
            else:
                message.say("")
                self._send_msg({"name": file_name, "content": base64.b64encode(content).decode()})

        options = {"variant": "outlined", "margin": 0, "sx": parts.PLAIN_CASE, **options}
        return pmui.Button(label=label, icon="download", on_click=save, **options)


class Downloads:
    """The download buttons of one result.

    `saver` must be on the page for any of the buttons to work.
    """

    def __init__(self, selection: Selection, inputs: Inputs | None) -> None:
        self._selection, self._inputs = selection, inputs
        self._exports = {**EXPORTS, "html": Export("Report (HTML)", "report.html", self._report)}
        self.saver = Saver()

    def main_button(self, message: parts.Message) -> pmui.Button:
        panel = self._exports["csv"]._replace(label="Download CSV")
        look = {"variant": "contained", "size": "large", "styles": {"flex": "none"}}
        return self._button(panel, message, **look | {"margin": (12, 0, 0, 0)})

    def tab(self) -> pn.Column:
        has_sequences = has_values(self._selection, "sequence")
        sheets = [key for key, export in self._exports.items() if export.vendor]
        ordering = (
            "Ready for a supplier's form. Probes go by their labels, unless you named them. "
            "Lengths are checked, and virtual probes are left out."
            if has_sequences
            else "These and FASTA need the probes' sequences, which this input does not give."
        )
        content = []
        for caption, keys in (
            (("The panel", "One row or record for each probe."), _PANEL),
            (("Order sheets", ordering), sheets),
            (
                ("Findings", "The report holds the plots and settings, and opens offline."),
                _FINDINGS,
            ),
        ):
            message = parts.Message()
            buttons = [
                self._button(
                    self._exports[key],
                    message,
                    disabled=not has_sequences and key in ("fasta", *sheets),
                )
                for key in keys
                if key != "sites" or self._selection.sites is not None
            ]
            content += [parts.heading(*caption), parts.wrapping(*buttons), message]
        return parts.stack(*content, *self._command_parts())

    def _button(self, export: Export, message: parts.Message, **options: Any) -> pmui.Button:
        def render() -> bytes:
            return export.render(self._selection)

        return self.saver.button(export.label, export.file_name, render, message, **options)

    def _report(self, selection: Selection) -> bytes:
        try:
            command = shell_command(self._inputs, selection.settings) if self._inputs else None
        except InputError:
            command = None  # the Downloads tab says why
        return html_report(selection, command)

    def _command_parts(self) -> list[Any]:
        if self._inputs is None:
            return []
        selection, title = self._selection, "The same run in a shell"
        try:
            command = shell_command(self._inputs, selection.settings)
        except InputError as error:
            return [parts.heading(title, error.message)]
        explanation = "Run this in the folder that holds the input files."
        if selection.stopped or self._inputs.start or selection.settings.time_limit is not None:
            explanation += " This search was stopped, resumed or timed, so the panel may differ."
        message = parts.Message()
        script = self.saver.button(
            "Shell script", "select.sh", lambda: f"#!/bin/sh\nset -e\n{command}\n".encode(), message
        )
        shown = parts.markup(f'<pre class="command">{escape(command)}</pre>', margin=(0, 0, 10, 0))
        return [parts.heading(title, explanation), shown, script]
