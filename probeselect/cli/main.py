"""The `probeselect` command: its subcommands, and the one place where errors become exit codes."""

import gc
import io
import os
import sys
import threading
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from probeselect.cli.commands import PlainCommand, PlainGroup
from probeselect.cli.console import BAD_INPUT, FAULT, INTERRUPTED, say
from probeselect.model.errors import InputError, Stopped
from probeselect.model.standard_output import take_standard_output
from probeselect.model.version import VERSION

# Each is a function, or a group of commands, named as its module.
COMMANDS = "select inspect verify candidates sweep compare validate decode simulate serve users"


def build_app(only: str = "") -> typer.Typer:
    """With the name of a command, the others are left out, which saves time."""
    app = typer.Typer(
        cls=PlainGroup,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_common)
    for name in [only] if only in COMMANDS.split() else COMMANDS.split():
        command = getattr(import_module(f"probeselect.cli.{name}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name, cls=PlainCommand)(command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"probeselect {VERSION}")
        raise typer.Exit


def _common(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, help="Show the version."),
    ] = False,
    debug: Annotated[bool, typer.Option("--debug", help="Show tracebacks.")] = False,
) -> None:
    """The smallest panel of probes that detects related targets and tells them apart."""


def main(arguments: Sequence[str]) -> int:
    debug = "--debug" in arguments  # accepted anywhere on the line
    try:
        words = [word for word in arguments if word != "--debug"]
        build_app(*words[:1])(words, prog_name="probeselect")
    except SystemExit as ending:
        return int(ending.code or 0)
    except Stopped:
        say("Stopped before there was a result; nothing was written.")
        return INTERRUPTED
    except Exception as error:
        if debug:
            raise
        if isinstance(error, InputError):
            say(f"Error: {error}")
            return BAD_INPUT
        if isinstance(error, MemoryError):
            say("Error: out of memory. Use fewer targets or candidates, or a larger machine.")
            return BAD_INPUT
        say(f"Internal error: {type(error).__name__}: {error}. Run with --debug for a traceback.")
        return FAULT
    return 0


def run() -> None:
    gc.set_threshold(50_000)
    gc.disable()  # during the imports, which leave no garbage and take a tenth longer with it
    (timer := threading.Timer(2, gc.enable)).daemon = True
    timer.start()
    usual = sys.stdout
    sys.stdout = io.TextIOWrapper(take_standard_output(), usual.encoding, usual.errors)
    status = main(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        stream.flush()
    # A solver thread that was told to stop may still be deep in HiGHS; do not wait for it.
    os._exit(status)
