"""Commands whose help shows no Python types, and whose standard output holds only data."""

from functools import partial
from pathlib import Path
from typing import Any, get_args

from typer.core import TyperCommand, TyperGroup

from probeselect.model.standard_output import diverting_prints


class _WithoutTypes:
    """A mix-in that hides the types of arguments and switches.

    Typer prints `<bool>` or `<list[Path]>` beside a parameter, and has no switch for that.
    """

    def get_params(self, context: Any) -> list[Any]:
        parameters = super().get_params(context)  # type: ignore[misc]
        for parameter in parameters:
            if parameter.param_type_name == "argument" or parameter.is_flag:
                parameter.display_type_rich = lambda ctx: None
            if parameter.name == "help":
                parameter.default = False  # None would be validated; see `_converted`
        return parameters


class PlainCommand(_WithoutTypes, TyperCommand):
    """A command whose help shows only the placeholders that it was given."""

    def parse_args(self, context: Any, arguments: list[str]) -> list[str]:
        for parameter in self.params:
            kind = getattr(getattr(parameter, "type_descriptor", None), "annotation", None)
            if kind in (str, Path, list[str], list[Path]) and not parameter.callback:
                parameter.process_value = partial(_converted, kind, parameter)  # type: ignore[method-assign]
        return super().parse_args(context, arguments)

    def invoke(self, context: Any) -> Any:
        with diverting_prints():
            return super().invoke(context)


class PlainGroup(_WithoutTypes, TyperGroup):
    """A group of commands whose help shows no types."""


def _converted(kind: Any, parameter: Any, context: Any, value: Any) -> Any:
    """Text and paths need no validation, for which a recent Typer takes 0.15 s to load pydantic."""
    if parameter.required and not value:
        return type(parameter).process_value(parameter, context, value)  # it says what is missing
    if members := get_args(kind):
        return tuple(map(members[0], value or ()))
    return None if value is None else kind(value)
