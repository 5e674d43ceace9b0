"""How input files are understood."""

from dataclasses import dataclass
from functools import partial

from probeselect.model.settings.spec import Declared, setting

_reading = partial(setting, section="Reading", advanced=True)


@dataclass(frozen=True, kw_only=True)
class ReadingSettings(Declared):
    targets_in: str | None = _reading(
        "choice", None, "Targets are in", "Where a matrix has its targets; detected by default.",
        choices=("rows", "columns"),
    )  # fmt: skip
