"""The files of a run, and what was understood of them."""

from __future__ import annotations

import panel as pn

from probeselect.dashboard.controls import button, folds
from probeselect.dashboard.start.preview import PreviewPane
from probeselect.dashboard.start.reading_form import ReadingForm
from probeselect.dashboard.start.settings_form import SettingsForm
from probeselect.dashboard.start.suggestions import Suggestion
from probeselect.dashboard.style import line, stack
from probeselect.dashboard.text import paragraph
from probeselect.dashboard.uploads import FileDrop
from probeselect.model.settings.targets import TargetSettings
from probeselect.model.side_files import SIDE_FILES
from probeselect.model.user_file import UserFile
from probeselect.model.wording import listed
from probeselect.pipeline.inputs import Inputs
from probeselect.runs.workspace import Workspace

_OF_ONE_TABLE = ("missing_call", "format", "name_column", "probe_column", "call_column")


class InputForm(pn.viewable.Viewer):
    """What stands under the drop zone `main`: the preview, its corrections and the side files."""

    def __init__(self, workspace: Workspace, main: FileDrop, settings: SettingsForm) -> None:
        super().__init__()
        self._main, self._settings = main, settings
        self._previewed: object = None
        self._loading = False
        self._locked: tuple[str, ...] = ()
        self._banned: tuple[str, ...] = ()
        self._sides = {
            name: FileDrop(
                workspace, label=side.label, hint=side.help, multiple=side.repeatable, compact=True
            )
            for name, side in SIDE_FILES.items()
        }
        self._preview = PreviewPane(workspace, self._take)
        self._reading = ReadingForm(settings.fields)
        self._marks = line(visible=False)
        self._folds = folds(
            ("Classes, background, required and excluded probes", stack(*self._sides.values())),
            ("How the files are read", self._reading.unfold),
        )
        self._view = stack(self._preview, self._reading.offered, self._marks, self._folds)
        main.on_use = self._move
        main.param.watch(self._forget_the_layout, "files")
        for drop in (main, *self._sides.values()):
            drop.param.watch(self._refresh, ["files", "busy"])
        settings.param.watch(self._refresh, "changed")
        self._preview.param.watch(self._suit_the_kind, ["kind", "advised"])
        self._suit_the_kind()
        self._refresh()

    def __panel__(self) -> pn.Column:
        return self._view

    @property
    def busy(self) -> bool:
        """Whether a file is still on its way."""
        return any(drop.busy for drop in (self._main, *self._sides.values()))

    def inputs(self) -> Inputs:
        sides = {name: drop.files for name, drop in self._sides.items()}
        return Inputs.of(tuple(self._main.files), sides, locked=self._locked, banned=self._banned)

    def load(self, inputs: Inputs) -> None:
        self._loading = True
        self._main.files = list(inputs.data)
        for name, drop in self._sides.items():
            drop.files = list(inputs.files(name))
        self._loading = False
        self._mark(inputs.locked, inputs.banned)
        self._folds.active = [0] * any(drop.files for drop in self._sides.values())
        self._refresh()

    def _take(self, suggestion: Suggestion) -> None:
        self._settings.load(suggestion.settings)
        for file in self._main.files:
            if file.name == suggestion.class_table:
                self._move(file, "classes")

    def _move(self, file: UserFile, side: str) -> None:
        """Make one of the main files a side file."""
        self._loading = True
        self._main.files = [other for other in self._main.files if other != file]
        self._sides[side].add(file)
        self._loading = False
        self._sides[side].visible = True
        self._folds.active = sorted({0, *self._folds.active})
        self._refresh()

    def _mark(self, locked: tuple[str, ...], banned: tuple[str, ...]) -> None:
        """Show the probes that were locked or banned in the run from which the form was filled."""
        self._locked, self._banned = locked, banned
        marks = {"Locked": locked, "Banned": banned}
        said = " ".join(f"{word}: {listed(names)}." for word, names in marks.items() if names)
        clear = button("Release them", lambda event: self._mark((), ()), variant="text")
        self._marks.param.update(objects=[paragraph(said), clear], visible=bool(said))

    def _forget_the_layout(self, event: object) -> None:
        """Reset what was said of the files once they are gone, or it would misread the next."""
        if not self._main.files:
            defaults = {name: spec.default for name, spec in TargetSettings.specs().items()}
            unset = dict.fromkeys((*_OF_ONE_TABLE, "class_field"))
            self._settings.load(defaults | unset | {"genotypes": False})

    def _refresh(self, *events: object) -> None:
        if self._loading or self.busy:  # files that are dropped together are read together
            return
        inputs, reading = self.inputs(), self._settings.reading()
        if (
            understood := (inputs.data, *map(inputs.files, SIDE_FILES), reading)
        ) != self._previewed:
            self._previewed = understood
            self._preview.show(inputs, reading)

    def _suit_the_kind(self, *events: object) -> None:
        """Show what applies to the input. One that is unreadable takes nothing out of view."""
        kind = self._preview.kind
        self._reading.suit(kind, self._preview.advised)
        if kind == "unreadable":
            return
        is_table = kind in ("matrix", "genotypes")
        self._settings.param.update(sequences=kind == "sequences", matrix=is_table)
        self._settings.suit_genotypes(kind == "genotypes", known=kind is not None)
        for name, drop in self._sides.items():
            applies = not is_table or not SIDE_FILES[name].sequences_only
            drop.visible = applies or bool(drop.files)
