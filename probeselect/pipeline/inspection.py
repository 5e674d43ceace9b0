"""What was understood of some inputs, found without drawing candidates or solving."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from probeselect.formats.sequences.background import background_files
from probeselect.formats.side_files.classes import read_classes
from probeselect.formats.side_files.inspecting import inspect_side_file
from probeselect.formats.tables.columns import Columns
from probeselect.model.formats import FORMATS
from probeselect.model.incidence import Incidence
from probeselect.model.monitor import Monitor
from probeselect.model.options import option
from probeselect.model.settings import Settings
from probeselect.model.side_files import SIDE_FILES
from probeselect.model.signals import INSTRUMENTS
from probeselect.model.targets import TargetSequences
from probeselect.model.wording import counted, listed
from probeselect.pipeline.class_fields import ClassField, class_fields
from probeselect.pipeline.inputs import Inputs

HEAD_TARGETS, HEAD_PROBES, HEAD_BASES = 8, 12, 40
_SHOWN_TITLES, _SHOWN_CLASSES, _WIDEST_CELL = 8, 12, 44


class ColumnGroup(NamedTuple):
    """The columns of one file that were taken alike. `titles` may be only the first of them."""

    file: str
    taken_as: str
    titles: tuple[str, ...]
    size: int

    def __str__(self) -> str:
        shown = listed(self.titles[:_SHOWN_TITLES], _SHOWN_TITLES)
        more = self.size - _SHOWN_TITLES
        return f"{shown} and {more:,} more" if more > 0 else shown

    def shortened(self) -> ColumnGroup:
        return self._replace(titles=self.titles[:_SHOWN_TITLES])


@dataclass(frozen=True, eq=False)
class Preview:
    """The inputs as a run would read them.

    `head` shows the first few targets as text, with their names in its first column.
    """

    kind: Literal["sequences", "matrix", "genotypes", "signals"]
    formats: tuple[str, ...]  # keys of `FORMATS`, each once
    targets: int
    probes: int | None  # of a matrix
    columns: tuple[ColumnGroup, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    classes: dict[str, int] | None  # targets in each class, largest first
    head: pd.DataFrame
    class_fields: tuple[ClassField, ...] = ()  # those that could give classes, if none are given

    @property
    def format_titles(self) -> str:
        return ", ".join(INSTRUMENTS.get(name) or FORMATS[name].title for name in self.formats)


def inspect_inputs(inputs: Inputs, settings: Settings, monitor: Monitor) -> Preview:
    """Read the main input and the side files, raising the `InputError` that a run would."""
    parsed = inputs.read(settings, monitor)
    content = parsed.content
    classes, class_notes, class_warnings = read_classes(inputs.classes, content, settings)
    notes, warnings = [*parsed.notes, *class_notes], [*parsed.warnings, *class_warnings]
    columns = [*parsed.columns, *_side_files(inputs, content, settings, notes, warnings)]
    if isinstance(content, TargetSequences):
        targets, probes, head = len(content.names), None, _sequences_head(content)
    else:
        (targets, probes), head = content.shape, _matrix_head(content)
    if classes:
        for row, label in zip(head, ("class", *classes), strict=False):
            row.insert(1, label)
    while head[0][0] in head[0][1:]:  # a probe may be called "target"
        head[0][0] += " "
    return Preview(
        kind=FORMATS[parsed.formats[0]].holds,
        formats=tuple(dict.fromkeys(parsed.formats)),
        targets=targets,
        probes=probes,
        columns=tuple(ColumnGroup(f, use.value, titles, len(titles)) for f, use, titles in columns),
        notes=tuple(notes),
        warnings=tuple(warnings),
        classes=dict(Counter(classes).most_common()) if classes else None,
        head=pd.DataFrame(head[1:], columns=head[0]),
        class_fields=() if classes else class_fields(content, settings),
    )


def preview_text(preview: Preview) -> str:
    """The preview as plain lines, for a terminal. Options are still values."""
    parts = [[f"Format: {preview.format_titles}", *preview.notes]]
    for file in dict.fromkeys(group.file for group in preview.columns):
        rows = [[g.taken_as + ":", str(g)] for g in preview.columns if g.file == file]
        parts.append([f"Columns of {file}", *_aligned(rows)])
    head = [list(preview.head.columns), *preview.head.to_numpy().tolist()]
    cut = [[c if len(c) <= _WIDEST_CELL else c[: _WIDEST_CELL - 1] + "…" for c in r] for r in head]
    parts.append([head_caption(preview, len(preview.head)), *_aligned(cut)])
    if preview.classes:
        sizes = [f"{name} ({size:,})" for name, size in preview.classes.items()]
        shown = ", ".join(sizes[:_SHOWN_CLASSES]) + ", …" * (len(sizes) > _SHOWN_CLASSES)
        parts.append([f"{counted(len(sizes), 'class', 'classes')}: {shown}"])
    for found in preview.class_fields:
        parts.append([str(found), f"To use them as classes: {option('class_field', found.field)}"])
    parts.append([f"Warning: {warning}" for warning in preview.warnings] or ["No warnings."])
    return "\n\n".join("\n".join(lines) for lines in parts)


def head_caption(preview: Preview, rows: int) -> str:
    """What part of the input a table of the first `rows` targets shows."""

    def share(shown: int, total: int, noun: str) -> str:
        return f"the first {shown} of " * (shown < total) + counted(total, noun)

    caption = share(rows, preview.targets, "sample" if preview.kind == "signals" else "target")
    if preview.kind == "signals":
        caption += f" and {share(HEAD_PROBES, preview.probes or 0, 'probe')}: ? is missing"
    elif preview.kind == "genotypes":
        caption += f" and {share(HEAD_PROBES, preview.probes or 0, 'marker')}: ? is a missing call"
    elif preview.probes is not None:
        caption += f" and {share(HEAD_PROBES, preview.probes, 'probe')}: 1 binds, ? is unsure"
    return caption[0].upper() + caption[1:]


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _side_files(
    inputs: Inputs,
    content: Incidence | TargetSequences,
    settings: Settings,
    notes: list[str],
    warnings: list[str],
) -> list[Columns]:
    """Account for the columns of the side files. Adds to `notes` and `warnings`."""
    columns: list[Columns] = []
    for name, side in SIDE_FILES.items():
        for file in inputs.files(name):
            if name == "background":
                count = counted(len(background_files([file], settings, notes, warnings)), "file")
                notes.append(f"{side.label}: {file.name} is {count} of sequences.")
                continue
            found = inspect_side_file(name, file, settings, content)
            columns += found.columns
            if name != "classes":
                count, names = counted(len(found.rows), "probe"), found.rows["probe"].tolist()
                first = f": {listed(names)}" * bool(names)
                notes += [f"{side.label}: {file.name} lists {count}{first}.", *found.notes]
                warnings += found.warnings
    return columns


def _sequences_head(content: TargetSequences) -> list[list[str]]:
    rows = [["target", "records", "length", "sequence"]]
    for target in content.targets[:HEAD_TARGETS]:
        length = sum(len(record.bases) for record in target.records)
        start = b"".join(record.bases[:HEAD_BASES] for record in target.records[:1]).decode()
        more = "…" * (length > len(start))
        rows.append([target.name, f"{len(target.records):,}", f"{length:,}", start + more])
    one_each = len(content.records) == len(content.targets)
    return [[row[0], *row[2:]] for row in rows] if one_each else rows


def _matrix_head(incidence: Incidence) -> list[list[str]]:
    part = incidence.take(np.arange(min(HEAD_PROBES, incidence.shape[1])))
    binds, clear = (cells[:HEAD_TARGETS] for cells in part.cells())
    cells = np.where(binds, "1", np.where(clear, "0", "?")).tolist()
    if part.genotypes:
        cells = part.genotypes.texts(slice(HEAD_TARGETS), "?").tolist()
    rows = [[name, *row] for name, row in zip(part.targets, cells, strict=False)]
    return [["target", *part.probes["probe"]], *rows]
