"""A preview on its way from the worker that reads the files to the server, which never does."""

from typing import Any

import pandas as pd

from probeselect.model.monitor import Monitor
from probeselect.model.settings import Settings
from probeselect.pipeline.class_fields import ClassField
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.inspection import ColumnGroup, Preview, inspect_inputs

__all__ = ["Preview", "preview_from_record", "preview_record"]


def preview_record(inputs: Inputs, settings: Settings) -> dict[str, Any]:
    """Inspect the inputs, and give the preview as plain values."""
    preview = inspect_inputs(inputs, settings, Monitor())
    return vars(preview) | {
        "columns": [group.shortened() for group in preview.columns],
        "head": [list(preview.head.columns), *preview.head.to_numpy().tolist()],
    }


def preview_from_record(record: dict[str, Any]) -> Preview:
    header, *rows = record["head"]
    restored: dict[str, Any] = {key: tuple(record[key]) for key in ("formats", "notes", "warnings")}
    restored["columns"] = tuple(
        ColumnGroup(file, taken_as, tuple(titles), size)
        for file, taken_as, titles, size in record["columns"]
    )
    restored["class_fields"] = tuple(
        ClassField(field, classes, tuple(largest))
        for field, classes, largest in record["class_fields"]
    )
    return Preview(**record | restored | {"head": pd.DataFrame(rows, columns=header)})
