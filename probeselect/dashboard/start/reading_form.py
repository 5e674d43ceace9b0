"""The settings that decide what the files are taken for, under their preview."""

from collections.abc import Iterable, Mapping

import panel as pn

from probeselect.dashboard.start.fields import Field, grid
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.settings.targets import TargetSettings

_ALWAYS_OFFERED = {"matrix": ["targets_in"], "sequences": ["class_field", *TargetSettings.specs()]}
_WITHOUT_A_PART = {
    "sequences": ["genotypes", "missing_call", "targets_in", "threshold", "call_column"],
    "matrix": [*TargetSettings.specs(), "missing_call"],
    "genotypes": [*TargetSettings.specs(), "threshold"],
}


class ReadingForm:
    """Two places for these fields: `offered`, in view, and the fold that `unfold` fills.

    A field that the preview advises moves into view, and stays until the files are removed, so that
    it does not vanish once it has mended the reading.
    """

    def __init__(self, fields: Mapping[str, Field]) -> None:
        names = [*TargetSettings.specs(), *ReadingSettings.specs()]
        self._fields = {n: fields[n] for n in names if n in fields}
        self._kind: str | None = None
        self._advised: set[str] = set()
        self.offered = grid()
        self._folded: pn.Column | None = None
        self.offered.margin = (6, 0, 0, 0)
        self._arrange()

    def unfold(self) -> pn.Column:
        """The fields that are not in view."""
        self._folded = grid()
        self._arrange()
        return self._folded

    def suit(self, kind: str | None, advised: Iterable[str]) -> None:
        """Follow a preview. One that is "unreadable" leaves the last kind's fields in view."""
        self._kind = self._kind if kind == "unreadable" else kind
        self._advised = self._advised.union(advised) if kind else set()
        self._arrange()

    def _arrange(self) -> None:
        hidden = {
            name
            for name in _WITHOUT_A_PART.get(self._kind or "", ())
            if name not in self._advised and self._fields[name].is_default
        }
        wanted = self._advised.union(_ALWAYS_OFFERED.get(self._kind or "", ()))
        names = [name for name in self._fields if name not in hidden]
        self._place(self.offered, [name for name in names if name in wanted])
        if self._folded is not None:
            self._place(self._folded, [name for name in names if name not in wanted])

    def _place(self, holder: pn.Column, names: list[str]) -> None:
        views = [self._fields[name].view for name in names]
        if views != holder.objects:
            holder.objects = views
        holder.visible = bool(views)
