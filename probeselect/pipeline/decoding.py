"""From a panel and an experiment's signals to calls, and from a panel to its expected accuracy."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from probeselect.decoding.calls import Decoding, decode_signals
from probeselect.decoding.explanations import Panel
from probeselect.decoding.simulation import Simulation, simulate_samples
from probeselect.formats.side_files.classes import read_classes
from probeselect.model.compiling.clock import announcing_compilation
from probeselect.model.errors import InputError
from probeselect.model.incidence import Incidence
from probeselect.model.labels import with_labels
from probeselect.model.monitor import Monitor
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.model.settings.decoding import DecodeSettings, SimulationSettings
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.user_file import UserFile
from probeselect.model.wording import counted
from probeselect.pipeline.identifying import identify_samples
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.labels import with_labels_of
from probeselect.pipeline.signals import read_signals

MOST_PANEL_CELLS = 500_000_000
_VIRTUAL_NAME = r"virtual_+\d+"


def read_panel(inputs: Inputs, settings: ReadingSettings, monitor: Monitor) -> Panel:
    """Read a panel from its matrix. In decoding, the threshold and the sheet are the signals'.

    A matrix has no place for labels. `inputs.candidates` may hold the panel's table, which has.
    """
    values = {name: getattr(settings, name) for name in ReadingSettings.specs()}
    if isinstance(settings, DecodeSettings):
        values |= {"threshold": None, "sheet": None}
    reading_settings = Settings(**values)
    reading = inputs.read(reading_settings, monitor)
    if not isinstance(reading.content, Incidence):
        raise InputError(
            f"{inputs.names[0]}: holds sequences, not a panel's matrix. "
            "Write that with `probeselect select --matrix-out FILE`."
        )
    targets, probes = reading.content.shape
    if targets * probes > MOST_PANEL_CELLS:
        raise InputError(
            f"{inputs.names[0]}: {counted(probes, 'probe')} are too many for a panel. "
            "Give the matrix of the chosen probes, from `probeselect select --matrix-out FILE`."
        )
    classes, notes, warnings = read_classes(inputs.classes, reading.content, reading_settings)
    panel = _real(
        Panel(reading.content, classes, reading.notes + notes, reading.warnings + warnings)
    )
    if not isinstance(settings, DecodeSettings):
        return panel
    matrix = inputs.data[0] if isinstance(inputs.data, tuple) else None
    whole, said = with_labels_of(reading.content, next(iter(inputs.candidates), None), matrix)
    probes = with_labels(panel.incidence.probes, whole.probes)
    return panel._replace(
        incidence=replace(panel.incidence, probes=probes), notes=(*panel.notes, *said)
    )


def panel_of(selection: Selection, classes: UserFile | dict[str, str] | None = None) -> Panel:
    """The panel of a run, with the run's classes unless others are given."""
    if classes is None:
        return _real(Panel(selection.panel, selection.classes))
    labels, notes, warnings = read_classes(classes, selection.panel, ReadingSettings())
    return _real(Panel(selection.panel, labels, notes, warnings))


def decode_experiment(
    panel: Panel, signals: UserFile | pd.DataFrame, settings: DecodeSettings, monitor: Monitor
) -> Decoding:
    monitor.step("Reading")
    if panel.incidence.genotypes:
        found = identify_samples(panel, signals, settings, monitor)
    else:
        read = read_signals(signals, panel.incidence.probes, settings)
        with announcing_compilation(monitor):
            found = decode_signals(panel, read, settings, monitor)
    return replace(found, signals=with_labels(found.signals, panel.incidence.probes))


def report_of(decoding: Decoding) -> bytes:
    """The HTML report."""
    from probeselect.plots.decoding_report import decoding_report  # HoloViews is slow to import

    tables, findings = (decoding.samples, decoding.signals), (decoding.notes, decoding.warnings)
    return decoding_report(decoding.verdict(), *tables, decoding.cut, *findings)


def simulate_panel(panel: Panel, settings: SimulationSettings, monitor: Monitor) -> Simulation:
    if panel.incidence.genotypes:
        raise InputError(
            "A simulation mixes targets and lights probes, so it does not apply to a panel of "
            "markers. A sample is still named rightly with fewer wrong calls than half the "
            "separation."
        )
    with announcing_compilation(monitor):
        return simulate_samples(panel, settings, monitor)


def _real(panel: Panel) -> Panel:
    probes = panel.incidence.probes
    virtual = (probes["virtual"] | probes["probe"].str.fullmatch(_VIRTUAL_NAME)).to_numpy(bool)
    if virtual.all():
        raise InputError("The panel has no probe that can be ordered, so there is nothing to read.")
    if not virtual.any():
        return panel
    note = f"Left out {counted(int(virtual.sum()), 'virtual probe')}."
    real = panel.incidence.take(np.flatnonzero(~virtual))
    return panel._replace(incidence=real, notes=(*panel.notes, note))
