"""The drop zone, and the other ways to give targets. It is all that the page needs at first."""

from __future__ import annotations

from collections.abc import Callable

import panel as pn
import panel_material_ui as pmui

from probeselect.dashboard.controls import button
from probeselect.dashboard.style import line, stack
from probeselect.dashboard.uploads import FileDrop
from probeselect.model.formats import upload_hint
from probeselect.model.side_files import SIDE_FILES
from probeselect.runs.workspace import Workspace
from probeselect.samples import SAMPLES, Sample

MOST_PASTED = 2_000_000  # characters: the whole text travels at each keystroke


class MainInput(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace, load_sample: Callable[[Sample], None]) -> None:
        super().__init__()
        largest = workspace.settings.max_upload_mb
        self.drop = FileDrop(
            workspace,
            label="Drop sequences or a matrix here, or click to choose",
            hint="Files, a folder of assemblies, an archive or a table of genotypes"
            + (f"; up to {largest:,.12g} MB each" if largest else ""),
            details=upload_hint(),
            multiple=True,
            folders=True,
            uses={"": "Targets"} | {name: side.label for name, side in SIDE_FILES.items()},
        )
        by_label = {sample.label: sample for sample in SAMPLES.values()}
        samples = pmui.MenuButton(
            label="Load a sample",
            items=[{"label": label} for label in by_label],
            on_click=lambda item: load_sample(by_label[item["label"]]),
            icon="science",
            variant="text",
            margin=0,
        )
        paste = button("Paste text", self._toggle_paste, icon="content_paste", variant="text")
        self._paste_box = stack(visible=False)
        self._view = stack(self.drop, line(paste, samples), self._paste_box, gap=6)

    def __panel__(self) -> pn.Column:
        return self._view

    def _toggle_paste(self, event: object) -> None:
        if not self._paste_box.objects:
            text = pmui.TextAreaInput(
                label="Sequences in FASTA format, or cells from a spreadsheet",
                max_length=MOST_PASTED + 1,
                rows=6,
                margin=0,
                sizing_mode="stretch_width",
                sx={"& textarea": {"fontFamily": "monospace", "fontSize": 13}},
            )
            use = button("Use this text", lambda event: self._paste(text.value_input))
            self._paste_box.objects = [text, use]
        self._paste_box.visible = not self._paste_box.visible

    def _paste(self, text: str) -> None:
        if len(text) > MOST_PASTED:
            self.drop.error = "That is too much to paste. Save it as a file and drop it here."
        else:
            self.drop.paste("pasted text", text)
            self._paste_box.visible = bool(self.drop.error)
