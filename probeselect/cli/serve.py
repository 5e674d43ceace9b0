"""`probeselect serve`."""

from typing import Annotated

import typer

from probeselect.cli.console import say
from probeselect.cli.options import with_settings
from probeselect.model.settings.access import AccessSettings
from probeselect.model.settings.server import ServerSettings


@with_settings(ServerSettings)
@with_settings(AccessSettings, into="access")
def serve(
    access: AccessSettings,
    settings: ServerSettings,
    show: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
) -> None:
    """Start the dashboard."""
    from probeselect.dashboard.server import serving

    serving.serve(settings, access, show=show, say=say)
