"""Scoring a panel that already exists."""

from typing import NamedTuple

import numpy as np

from probeselect.formats.lists import read_probe_list
from probeselect.model.errors import InputError
from probeselect.model.monitor import Monitor
from probeselect.model.settings import Settings
from probeselect.model.source import Source
from probeselect.model.verification import Verification, verify_panel
from probeselect.model.wording import listed
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.prepare import prepare


class Check(NamedTuple):
    size: int
    verification: Verification
    passed: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def check_panel(inputs: Inputs, panel: Source, settings: Settings, monitor: Monitor) -> Check:
    """It passes if no other candidate would help any shortfall. Virtual probes are left out."""
    probes = read_probe_list(panel, settings)
    names = probes["probe"][~probes["virtual"]]
    prepared = prepare(inputs, settings, monitor)
    known = prepared.incidence.probes["probe"]
    if unknown := names[~names.isin(known)].tolist():
        raise InputError(f"{panel.name}: the input has no probe named {listed(unknown)}.")
    chosen = np.flatnonzero(known.isin(names))
    monitor.step("Verifying")
    found = verify_panel(prepared.incidence, chosen, settings, prepared.class_labels)
    return Check(len(chosen), found, not found.avoidable, prepared.notes, prepared.warnings)
