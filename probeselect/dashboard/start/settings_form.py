"""Every declared setting, laid out by section. A new setting needs no line here."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import panel as pn
import param

from probeselect.dashboard.controls import folds, select
from probeselect.dashboard.start.chemistry import BINDING, assay_values, form_specs, idle_settings
from probeselect.dashboard.start.fields import Field, grid
from probeselect.dashboard.start.presets import CUSTOM, PRESETS, preset_of
from probeselect.dashboard.style import stack
from probeselect.dashboard.wording import LIMITS
from probeselect.model.errors import InputError
from probeselect.model.options import mentioned
from probeselect.model.settings import Settings, usual_coverage
from probeselect.model.settings.markers import MarkerSettings
from probeselect.model.settings.probes import ProbeSettings
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.settings.targets import TargetSettings

# The input form shows these, beside the files that they concern.
BESIDE_THE_INPUT = ReadingSettings.specs().keys() | TargetSettings.specs()
_FOR_SEQUENCES = ProbeSettings.specs().keys() | TargetSettings.specs()
_DECIDING = ("binding", "target_type")
_IN_VIEW = ("coverage", "separation", "max_probes")
_FOR_PROBES = ("max_group_size", "virtual_probes")  # genotypes refuse these
_CHEMISTRY, _BINDING, _MARKERS = "Probe chemistry", "Binding", "Markers"
_SEARCH = "Search effort, method and mixed samples"


class SettingsForm(pn.viewable.Viewer):
    sequences = param.Boolean(False, doc="Whether the input is sequences, so chemistry applies.")
    matrix = param.Boolean(False, doc="Neither is set until the input has been read.")
    changed = param.Event()

    def __init__(self) -> None:
        """Make a field for each setting but the limits on inputs, which are the server's to set."""
        super().__init__()
        self._loading = False
        self._coverage_of_genotypes = False  # which kind of input that field was last set for
        self.fields = {
            name: Field(spec, self._review)
            for name, spec in form_specs().items()
            if spec.section != LIMITS
        }
        self._preset = select("Preset", [*PRESETS, CUSTOM], margin=(6, 0))
        self._preset.param.watch(self._apply_preset, "value")
        self.fields["assay"].widget.param.watch(self._apply_assay, "value")
        self._genotypes = False
        self._folds = {
            title: folds((title, partial(self._section, title)))
            for title in (_CHEMISTRY, _BINDING, _MARKERS, _SEARCH)
        }
        self._view = stack(
            self.fields["assay"].view,
            self._preset,
            grid(self.fields[name] for name in _IN_VIEW),
            stack(*self._folds.values(), gap=0),
            margin=(6, 0, 0, 0),
        )
        self._review()

    def __panel__(self) -> pn.Column:
        return self._view

    def settings(self) -> Settings:
        """The settings as typed. `InputError` if any field is unfit or two disagree.

        Each field is told one thing: a widget that is set twice at once may keep the first.
        """
        hidden = _FOR_SEQUENCES if self.matrix else self._idle()
        if not (genotypes := self._genotypes) and (self.matrix or self.sequences):
            hidden = hidden | MarkerSettings.specs().keys()
        fields = [field for name, field in self.fields.items() if name not in hidden]
        values, clash = self._fit_values(field.spec.name for field in fields), ""
        try:
            settings = Settings.from_dict(values | ({"genotypes": True} if genotypes else {}))
        except InputError as refusal:
            clash = refusal.message * (len(values) == len(fields))
        blamed, unfit = [mention.name for mention in mentioned(clash)[:1]], []
        for field in fields:
            if field.spec.name in blamed:
                field.complain(clash)
            elif not field.check():
                unfit.append(f"“{field.spec.label}”: {field.said}")
        if unfit or clash:
            raise InputError(unfit[0] if unfit else clash)
        return settings

    def suit_genotypes(self, genotypes: bool, known: bool) -> None:
        """Offer the filters on markers, and change a coverage that was left as it is usually."""
        self._genotypes = genotypes
        self._show_what_applies()
        if known and genotypes != self._coverage_of_genotypes:
            self._coverage_of_genotypes = genotypes
            if self._fit_values(["coverage"]) == {"coverage": usual_coverage(not genotypes)}:
                self.load({"coverage": usual_coverage(genotypes)})

    def reading(self) -> dict[str, Any]:
        """The settings that decide what a file is taken for, less any that are unfit."""
        return self._fit_values(BESIDE_THE_INPUT & self.fields.keys())

    def _fit_values(self, names: Iterable[str]) -> dict[str, Any]:
        values = {}
        for name in names:
            with suppress(InputError):
                values[name] = self.fields[name].value()
        return values

    def load(self, values: Mapping[str, Any]) -> None:
        """Fill in these fields. One that they leave without a part goes back to its default."""
        idle = idle_settings({**self._fit_values(_DECIDING), **values})
        if {"coverage", "genotypes"} <= values.keys():
            self._coverage_of_genotypes = values["genotypes"]
        self._loading = True
        try:
            for name in values.keys() & self.fields:
                field = self.fields[name]
                field.set(field.spec.default if name in idle else values[name])
        finally:
            self._loading = False
        self._review()

    def _apply_preset(self, event: param.parameterized.Event) -> None:
        if event.new in PRESETS:
            self.load(PRESETS[event.new])

    def _apply_assay(self, event: param.parameterized.Event) -> None:
        if not self._loading:
            self.load(assay_values(event.new))

    def _idle(self) -> set[str]:
        return idle_settings(self._fit_values(_DECIDING))

    def _review(self) -> None:
        if self._loading:
            return
        self._preset.value = preset_of(self._fit_values(self.fields))
        self._show_what_applies()
        with suppress(InputError):  # the field at fault now says so
            self.settings()
        self.param.trigger("changed")

    @param.depends("sequences", watch=True)
    def _show_what_applies(self) -> None:
        idle = self._idle() | (set() if self.sequences else {"assay"})
        for name in _FOR_SEQUENCES:
            self.fields[name].show(name not in idle)
        for name in _FOR_PROBES:
            self.fields[name].show(not (self._genotypes and self.fields[name].is_default))
        self._folds[_CHEMISTRY].visible = self._folds[_BINDING].visible = self.sequences
        self._folds[_MARKERS].visible = self._genotypes

    def _section(self, title: str) -> pn.Column:
        fields = [field for name, field in self.fields.items() if _fold_of(name) == title]
        if title == _CHEMISTRY:
            fields.sort(key=lambda field: field.spec.advanced)
        return grid(fields)


def _fold_of(name: str) -> str | None:
    """The title of the fold that holds a setting, if one does."""
    if name in BESIDE_THE_INPUT or name in (*_IN_VIEW, "assay"):
        return None
    if name in ProbeSettings.specs():
        return _BINDING if name in BINDING else _CHEMISTRY
    return _MARKERS if name in MarkerSettings.specs() else _SEARCH
