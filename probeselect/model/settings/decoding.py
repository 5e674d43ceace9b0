"""How signals are read back, and how a panel is tried out beforehand."""

from dataclasses import dataclass
from functools import partial

from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.settings.spec import Declared, setting

_decoding = partial(setting, section="Decoding")
_simulation = partial(setting, "integer", section="Simulation")


@dataclass(frozen=True, kw_only=True)
class ErrorSettings(Declared):
    false_positive: float = _decoding(
        "number", 0.05, "False positive rate", "The chance that a probe lights without a target.",
        minimum=0, maximum=0.4,
    )  # fmt: skip
    false_negative: float = _decoding(
        "number", 0.05, "False negative rate", "The chance that a probe stays dark on its target.",
        minimum=0, maximum=0.4,
    )  # fmt: skip
    fit_errors: bool = _decoding(
        "switch", True, "Fit the error rates",
        "Read a sample that is cleaner than the rates predict with lower rates.",
        advanced=True,
    )  # fmt: skip
    max_group_size: int | None = _decoding(
        "integer", None, "Most targets in a sample",
        "If you know that no sample holds more targets than the panel was selected for, give "
        "that number: the explanation with the fewest wrong probes then wins.",
        minimum=1, maximum=10,
    )  # fmt: skip
    seed: int = _decoding(
        "integer", 0, "Seed", "The same input, settings and seed give the same result.",
        minimum=0, maximum=2**31 - 1, advanced=True,
    )  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class DecodeSettings(ReadingSettings, ErrorSettings):
    threshold: float | None = _decoding(
        "number", None, "Threshold", "For intensities: a probe is lit if it reads at least this."
    )
    sheet: str | None = _decoding(
        "text", None, "Sheet", "The sheet of a workbook that holds the signals, by name or number.",
        advanced=True,
    )  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class SimulationSettings(ReadingSettings, ErrorSettings):
    up_to: int = _simulation(
        5, "Largest mixture", "Simulate samples of 1 up to this many targets.",
        minimum=1, maximum=20, short="-k",
    )  # fmt: skip
    trials: int = _simulation(
        200, "Samples of each size", "How many samples to simulate of each size.",
        minimum=1, maximum=100_000,
    )  # fmt: skip
