"""Write the sample panel and its simulated signals again: `python sample_data/make_signals.py`."""

from pathlib import Path

import numpy as np
import pandas as pd

import probeselect
from probeselect.decoding.simulation import simulated_signals
from probeselect.model.settings.decoding import ErrorSettings

FOLDER = Path(__file__).parent
ERRORS = ErrorSettings(false_positive=0.02, false_negative=0.02)
SIZES = (1, 1, 2, 2, 3, 0)
DARK_LEVEL, LIT_LEVEL, SPREAD = 90, 2_400, 0.35  # intensities are log-normal


def main() -> None:
    result = probeselect.select(FOLDER / "small.csv", coverage=3, separation=3, max_group_size=2)
    result.write(FOLDER / "small.panel.csv", "matrix")
    matrix, random = result.matrix, np.random.default_rng(24)
    cells = (matrix == 1).to_numpy(), (matrix == 0).to_numpy()
    columns = {}
    for size in SIZES:
        members = np.sort(random.choice(len(matrix), size, replace=False))
        name = "+".join(matrix.index[members]) or "blank"
        columns[f"simulated_{name}"] = simulated_signals(cells, members, ERRORS, random)
    columns["simulated_noise"] = (random.random(matrix.shape[1]) < 0.5).astype(int)
    signals = pd.DataFrame(columns, pd.Index(matrix.columns, name="probe"))
    levels = np.where(signals, LIT_LEVEL, DARK_LEVEL) * random.lognormal(0, SPREAD, signals.shape)
    signals.to_csv(FOLDER / "small.signals.csv", lineterminator="\n")
    intensities = pd.DataFrame(levels.astype(int), signals.index, signals.columns)
    intensities.to_csv(FOLDER / "small.intensities.csv", lineterminator="\n")


if __name__ == "__main__":
    main()
