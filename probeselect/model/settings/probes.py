"""How candidate probes are drawn from sequences."""

from dataclasses import dataclass
from functools import partial

from probeselect.model.settings.spec import Declared, setting

_probe = partial(setting, section="Probe chemistry")


@dataclass(frozen=True, kw_only=True)
class ProbeSettings(Declared):
    length: tuple[int, int] = _probe(
        "integer range", (18, 27), "Length (nt)", "Shortest and longest probe.",
        minimum=8, maximum=70,
    )  # fmt: skip
    tm: tuple[float, float] | None = _probe(
        "number range", (57.0, 63.0), "Melting temperature (°C)", "Lowest and highest Tm.",
        minimum=0, maximum=110, optional=True,
    )  # fmt: skip
    gc: tuple[float, float] | None = _probe(
        "number range", (20.0, 80.0), "GC content (%)", "Lowest and highest share of G and C.",
        minimum=0, maximum=100, optional=True,
    )  # fmt: skip
    max_run: int | None = _probe(
        "integer", 5, "Longest run", "Most times that one base may repeat in a row.",
        minimum=1, maximum=70, optional=True, advanced=True,
    )  # fmt: skip
