"""What `probeselect.select` returns."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from probeselect.api.arguments import FilePath
from probeselect.formats.writing import EXPORTS, write_file
from probeselect.model.errors import InputError
from probeselect.model.outcome import Outcome


class Result:
    """A verified panel. Tables are copies: changing one does not change the result."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    @property
    def probes(self) -> pd.DataFrame:
        """One row a probe, as in the panel CSV."""
        return self._outcome.panel.probes.copy()

    @property
    def matrix(self) -> pd.DataFrame:
        """Targets x the panel's probes: 1 binds, 0 clear, NaN unsure."""
        panel = self._outcome.panel
        binds, clear = panel.cells()
        cells = np.where(binds | clear, binds, np.nan)
        return pd.DataFrame(cells, list(panel.targets), panel.probes["probe"].tolist())

    @property
    def shortfalls(self) -> pd.DataFrame:
        """The targets and pairs below their demand, the worst first."""
        return self._outcome.verification.shortfalls.copy()

    @property
    def size(self) -> int:
        return self._outcome.size

    @property
    def lower_bound(self) -> int | None:
        """No valid panel is smaller. None if the method proves nothing."""
        return self._outcome.lower_bound

    @property
    def optimal(self) -> bool:
        return self._outcome.optimal

    @property
    def warnings(self) -> list[str]:
        return list(self._outcome.warnings)

    @property
    def report(self) -> dict[str, Any]:
        """The content of `run.json`."""
        return self._outcome.report()

    def write(self, path: FilePath, format: str = "csv") -> None:
        if format not in EXPORTS:
            raise InputError(f'"{format}" is not a format. Choose from: {", ".join(EXPORTS)}.')
        write_file(Path(path), EXPORTS[format].render(self._outcome))

    def __repr__(self) -> str:
        return f"<Result: {self._outcome.verdict()}>"
