"""`probeselect decode`."""

from pathlib import Path
from typing import Annotated

import typer

from probeselect.cli.console import deliver, say, say_findings, watching
from probeselect.cli.options import one_file, output_option, with_settings
from probeselect.model.settings.decoding import DecodeSettings

MatrixPath = Annotated[
    Path,
    typer.Argument(metavar="MATRIX", help="What the panel binds, from `select --matrix-out`."),
]
ClassesPath = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="Table of target and class, to name samples by their classes.",
        rich_help_panel="Inputs",
    ),
]


@with_settings(DecodeSettings)
def decode(
    matrix: MatrixPath,
    signals: Annotated[
        Path,
        typer.Argument(metavar="SIGNALS", help="An instrument's export, or a table."),
    ],
    settings: DecodeSettings,
    classes: ClassesPath = None,
    labels: Annotated[
        Path | None,
        typer.Option(
            metavar="PANEL",
            help="The panel's table, for signals named by label; by default, one beside MATRIX.",
            rich_help_panel="Inputs",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        output_option("--output", "-o", help="Each target's probability; by default, printed."),
    ] = None,
    summary: Annotated[
        Path | None, output_option(help="A row for each sample: its status and its call.")
    ] = None,
    explanations: Annotated[
        Path | None, output_option(help="The best explanations, and the probes that disagree.")
    ] = None,
    signals_out: Annotated[
        Path | None, output_option(help="Each probe's value and state in each sample, as read.")
    ] = None,
    html: Annotated[
        Path | None, output_option(help="A report with the plate, and the signals with their cut.")
    ] = None,
) -> None:
    """Name the targets in samples, from the probes that lit."""
    from probeselect.formats.writers.exports import check_outputs, table_file
    from probeselect.pipeline.decoding import decode_experiment, read_panel, report_of
    from probeselect.pipeline.inputs import Inputs

    outputs = [output, summary, explanations, signals_out, html]
    inputs = Inputs(
        (one_file(matrix),),
        classes=one_file(classes) if classes else None,
        candidates=(one_file(labels),) if labels else (),
    )
    measured = one_file(signals)
    check_outputs(outputs, [*inputs.paths(), measured.path])
    with watching() as monitor:
        panel = read_panel(inputs, settings, monitor)
        decoding = decode_experiment(panel, measured, settings, monitor)
    deliver(table_file(decoding.calls, output), output)
    tables = decoding.samples, decoding.explanations, decoding.signals
    for table, path in zip(tables, (summary, explanations, signals_out), strict=True):
        if path:
            deliver(table_file(table, path), path)
    if html:
        deliver(report_of(decoding), html)
    say_findings(decoding.notes, decoding.warnings)
    for row in decoding.samples.itertuples():
        say(f"{row.sample}: {row.note}")
    say(decoding.verdict())
