"""What `sweep` and `compare` share: running the points and showing their table."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from probeselect.cli.console import INTERRUPTED, deliver, say_findings, watching
from probeselect.cli.options import output_option
from probeselect.model.errors import InputError
from probeselect.model.options import worded_table
from probeselect.model.settings import Settings
from probeselect.model.standard_output import data_output

if TYPE_CHECKING:
    import pandas as pd

    from probeselect.pipeline.inputs import Inputs
    from probeselect.pipeline.studies import Point

table_option = Annotated[
    Path | None, output_option("--output", "-o", help="The table; standard output by default.")
]


def run_study(
    inputs: Inputs, wanted: list[Settings], scheduler: str | None, outputs: list[Path | None]
) -> list[Point]:
    from probeselect.formats.writers.exports import check_outputs
    from probeselect.runs.execution import executor_for

    check_outputs(outputs, inputs.paths())
    with watching() as monitor:
        points = executor_for(scheduler).study(inputs, wanted, monitor)
    selections = [found for _, found in points if not isinstance(found, str)]
    if not selections:
        raise InputError(str(points[0][1]))
    # What differs from point to point is in the table.
    shared = [w for w in selections[0].warnings if all(w in other.warnings for other in selections)]
    say_findings(selections[0].notes, shared)
    return points


def show_table(table: pd.DataFrame, output: Path | None) -> None:
    """Print or write a table: laid out on a terminal, and as CSV anywhere else."""
    from probeselect.formats.writers.exports import table_csv, table_file

    if output or not data_output().isatty():
        deliver(table_file(table, output) if output else table_csv(table), output)
        return
    shown = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for name in table:
        shown.add_column(name.replace("_", "\n"), justify="left" if name == "note" else "right")
    for row in worded_table(table).astype(object).where(table.notna(), "").itertuples(index=False):
        shown.add_row(*(Text("yes" * c if isinstance(c, bool) else str(c)) for c in row))
    Console(file=data_output()).print(shown)


def end_study(points: list[Point], wanted: list[Settings]) -> None:
    if len(points) < len(wanted) or any(getattr(found, "stopped", False) for _, found in points):
        raise typer.Exit(INTERRUPTED)
