"""The option that sends a command's work to a Dask cluster."""

from typing import Annotated

import typer

from probeselect.model.settings.server import ENVIRONMENT_PREFIX, SCHEDULER_HELP

# A parameter's annotation: `scheduler: scheduler_option = None`.
scheduler_option = Annotated[
    str | None,
    typer.Option(
        "--scheduler",
        metavar="ADDRESS",
        envvar=f"{ENVIRONMENT_PREFIX}SCHEDULER",
        help=SCHEDULER_HELP,
        rich_help_panel="Search",
    ),
]
