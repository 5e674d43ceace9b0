"""Options that commands share: the declared settings, and the input files."""

from __future__ import annotations

import functools
import glob
import inspect
import os
from collections.abc import Callable, Collection
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from probeselect.model.errors import InputError
from probeselect.model.settings.spec import Declared, Spec
from probeselect.model.side_files import SIDE_FILES
from probeselect.model.user_file import UserFile

if TYPE_CHECKING:
    from probeselect.pipeline.inputs import Inputs

Command = Callable[..., None]
_METAVARS = {"integer": "N", "number": "X", "choice": "NAME", "text": "TEXT"}


def with_settings(
    declared: type[Declared], *, without: Collection[str] = (), into: str = "settings"
) -> Callable[[Command], Command]:
    """Give a command an option for each setting, gathered in its parameter `into`.

    `without` holds the names of settings, or of whole sections, to leave at their defaults.
    Below `with_inputs`, it also takes what the input implies.
    """
    specs = [s for s in declared.specs().values() if not {s.name, s.section} & set(without)]

    def gather(values: dict[str, Any], others: dict[str, Any]) -> Declared:
        given = {name: value for name, value in values.items() if value is not None}
        return declared(
            **given | (others["inputs"].implied_settings() if "inputs" in others else {})
        )

    return _gathering(into, [_option(spec) for spec in specs], gather)


def with_inputs(*, without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command INPUT and the side files, gathered in its parameter `inputs`."""
    main = typer.Argument(
        metavar="INPUT",
        help="A matrix or genotypes; or sequences, in one or more files, a folder or an archive.",
    )
    parameters = [_parameter("data", Annotated[list[Path], main], inspect.Parameter.empty)]
    for name, side in SIDE_FILES.items():
        if name not in without:
            help = side.help + " May be repeated." * side.repeatable
            option = typer.Option(f"--{name}", metavar="FILE", help=help, rich_help_panel="Inputs")
            parameters.append(_parameter(name, Annotated[list[Path] | None, option], None))

    def gather(values: dict[str, Any], others: dict[str, Any]) -> Inputs:
        from probeselect.pipeline.inputs import Inputs

        given = {name: _files(paths) for name, paths in values.items() if paths}
        return Inputs.of(given.pop("data"), given)

    return _gathering("inputs", parameters, gather)


def _files(paths: list[Path]) -> tuple[UserFile, ...]:
    """The shells of Windows leave wildcards to the program. Brackets are none there."""
    names: list[str] = []
    for name in map(str, paths):
        is_pattern = not os.path.lexists(name) and ("*" in name or "?" in name)
        names += (is_pattern and sorted(glob.glob(name.replace("[", "[[]")))) or [name]
    return tuple(map(UserFile.at, names))


def one_file(path: Path) -> UserFile:
    """The file of an argument that takes just one."""
    first, *others = _files([path])
    if others:
        raise InputError(f"{path}: matches {len(others) + 1} files, where one is needed. Name it.")
    return first


def output_option(*flags: str, help: str) -> Any:
    return typer.Option(*flags, metavar="FILE", help=help, rich_help_panel="Outputs")


sites_option = Annotated[
    Path | None,
    output_option(help="Each probe's site on each target, with its state, position and Tm."),
]


def _gathering(
    into: str,
    parameters: list[inspect.Parameter],
    gather: Callable[[dict[str, Any], dict[str, Any]], Any],
) -> Callable[[Command], Command]:
    """A decorator that swaps one parameter of a command for many, in the signature that Typer
    reads.
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def wrapper(**values: Any) -> None:
            gathered = gather({p.name: values.pop(p.name) for p in parameters}, values)
            command(**values, **{into: gathered})

        swapped = [
            new.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            for old in inspect.signature(command).parameters.values()
            for new in (parameters if old.name == into else [old])
        ]
        wrapper.__signature__ = inspect.Signature(swapped)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {p.name: p.annotation for p in swapped}
        return wrapper

    return decorate


def _option(spec: Spec) -> inspect.Parameter:
    """The parameter for one setting.

    Values arrive as text and the spec parses them, so errors read alike in every front end.
    """
    shown: dict[str, Any] = {"help": spec.help, "rich_help_panel": spec.section}
    if spec.kind == "switch":
        flag = f"{spec.flag}/--no-{spec.flag[2:]}" if spec.default else spec.flag
        switch = typer.Option(flag, **shown)
        return _parameter(spec.name, Annotated[bool, switch], spec.default)
    if spec.unit and spec.unit not in spec.help:
        shown["help"] = f"{spec.help.removesuffix('.')} ({spec.unit})."
    if spec.choices:
        shown["help"] += f" One of: {', '.join(spec.choices)}."
    if spec.optional and spec.default is not None:
        shown["help"] += ' Or "off".'
    flags = [spec.flag, *filter(None, [spec.short])]
    if spec.default is not None:  # shown only: what was typed must be told from what was not
        shown["help"] += f" Default: {spec.show(spec.default)}."
    option = typer.Option(*flags, metavar=_METAVARS.get(spec.kind, "LOW-HIGH"), **shown)
    return _parameter(spec.name, Annotated[str | None, option], None)


def _parameter(name: str, annotation: Any, default: Any) -> inspect.Parameter:
    kind = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, kind, default=default, annotation=annotation)
