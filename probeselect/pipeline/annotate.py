"""What a panel's user is told about its probes and its shortfalls, beyond the counts."""

from dataclasses import replace

from probeselect.model.bits import count_set
from probeselect.model.monitor import Monitor
from probeselect.model.outcome import Outcome
from probeselect.pipeline.prepare import Prepared


def annotate(outcome: Outcome, prepared: Prepared, monitor: Monitor) -> Outcome:
    """Runs on every outcome, a stopped run's too, so it reports progress but never stops."""
    probes = outcome.panel.probes.assign(targets_bound=count_set(outcome.panel.binds))
    return replace(outcome, panel=replace(outcome.panel, probes=probes))
