"""`probeselect verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from probeselect.cli.console import FAILED, say, say_findings, watching
from probeselect.cli.options import with_inputs, with_settings
from probeselect.model.settings import Settings
from probeselect.model.source import Source
from probeselect.model.wording import counted

if TYPE_CHECKING:
    from probeselect.pipeline.inputs import Inputs


@with_settings(Settings, without=["Search"])
@with_inputs(without=["require"])
def verify(
    inputs: "Inputs",
    panel: Annotated[Path, typer.Argument(metavar="PANEL", help="The panel to check.")],
    settings: Settings,
) -> None:
    """Check a panel against an input. Exits with status 3 if it fails."""
    from probeselect.model.outcome import describe_shortfalls
    from probeselect.pipeline.check import check_panel

    with watching() as monitor:
        check = check_panel(inputs, Source.at(panel), settings, monitor)
    say_findings(check.notes, check.warnings)
    found = describe_shortfalls(check.verification, settings)
    say(f"{'Passed' if check.passed else 'Failed'}: {counted(check.size, 'probe')}; {found}.")
    if not check.passed:
        raise typer.Exit(FAILED)
