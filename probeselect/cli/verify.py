"""`probeselect verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from probeselect.cli.console import FAILED, deliver, say, say_findings, watching
from probeselect.cli.options import (
    one_file,
    output_option,
    sites_option,
    with_inputs,
    with_settings,
)
from probeselect.model.settings import Settings

if TYPE_CHECKING:
    from probeselect.pipeline.inputs import Inputs


@with_inputs(without=["require"])
@with_settings(Settings, without=["Search"])
def verify(
    inputs: "Inputs",
    panel: Annotated[Path, typer.Argument(metavar="PANEL", help="The panel to check.")],
    settings: Settings,
    shortfalls: Annotated[
        Path | None, output_option(help="The targets and pairs below their demand.")
    ] = None,
    matrix_out: Annotated[
        Path | None, output_option(help="What the panel's probes bind, for `decode`.")
    ] = None,
    sites_out: sites_option = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Fail also on shortfalls that no probe could help.")
    ] = False,
) -> None:
    """Check a panel against a matrix or sequences. Exits with status 3 if it fails."""
    from probeselect.formats.writers.exports import (
        check_outputs,
        table_file,
        write_matrix,
        write_sites,
    )
    from probeselect.model.evidence import evidence_sentences
    from probeselect.pipeline.check import check_panel

    probes = one_file(panel)
    check_outputs([shortfalls, matrix_out, sites_out], [*inputs.paths(), probes.path])
    with watching() as monitor:
        check = check_panel(inputs, probes, settings, monitor)
    if shortfalls:
        deliver(table_file(check.verification.shortfalls, shortfalls), shortfalls)
    if matrix_out:
        write_matrix(check.panel, matrix_out)
    say_findings(check.notes, check.warnings)
    say_findings(evidence_sentences(check.panel.probes, check.window), ())
    say(check.verdict)
    if sites_out:  # after the verdict, as a matrix has no sites
        write_sites(check.sites, sites_out)
    if not check.passed:
        raise typer.Exit(FAILED)
    if strict and check.verification.has_shortfalls:
        say("With --strict, any shortfall fails.")
        raise typer.Exit(FAILED)
