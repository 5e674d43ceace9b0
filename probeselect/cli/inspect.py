"""`probeselect inspect`."""

from dataclasses import replace
from typing import TYPE_CHECKING

import typer

from probeselect.cli.console import BAD_INPUT, printable, say
from probeselect.cli.options import with_inputs, with_settings
from probeselect.model.errors import InputError
from probeselect.model.settings import Settings
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.settings.targets import TargetSettings
from probeselect.model.standard_output import data_output

if TYPE_CHECKING:
    from probeselect.pipeline.inputs import Inputs

_FOR_A_RUN = Settings.specs().keys() - ReadingSettings.specs() - TargetSettings.specs().keys()


@with_inputs()
@with_settings(Settings, without=_FOR_A_RUN)
def inspect(inputs: "Inputs", settings: Settings) -> None:
    """Show how files are read: their format, columns, first targets, classes and warnings."""
    from probeselect.formats.reading import NotCombinable
    from probeselect.pipeline.signal_inspection import holds_signals

    try:
        if len(inputs.data) > 1 and any(holds_signals(file, settings) for file in inputs.data):
            raise NotCombinable
        _show(inputs, settings)
    except NotCombinable:
        say("A matrix or an export is read by itself, so each file is shown on its own.")
        refused = False
        for file in inputs.data:
            _print(f"\n== {file.name}")
            try:
                _show(replace(inputs, data=(file,)), settings)
            except InputError as error:
                say(f"Error: {error.message}")
                refused = True
        raise typer.Exit(BAD_INPUT if refused else 0) from None


def _show(inputs: "Inputs", settings: Settings) -> None:
    from probeselect.model.monitor import Monitor
    from probeselect.pipeline.inspection import inspect_inputs, preview_text
    from probeselect.pipeline.signal_inspection import inspect_signals

    signals = inspect_signals(inputs, settings)
    _print(preview_text(signals or inspect_inputs(inputs, settings, Monitor())))


def _print(text: str) -> None:
    """Print the report even where the terminal's encoding lacks a letter of some name."""
    encoding = data_output().encoding or "utf-8"
    shown = printable(text).encode(encoding, "backslashreplace").decode(encoding)
    print(shown, file=data_output(), flush=True)
