"""A setting is declared once, here; the CLI, the widgets and the report draw on its `Spec`."""

from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, Self

from probeselect.model.errors import InputError
from probeselect.model.options import Option, option

Kind = Literal["integer", "number", "switch", "choice", "text", "integer range", "number range"]
OFF = "off"
_RANGE = re.compile(r"\s*(-?\d+(?:\.\d+)?)\s*(?:(?:-|\u2013|\.\.|:|to)\s*(-?\d+(?:\.\d+)?))?\s*")


@dataclass(frozen=True)
class Spec:
    """What one setting takes, and how it is shown.

    `optional` settings take None, written "off". `section` groups settings for display. A number
    may also be one of its `words`.
    """

    kind: Kind
    default: Any
    label: str
    help: str
    section: str
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    optional: bool = False
    advanced: bool = False
    short: str | None = None
    name: str = ""

    @property
    def flag(self) -> str:
        return Option(self.name).flag

    @property
    def unit(self) -> str:
        """What the label ends with in brackets, if anything."""
        return self.label.partition("(")[2].removesuffix(")")

    def parse(self, value: Any) -> Any:
        """The value in its proper type, from that type or from text; `InputError` if unfit."""
        if self.optional and (value is None or (isinstance(value, str) and value.lower() == OFF)):
            return None
        try:
            return self._convert(value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f'{option(self.name)}: "{value}" is not {self._expected()}.') from None

    def show(self, value: Any) -> str:
        """The value as it is typed on the command line."""
        if value is None:
            return OFF
        if isinstance(value, tuple):
            return "-".join(self.show(end) for end in value)
        return f"{value:.12g}" if isinstance(value, float) else str(value)

    def _convert(self, value: Any) -> Any:
        if isinstance(value, str) and value.lower() in self.words:
            return value.lower()
        if self.kind in ("integer", "number"):
            return self._number(value)
        if self.kind == "switch" and value in (True, False):
            return bool(value)
        if self.kind == "choice" and value in self.choices:
            return value
        if self.kind == "text" and isinstance(value, str | int) and not isinstance(value, bool):
            return str(value)  # a column, a field or a sheet may be given by its number
        if self.kind.endswith("range"):
            if isinstance(value, str) and (match := _RANGE.fullmatch(value)):
                value = match[1], match[2] or match[1]
            elif isinstance(value, str | int | float):
                value = value, value
            low, high = map(self._number, value)
            if low <= high:
                return low, high
        raise ValueError

    def _number(self, value: Any) -> float:
        number = float(value)
        whole = self.kind.startswith("integer")
        if (
            isinstance(value, bool)
            or not math.isfinite(number)
            or (whole and not number.is_integer())
            or (self.minimum is not None and number < self.minimum)
            or (self.maximum is not None and number > self.maximum)
        ):
            raise ValueError
        return int(number) if whole else number

    def _expected(self) -> str:
        expected = {
            "integer": "a whole number",
            "number": "a number",
            "switch": "true or false",
            "choice": "one of " + ", ".join(self.choices),
            "text": "text",
            "integer range": "a range LOW-HIGH of whole numbers",
            "number range": "a range LOW-HIGH",
        }[self.kind]
        if self.minimum is not None and self.maximum is not None:
            expected += f" from {self.minimum:,.12g} to {self.maximum:,.12g}"
        elif self.minimum is not None:
            expected += f" of at least {self.minimum:,.12g}"
        expected += "".join(f', or "{word}"' for word in self.words)
        return expected + (f', or "{OFF}"' if self.optional else "")


def setting(kind: Kind, default: Any, label: str, help: str, **details: Any) -> Any:
    """Declare a field of a `Declared` dataclass. `details` are the other fields of `Spec`."""
    details.setdefault("optional", default is None)
    spec = Spec(kind, default, label, help, **details)
    return dataclasses.field(default=default, metadata={"spec": spec})


@dataclass(frozen=True, kw_only=True)
class Declared:
    """Settings that check themselves. Checks across fields go in `__post_init__`, after super's."""

    def __post_init__(self) -> None:
        for name, spec in self.specs().items():
            object.__setattr__(self, name, spec.parse(getattr(self, name)))

    @classmethod
    def specs(cls) -> dict[str, Spec]:
        return dict(cls._named_specs())

    @classmethod
    @cache
    def _named_specs(cls) -> dict[str, Spec]:
        return {
            field.name: dataclasses.replace(field.metadata["spec"], name=field.name)
            for field in dataclasses.fields(cls)
        }

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        known = cls.specs()
        for name in values:
            if name not in known:
                raise InputError(f'"{name}" is not a setting. Choose from: {", ".join(known)}.')
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, fit for JSON and for `from_dict`."""
        values = dataclasses.asdict(self)
        return {name: list(v) if isinstance(v, tuple) else v for name, v in values.items()}

    def chosen(self) -> dict[str, Any]:
        """The values that must be given to get these settings again.

        One setting may preset others, so each is left out only if the result stays the same.
        Choices go last, as they do the presetting.
        """
        specs = self.specs()
        values = {name: getattr(self, name) for name in specs}
        for name in sorted(specs, key=lambda name: specs[name].kind == "choice"):
            fewer = {other: value for other, value in values.items() if other != name}
            with suppress(InputError):
                values = fewer if type(self)(**fewer) == self else values
        return values

    def as_arguments(self) -> list[str]:
        """The command-line arguments that give these settings."""
        arguments, specs = [], self.specs()
        for name, value in self.chosen().items():
            spec = specs[name]
            if spec.kind == "switch":
                arguments.append(spec.flag if value else "--no-" + spec.flag[2:])
            else:
                arguments += [spec.flag, spec.show(value)]
        return arguments
