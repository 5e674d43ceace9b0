"""Reading an experiment back, and trying a panel out, from Python."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from probeselect.api.arguments import Data, FilePath, inputs_and_settings
from probeselect.api.result import Result
from probeselect.decoding import calls, simulation
from probeselect.decoding.explanations import Panel
from probeselect.formats.writers.exports import write_file
from probeselect.model.errors import InputError
from probeselect.model.monitor import Monitor
from probeselect.model.options import as_flags, worded_table
from probeselect.model.settings.decoding import DecodeSettings, SimulationSettings
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.user_file import UserFile
from probeselect.pipeline.decoding import (
    decode_experiment,
    panel_of,
    read_panel,
    report_of,
    simulate_panel,
)

Classes = FilePath | Mapping[str, str] | None


@dataclass(frozen=True, eq=False, repr=False)
class Decoding(calls.Decoding):
    def plot_signals(self, *, dark: bool = False) -> Any:
        """Each probe's value in each sample, with the threshold, as a HoloViews object."""
        from probeselect.plots.signals import signal_plot  # HoloViews is slow to import
        from probeselect.plots.theme import prepare_notebook

        if self.cut is None:
            raise InputError("These signals were given as lit or dark: there is nothing to plot.")
        prepare_notebook()
        return signal_plot(self.signals, self.cut, dark=dark)

    def write_report(self, path: FilePath) -> None:
        """Write the plate, the signals and the samples as one HTML file."""
        write_file(Path(path), report_of(self))

    def _repr_html_(self) -> str:
        from probeselect.plots.plate import PLATE_STYLE, plate_html
        from probeselect.plots.summary import STYLE, escape

        warnings = "".join(f'<p class="warning">{escape(said)}</p>' for said in self.warnings)
        body = f"<h3>{escape(self.verdict())}</h3>{warnings}{plate_html(self.samples)}"
        return f'<style>{STYLE}{PLATE_STYLE}</style><div class="ps">{body}</div>'


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(simulation.Simulation):
    def plot_accuracy(self, *, dark: bool = False) -> Any:
        """Accuracy against the number of targets in a sample, as a HoloViews object."""
        from probeselect.plots.accuracy import accuracy_plot  # HoloViews is slow to import
        from probeselect.plots.theme import prepare_notebook

        prepare_notebook()
        return accuracy_plot(self.accuracy, dark=dark)


def decode(
    panel: Result | Data,
    signals: Any,
    *,
    classes: Classes = None,
    labels: FilePath | pd.DataFrame | None = None,
    **options: Any,
) -> Decoding:
    """The targets in each sample, as the tables `calls`, `samples`, `explanations`, `signals`.

    `panel` is a `Result`, or a panel's matrix. `signals` is a file, a long DataFrame, or a table
    with probes in rows and samples in columns; one sample may be a Series, a dict or a list.
    With a matrix, `labels` is the panel's table, for signals that name probes by their labels.
    Options are the flags of `probeselect decode` with underscores: `threshold=500`.
    """
    settings = DecodeSettings.from_dict(options)
    decoding = decode_experiment(
        _panel(panel, classes, settings, labels), _signals(signals), settings, Monitor()
    )
    samples = worded_table(decoding.samples)
    return Decoding(**vars(decoding) | {"samples": samples} | _findings(decoding))


def simulate(panel: Result | Data, *, classes: Classes = None, **options: Any) -> Simulation:
    """How often simulated samples are named correctly: the tables `accuracy` and `confusions`.

    Options are the flags of `probeselect simulate` with underscores: `up_to=10`.
    """
    settings = SimulationSettings.from_dict(options)
    simulated = simulate_panel(_panel(panel, classes, settings), settings, Monitor())
    return Simulation(**vars(simulated) | _findings(simulated))


def _findings(result: calls.Decoding | simulation.Simulation) -> dict[str, Any]:
    return {name: tuple(map(as_flags, getattr(result, name))) for name in ("notes", "warnings")}


def _panel(
    panel: Result | Data, classes: Classes, settings: ReadingSettings, labels: Any = None
) -> Panel:
    data = np.empty((0, 0)) if isinstance(panel, Result) else panel
    inputs, _ = inputs_and_settings(data, {"classes": classes, "candidates": labels})
    if isinstance(panel, Result):
        return panel_of(panel._selection, inputs.classes)
    return read_panel(inputs, settings, Monitor())


def _signals(signals: Any) -> UserFile | pd.DataFrame:
    if isinstance(signals, str | os.PathLike):
        return UserFile.at(signals)
    if isinstance(signals, pd.DataFrame):
        return signals
    try:
        if isinstance(signals, Mapping) and all(map(pd.api.types.is_scalar, signals.values())):
            signals = pd.Series(signals)
        frame = pd.DataFrame(signals)
    except (TypeError, ValueError) as error:
        raise InputError(f"The signals are neither a file nor a table: {error}") from None
    if frame.columns.equals(pd.RangeIndex(frame.shape[1])):
        return frame.set_axis([""] * frame.shape[1], axis=1)
    return frame
