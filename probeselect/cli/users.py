"""`probeselect users`."""

import sys
from datetime import date
from getpass import getpass
from typing import TYPE_CHECKING, Annotated

import typer

from probeselect.cli.commands import PlainCommand, PlainGroup
from probeselect.cli.console import say
from probeselect.cli.environment import from_environment
from probeselect.cli.options import Command, with_settings
from probeselect.model.errors import InputError
from probeselect.model.settings.server import ServerSettings
from probeselect.model.standard_output import data_output
from probeselect.model.wording import counted

if TYPE_CHECKING:
    from probeselect.runs.accounts import Accounts

users = typer.Typer(
    cls=PlainGroup,
    help="Manage who may log in. A running server follows at once.",
    no_args_is_help=True,
)
Name = Annotated[str, typer.Argument(metavar="NAME", help="The user's name; case is ignored.")]
FromStdin = Annotated[
    bool, typer.Option("--password-stdin", help="Read the password from standard input.")
]


def _in_data_dir(command: Command) -> Command:
    others = set(ServerSettings.specs()) - {"data_dir"}
    return from_environment("data_dir")(with_settings(ServerSettings, without=others)(command))


@users.command(cls=PlainCommand)
@_in_data_dir
def add(
    name: Name,
    settings: ServerSettings,
    password_stdin: FromStdin = False,
    oauth: Annotated[
        bool, typer.Option("--oauth", help="No password: the user logs in at the OAuth provider.")
    ] = False,
) -> None:
    """Add a user. From the first one on, login is required."""
    if oauth and password_stdin:
        raise InputError("An --oauth user has no password here. Leave out --password-stdin.")
    accounts = _accounts(settings)
    name, first = accounts.unused(name), not accounts.in_use()
    accounts.add(name, None if oauth else _read_password(password_stdin))
    say(f'Added "{name}" in {settings.folder}.')
    if first:
        say("Login is now required. To give a user the runs made so far: probeselect users adopt.")


@users.command(cls=PlainCommand)
@_in_data_dir
def remove(name: Name, settings: ServerSettings) -> None:
    """End a user's access, open pages included. Their runs are kept."""
    accounts = _accounts(settings)
    accounts.remove(name)
    say(f'Removed "{name}". Their runs are kept, and return if the name is added again.')
    if not accounts.users():
        say(f"No user is left, and login is still required. To end that, delete {accounts.path}.")


@users.command("list", cls=PlainCommand)
@_in_data_dir
def list_users(settings: ServerSettings) -> None:
    """Print each user's name, way of logging in and date added, separated by tabs."""
    found = _accounts(settings).users()
    for user in found:
        print(user.name, user.kind, date.fromtimestamp(user.added), sep="\t", file=data_output())
    if not found:
        say(f"There are no users in {settings.folder}.")


@users.command(cls=PlainCommand)
@_in_data_dir
def passwd(name: Name, settings: ServerSettings, password_stdin: FromStdin = False) -> None:
    """Set a new password. The user is logged out everywhere."""
    accounts = _accounts(settings)
    name = accounts.existing(name).name
    accounts.set_password(name, _read_password(password_stdin))
    say(f'Changed the password of "{name}" and ended their logins.')


@users.command(cls=PlainCommand)
@_in_data_dir
def adopt(
    name: Name,
    settings: ServerSettings,
    former: Annotated[
        str | None, typer.Option("--from", metavar="NAME", help="Take this user's runs instead.")
    ] = None,
) -> None:
    """Give a user the runs that were made before there was a login."""
    from probeselect.runs.store import transfer_runs
    from probeselect.runs.workspace import LOCAL_USER

    accounts = _accounts(settings)
    name, owner = accounts.existing(name).name, LOCAL_USER
    if former is not None:
        owner = (accounts.find(former) or accounts.existing(former)).name  # may be a removed one
    say(f'Gave {counted(transfer_runs(settings.folder, owner, name), "run")} to "{name}".')


def _accounts(settings: ServerSettings) -> "Accounts":
    from probeselect.runs.accounts import Accounts

    return Accounts(settings.folder)


def _read_password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    if not sys.stdin.isatty():
        raise InputError("There is no terminal to ask for a password on. Use --password-stdin.")
    password = getpass("Password: ")
    if getpass("The same again: ") != password:
        raise InputError("The two passwords differ. Nothing was changed.")
    return password
