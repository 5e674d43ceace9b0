"""A result as a zip file of JSON and NumPy arrays. Reading one never runs code from it.

Values describe themselves, so a new field or column needs no change here, and a new type of
record needs a line in `_RECORDS`. A field that an archive is too old to have takes its default.
"""

from __future__ import annotations

import io
import json
import zipfile
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd

from probeselect.decoding.calls import Decoding
from probeselect.decoding.held_out import Validation
from probeselect.model.errors import InputError
from probeselect.model.evidence import TemperatureWindow
from probeselect.model.genotypes import Genotypes
from probeselect.model.incidence import Incidence
from probeselect.model.selection import Drawing, Selection
from probeselect.model.settings import Settings
from probeselect.model.signals import Cut
from probeselect.model.verification.panel import Verification
from probeselect.pipeline.check import Check
from probeselect.runs.upgrades import add_labels, upgrade_fields

FORMAT = 2
_MANIFEST = "result.json"
_RECORDS: dict[str, Any] = {
    "outcome": Selection,
    "incidence": Incidence,
    "genotypes": Genotypes,
    "verification": Verification,
    "settings": Settings,
    "check": Check,
    "drawing": Drawing,
    "window": TemperatureWindow,
    "decoding": Decoding,
    "cut": Cut,
    "validation": Validation,
}


def pack(result: Any) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        manifest = {"format": FORMAT, "content": _pack(result, archive)}
        archive.writestr(_MANIFEST, json.dumps(manifest))
    return buffer.getvalue()


def unpack(content: bytes) -> Any:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        manifest = json.loads(archive.read(_MANIFEST))
        if manifest["format"] > FORMAT:
            raise InputError("This result was stored by a newer probeselect. Upgrade to open it.")
        return _unpack(manifest["content"], archive, manifest["format"])


def _pack(value: Any, archive: zipfile.ZipFile) -> Any:
    """A value as JSON. Whatever JSON lacks becomes an object with one key, which names its type."""
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if value is pd.NA:
        return None
    for name, record in _RECORDS.items():
        if type(value) is record:
            return {
                name: {field: _pack(getattr(value, field), archive) for field in _fields(record)}
            }
    if isinstance(value, list):
        return [_pack(item, archive) for item in value]
    if type(value) is tuple:
        return {"tuple": _pack(list(value), archive)}
    if isinstance(value, dict):
        return {"dict": [_pack(list(pair), archive) for pair in value.items()]}
    if isinstance(value, np.ndarray):
        if value.dtype == object:
            return {"objects": _pack([value.shape, value.ravel().tolist()], archive)}
        name = f"{len(archive.filelist)}.npy"
        with archive.open(name, "w", force_zip64=True) as member:
            np.save(member, value, allow_pickle=False)
        return {"array": name}
    if isinstance(value, pd.DataFrame):
        counted = value.index.equals(pd.RangeIndex(len(value))) and value.index.name is None
        parts = {
            "rows": len(value),
            "index": None if counted else value.index.to_frame(index=False),
            "index names": list(value.index.names),
            "columns": [[name, _column(column)] for name, column in value.items()],
        }
        return {"table": _pack(parts, archive)}
    raise TypeError(f"a result cannot be stored with a {type(value).__name__} in it")


def _unpack(value: Any, archive: zipfile.ZipFile, format: int) -> Any:
    if isinstance(value, list):
        return [_unpack(item, archive, format) for item in value]
    if not isinstance(value, dict):
        return value
    ((kind, content),) = value.items()
    if kind in _RECORDS:
        stored = {name: _unpack(field, archive, format) for name, field in content.items()}
        if format == 1:
            stored = upgrade_fields(kind, stored)
        stored = add_labels(kind, stored)
        known = stored.keys() & _fields(_RECORDS[kind])
        return _RECORDS[kind](**{name: stored[name] for name in known})
    content = _unpack(content, archive, format)
    if kind == "array":
        return np.load(io.BytesIO(archive.read(content)), allow_pickle=False)
    if kind == "objects":
        return np.fromiter(content[1], object).reshape(content[0])
    if kind == "table":
        return _table(content)
    return {"tuple": tuple, "dict": dict}[kind](content)


def _fields(record: Any) -> list[str]:
    return [f.name for f in fields(record)] if is_dataclass(record) else list(record._fields)


def _column(column: pd.Series) -> dict[str, Any]:
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        categories, codes = _column(dtype.categories.to_series()), column.cat.codes.to_numpy()
        return {"categories": categories, "codes": codes, "ordered": dtype.ordered}
    if isinstance(dtype, np.dtype):
        return {"dtype": str(dtype), "values": column.to_numpy()}
    return {"dtype": str(dtype), "values": column.to_numpy(object, na_value=None)}


def _series(column: dict[str, Any]) -> pd.Series:
    if "categories" in column:
        dtype = pd.CategoricalDtype(_series(column["categories"]), column["ordered"])
        return pd.Series(pd.Categorical.from_codes(column["codes"], dtype=dtype))
    return pd.Series(column["values"], dtype=column["dtype"])


def _table(parts: dict[str, Any]) -> pd.DataFrame:
    series = {place: _series(column) for place, (_, column) in enumerate(parts["columns"])}
    table = pd.DataFrame(series, pd.RangeIndex(parts["rows"]))
    if series:
        table.columns = [name for name, _ in parts["columns"]]
    if parts["index"] is not None:
        table = table.set_index([level for _, level in parts["index"].items()])
        table.index.names = parts["index names"]
    return table
