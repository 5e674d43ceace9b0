"""What an experiment showed."""

from typing import NamedTuple

from probeselect.model.bits import Array

LIT, DARK, MISSING = 1, 0, -1


class Signals(NamedTuple):
    samples: tuple[str, ...]
    states: Array  # samples x the panel's probes: LIT, DARK or MISSING
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
