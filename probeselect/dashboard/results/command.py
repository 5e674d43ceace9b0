"""The shell command that repeats a run."""

from __future__ import annotations

import shlex

from probeselect.formats.lists import read_probe_list
from probeselect.model.errors import InputError
from probeselect.model.settings import Settings
from probeselect.model.source import Source
from probeselect.pipeline.inputs import Inputs

_SIDE_FILES = ("classes", "background", "candidates")


def shell_command(inputs: Inputs, settings: Settings) -> str:
    """For a POSIX shell, in the folder that holds the input files.

    The command line takes locked and banned probes from files, so lines before it write those.
    """
    lines, words = [], ["probeselect", "select", *map(_path, inputs.names)]
    for name in _SIDE_FILES:
        if isinstance(source := getattr(inputs, name), Source):
            words += [f"--{name}", _path(source.name)]
    for flag, source, ticked, file in (
        ("--require", inputs.require, inputs.locked, "locked-probes.csv"),
        ("--exclude", inputs.exclude, inputs.banned, "banned-probes.csv"),
    ):
        if ticked:
            names = dict.fromkeys([*_listed(source, settings), *ticked])
            rows = shlex.join(["probe", *map(_csv_cell, names)])
            lines.append(f"printf '%s\\n' {rows} > {file}")
            words += [flag, file]
        elif source:
            words += [flag, _path(source.name)]
    output = "new-panel.csv" if "panel.csv" in words else "panel.csv"
    return "\n".join([*lines, shlex.join([*words, *settings.as_arguments(), "-o", output])])


def _path(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name


def _csv_cell(name: str) -> str:
    plain = name.replace("_", "").replace("-", "").isalnum()
    return name if plain else '"' + name.replace('"', '""') + '"'


def _listed(source: Source | None, settings: Settings) -> list[str]:
    """The probes of a list, by sequence where it has one: its names may be another run's."""
    if source is None:
        return []
    try:
        table = read_probe_list(source, settings)
    except InputError as error:
        raise InputError(f"The command cannot be written out. {error}") from error
    real = table[~table["virtual"]]
    return [s or name for name, s in zip(real["probe"], real["sequence"], strict=True)]
