"""The ways out. Each export is a function from an outcome to the bytes of a file."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from probeselect.model.errors import InputError
from probeselect.model.incidence import Incidence
from probeselect.model.outcome import Outcome


class Export(NamedTuple):
    label: str
    file_name: str
    render: Callable[[Outcome], bytes]  # raises InputError if the panel does not suit the format


def table_csv(table: pd.DataFrame) -> bytes:
    flags = {name: np.where(table[name], "true", "false") for name in table.select_dtypes(bool)}
    return table.assign(**flags).to_csv(index=False, lineterminator="\n").encode()


def matrix_csv(incidence: Incidence) -> bytes:
    binds, clear = incidence.cells()
    cells = np.where(binds, "1", np.where(clear, "0", "NA"))
    table = pd.DataFrame(cells, incidence.targets, incidence.probes["probe"].tolist())
    return table.to_csv(index_label="target", lineterminator="\n").encode()


def report_json(outcome: Outcome) -> bytes:
    return (json.dumps(outcome.report(), indent=2) + "\n").encode()


EXPORTS = {
    "csv": Export("Panel (CSV)", "panel.csv", lambda outcome: table_csv(outcome.panel.probes)),
    "matrix": Export("Panel matrix (CSV)", "matrix.csv", lambda outcome: matrix_csv(outcome.panel)),
    "shortfalls": Export(
        "Shortfalls (CSV)",
        "shortfalls.csv",
        lambda outcome: table_csv(outcome.verification.shortfalls),
    ),
    "report": Export("Run report (JSON)", "run.json", report_json),
}


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse, before the work starts, a path that cannot be written or that is an input."""
    taken = {path.resolve() for path in inputs if path}
    for path in filter(None, outputs):
        if path.resolve() in taken or not path.parent.is_dir():
            raise InputError(f"{path}: cannot be written. Choose another path.")


def write_file(path: Path, content: bytes) -> None:
    path.write_bytes(content)


def write_matrix(incidence: Incidence, path: Path) -> None:
    write_file(path, matrix_csv(incidence))


def table_file(table: pd.DataFrame, path: Path | None) -> bytes:
    """A table in the format that the name of its file asks for."""
    return table_csv(table)


def format_for(path: Path | None) -> str:
    """The key in `EXPORTS` of the panel format that a file's name asks for."""
    return "csv"
