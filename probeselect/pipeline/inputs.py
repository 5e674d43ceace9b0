"""Everything that a user hands to a run, apart from settings."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass

import numpy as np
import pandas as pd

from probeselect.formats.reading import Reading, read_frame, read_input
from probeselect.model.bits import Array
from probeselect.model.monitor import Monitor
from probeselect.model.settings import Settings
from probeselect.model.source import Source

IN_MEMORY = "the matrix"


@dataclass(frozen=True, eq=False)
class Inputs:
    """`locked` and `banned` add to the files `require` and `exclude`, by name or by sequence."""

    data: tuple[Source, ...] | pd.DataFrame | Array
    classes: Source | dict[str, str] | None = None
    require: Source | None = None
    exclude: Source | None = None
    background: Source | None = None
    candidates: Source | None = None  # the user's own, instead of those drawn from the sequences
    locked: tuple[str, ...] = ()
    banned: tuple[str, ...] = ()
    start: tuple[str, ...] = ()  # the names in a panel from which to go on searching

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(s.name for s in self.data) if isinstance(self.data, tuple) else (IN_MEMORY,)

    def read(self, settings: Settings, monitor: Monitor) -> Reading:
        if isinstance(self.data, tuple):
            return read_input(self.data, settings, monitor)
        return read_frame(self.data, settings, IN_MEMORY)

    def sha256(self, reading: Reading) -> str:
        """Of the main files' bytes as stored, in order; for a matrix in memory, of its cells."""
        digest = hashlib.sha256()
        if isinstance(self.data, tuple):
            for source in self.data:
                with source.open() as file:
                    while chunk := file.read(1 << 20):
                        digest.update(chunk)
        else:
            for plane in ("binds", "clear"):
                digest.update(np.ascontiguousarray(getattr(reading.content, plane)).tobytes())
        return digest.hexdigest()
