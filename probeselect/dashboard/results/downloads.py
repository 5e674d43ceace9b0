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
from probeselect.dashboard.results.command import shell_command
from probeselect.formats.writing import EXPORTS, Export
from probeselect.model.errors import InputError
from probeselect.model.outcome import Outcome
from probeselect.pipeline.inputs import Inputs
from probeselect.plots.report import html_report
from probeselect.plots.summary import escape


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
        """Renders on a click, off the server's loop. A refusal is shown in `message`."""

        async def save(event: object) -> None:
            button.loading = True
            try:
                content = await asyncio.to_thread(render)
            except InputError as error:
                message.warn(f"{label}: {error}")
            else:
                message.say("")
                self._send_msg({"name": file_name, "content": base64.b64encode(content).decode()})
            finally:
                button.loading = False

        options = {"variant": "outlined", "margin": 0, "sx": parts.PLAIN_CASE, **options}
        button = pmui.Button(label=label, icon="download", on_click=save, **options)
        return button


class Downloads:
    """`saver` must be on the page for any of the buttons to work."""

    def __init__(self, outcome: Outcome, inputs: Inputs | None) -> None:
        self._outcome, self._inputs = outcome, inputs
        self.saver = Saver()

    def main_buttons(self, message: parts.Message) -> list[pmui.Button]:
        report = Export("Report (HTML)", "report.html", self._report)
        return [
            self._button(
                EXPORTS["csv"]._replace(label="Download CSV"), message, variant="contained"
            ),
            self._button(report, message),
        ]

    def tab(self) -> pn.Column:
        message = parts.Message()
        buttons = [self._button(export, message, width=270) for export in EXPORTS.values()]
        return parts.stack(
            parts.heading("Files", "Order sheets leave out virtual probes and check the lengths."),
            pn.FlexBox(*buttons, gap="10px", sizing_mode="stretch_width", margin=0),
            message,
            *self._command_parts(),
        )

    def _button(self, export: Export, message: parts.Message, **options: Any) -> pmui.Button:
        def render() -> bytes:
            return export.render(self._outcome)

        return self.saver.button(export.label, export.file_name, render, message, **options)

    def _report(self, outcome: Outcome) -> bytes:
        try:
            command = self._inputs and shell_command(self._inputs, outcome.settings)
        except InputError:
            command = None  # the Downloads tab says why
        return html_report(outcome, command)

    def _command_parts(self) -> list[Any]:
        if self._inputs is None:
            return []
        outcome, title = self._outcome, "The same run in a shell"
        try:
            command = shell_command(self._inputs, outcome.settings)
        except InputError as error:
            return [parts.heading(title, str(error))]
        explanation = "Run this in the folder that holds the input files."
        if outcome.stopped or self._inputs.start or outcome.settings.time_limit is not None:
            explanation += " This search was stopped, resumed or timed, so the panel may differ."
        message = parts.Message()
        script = self.saver.button(
            "Shell script", "select.sh", lambda: f"#!/bin/sh\nset -e\n{command}\n".encode(), message
        )
        shown = parts.markup(f'<pre class="command">{escape(command)}</pre>', margin=(0, 0, 10, 0))
        return [parts.heading(title, explanation), shown, script]
