"""Other ways to read the input, each taken with one click."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import panel as pn

from probeselect.dashboard.controls import button
from probeselect.dashboard.style import line
from probeselect.dashboard.text import paragraph
from probeselect.formats.sequences.names import has_sequence_ending, unpacked_name
from probeselect.model.options import Option
from probeselect.pipeline.class_fields import ClassField

_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


class Suggestion(NamedTuple):
    """What was noticed, the words on its button, and the settings or the class table to use."""

    reason: str
    action: str
    settings: Mapping[str, Any] = {}
    class_table: str | None = None


def from_advice(advice: Iterable[Option], reading: Mapping[str, Any]) -> list[Suggestion]:
    """The advice of the preview's messages that needs no typing, less what is already so."""
    found = []
    for name, value in dict.fromkeys(advice):
        settings: dict[str, Any] = {name: value}
        match name, value:
            case "genotypes", None:
                words = "The cells may be calls of markers.", "Read as genotypes"
                settings = {name: True}
            case "target_per", "file":
                words = "Each file may be one genome.", "Make one target of each file"
                settings["target_field"] = None
            case "target_field", str():
                words = "Several records may be one genome.", f"Group records by field {value}"
                settings["target_per"] = None
            case _:
                continue
        if reading.get(name) != settings[name]:
            found.append(Suggestion(*words, settings))
    return found


def from_class_fields(fields: Iterable[ClassField]) -> list[Suggestion]:
    return [
        Suggestion(str(found), f"Use {found.title} as classes", {"class_field": found.field})
        for found in fields
    ]


def from_file_names(names: Sequence[str]) -> list[Suggestion]:
    """For an input that could not be read: one table among sequences may hold their classes."""
    tables = [name for name in names if unpacked_name(name).lower().endswith(_TABLE_ENDINGS)]
    if len(tables) != 1 or not any(map(has_sequence_ending, names)):
        return []
    reason = f"{tables[0]} is a table among sequences."
    return [Suggestion(reason, "Use the table as classes", class_table=tables[0])]


def row(suggestion: Suggestion, take: Callable[[Suggestion], None]) -> pn.Row:
    act = button(suggestion.action, lambda event: take(suggestion), size="small")
    look = {"border": "1px solid var(--mui-palette-primary-main)", "border-radius": "8px"}
    return line(paragraph(suggestion.reason), act, styles=look | {"padding": "6px 6px 6px 14px"})
