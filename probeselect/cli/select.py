"""`probeselect select`. Like every command, it imports the pipeline only when it runs."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from probeselect.cli.console import FAILED, INTERRUPTED, deliver, say, say_findings, watching
from probeselect.cli.options import input_paths, output_option, with_inputs, with_settings
from probeselect.model.settings import Settings

if TYPE_CHECKING:
    from probeselect.pipeline.inputs import Inputs


@with_settings(Settings)
@with_inputs()
def select(
    inputs: "Inputs",
    settings: Settings,
    output: Annotated[
        Path | None, output_option("--output", "-o", help="The panel; standard output by default.")
    ] = None,
    report: Annotated[Path | None, output_option(help="Figures and settings, as JSON.")] = None,
    matrix_out: Annotated[
        Path | None, output_option(help="What the panel's probes bind, for `decode`.")
    ] = None,
    shortfalls: Annotated[
        Path | None, output_option(help="The targets and pairs below their demand.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 3 if anything falls short.")
    ] = False,
) -> None:
    """Choose the smallest panel that covers each target and tells each pair apart."""
    from probeselect.formats.writing import EXPORTS, check_outputs
    from probeselect.pipeline.solve import select_panel

    extras = {"report": report, "matrix": matrix_out, "shortfalls": shortfalls}
    check_outputs([output, *extras.values()], input_paths(inputs))
    with watching() as monitor:
        outcome = select_panel(inputs, settings, monitor)
    deliver(EXPORTS["csv"].render(outcome), output)
    for name, path in extras.items():
        if path:
            deliver(EXPORTS[name].render(outcome), path)
    say_findings(outcome.notes, outcome.warnings)
    say(outcome.verdict())
    if outcome.stopped:
        raise typer.Exit(INTERRUPTED)
    if strict and outcome.verification.has_shortfalls:
        raise typer.Exit(FAILED)
