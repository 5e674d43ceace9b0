"""Options that can also be set as PROBESELECT_* environment variables."""

import inspect
from collections.abc import Callable
from typing import get_args

from probeselect.cli.options import Command
from probeselect.model.settings.server import ENVIRONMENT_PREFIX


def from_environment(*names: str) -> Callable[[Command], Command]:
    """Let the named options, or all, default to PROBESELECT_NAME. A flag still wins."""

    def decorate(command: Command) -> Command:
        for name, parameter in inspect.signature(command).parameters.items():
            if name in names or not names:
                get_args(parameter.annotation)[1].envvar = ENVIRONMENT_PREFIX + name.upper()
        return command

    return decorate
