"""A drop zone whose files go to the workspace chunk by chunk, and are never whole in memory."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar

import param
from panel.custom import JSComponent

from probeselect.dashboard.style import STYLESHEET
from probeselect.dashboard.wording import by_label
from probeselect.model.errors import InputError
from probeselect.model.user_file import UserFile

if TYPE_CHECKING:
    from probeselect.runs.workspace import Workspace


class FileDrop(JSComponent):
    """A drop zone for files.

    Watch `files` for the files that have arrived whole. A refusal is shown in the widget.
    `on_use` is called when a file is given another of the `uses`.
    """

    label = param.String("Drop a file here, or click to choose one")
    hint = param.String(doc="A second line, on what the file should hold.")
    details = param.String(doc="Small print, shown until there is a file.")
    multiple = param.Boolean(False, doc="Whether a new file adds to the others or replaces them.")
    folders = param.Boolean(False, doc="Whether a folder is taken. It arrives as one tar file.")
    uses = param.Dict({}, doc="The label of each use that a file may have; the first is its own.")
    compact = param.Boolean(False, doc="One line high.")
    error = param.String()
    note = param.String(doc="Says so when one of several files has replaced another.")
    busy = param.Boolean(False, doc="Whether a file is on its way.")
    files = param.List(item_type=UserFile, precedence=-1)
    file_names = param.List(item_type=str)

    _esm = "uploads.js"
    _stylesheets: ClassVar = [STYLESHEET]
    _rename: ClassVar = {"files": None}

    def __init__(self, workspace: Workspace, **params: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": 0, **params})
        self._workspace = workspace
        self._upload: Any = None
        self._arriving = ""
        self.on_use: Callable[[UserFile, str], None] = lambda file, use: None

    @property
    def file(self) -> UserFile | None:
        """The file, where there can only be one."""
        return self.files[0] if self.files else None

    def paste(self, name: str, text: str) -> None:
        """Take pasted text as if it were a file of this name."""
        steps = {"step": "begin", "name": name}, {"step": "chunk", "data": text.encode()}
        all(self._accepts(message) for message in (*steps, {"step": "finish"}))

    def add(self, file: UserFile) -> None:
        """Take a file that is already stored."""
        kept = [s for s in self.files if self.multiple and s.name != file.name]
        replaced = self.multiple and len(kept) < len(self.files)
        self._keep([*kept, file])
        if replaced:
            self.note = f"{file.name} replaced a file of that name. To use both, rename one."

    @param.depends("files", watch=True, on_init=True)
    def _list_names(self) -> None:
        self.param.update(file_names=[file.name for file in self.files], error="")

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if message["step"] == "remove":
            self.note = ""
            self._keep([s for at, s in enumerate(self.files) if at != message["index"]])
            return
        if message["step"] == "use":
            for file in self.files:
                if file.name == message["name"] and message["use"] in list(self.uses)[1:]:
                    self.on_use(file, message["use"])
            return
        accepted = False
        try:
            accepted = self._accepts(message)
        finally:
            self._send_msg({"accepted": accepted})

    def _accepts(self, message: dict[str, Any]) -> bool:
        try:
            self._take(message)
        except InputError as refusal:
            self._abandon()
            self.error = by_label(refusal)
            return False
        return True

    def _take(self, message: dict[str, Any]) -> None:
        step = message["step"]
        if step == "begin":
            if self._upload is not None:
                self._abandon()
            self._arriving = str(message["name"])
            self._upload = self._workspace.upload(self._arriving)
            self.param.update(error="", busy=True)
        elif step == "cancel":
            self._abandon()
        elif step == "unreadable" or self._upload is None:
            raise InputError(
                f"{self._arriving}: the browser could not read it. "
                "If it is a folder, choose the files in it."
            )
        elif step == "chunk":
            self._upload.write(bytes(message["data"]))
        else:
            file, self._upload = self._upload.finish(), None
            self.add(file)
            self.busy = bool(message.get("more"))

    def _keep(self, files: list[UserFile]) -> None:
        dropped = [file for file in self.files if file not in files]
        self.files = files
        for file in dropped:
            self._workspace.discard(file)

    def _abandon(self) -> None:
        upload, self._upload = self._upload, None
        if upload is not None:
            upload.abort()
        self.busy = False

    def _cleanup(self, root: Any = None) -> None:
        super()._cleanup(root)
        if not self._models:
            self._abandon()
