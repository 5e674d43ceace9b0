"""Designing panels without some of the targets, and finding what they bind among those."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from probeselect.candidates.bases import other_strand
from probeselect.candidates.design import design_candidates
from probeselect.candidates.oligos.pool import ProbeLists
from probeselect.decoding.explanations import Panel
from probeselect.model.bits import Array
from probeselect.model.compiling.clock import announcing_compilation
from probeselect.model.errors import Stopped
from probeselect.model.incidence import Incidence, probe_table
from probeselect.model.monitor import Monitor
from probeselect.model.settings import Settings
from probeselect.model.targets import TargetSequences
from probeselect.pipeline.confirming import Confirmer
from probeselect.pipeline.decoding import panel_of
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.prepare import SelectionInput, prepare
from probeselect.pipeline.solve import solve


class Trial(NamedTuple):
    """A panel as its design knows it, and the same probes on the targets that were left out."""

    panel: Panel
    held_out: Incidence


def design_without(
    held: Array,
    demands: Sequence[tuple[int, int]],
    inputs: Inputs,
    settings: Settings,
    monitor: Monitor,
) -> list[Trial]:
    """A trial for each coverage and separation in `demands`, of which the last is the highest.

    The targets flagged in `held` have no part in drawing the candidates or in choosing among them.
    """
    points = [replace(settings, coverage=c, separation=s, virtual_probes=False) for c, s in demands]
    kept, left_out = np.flatnonzero(~held), np.flatnonzero(held)
    with announcing_compilation(monitor):
        prepared = prepare(replace(inputs, start=()), points[-1], monitor, among=kept)
    panels = []
    for point in points:
        selection = solve(prepared, point, Monitor(monitor.report, monitor.should_stop))
        if selection.stopped:
            raise Stopped
        panels.append(panel_of(selection))
    del prepared
    content = inputs.read(settings, monitor).content
    if isinstance(content, Incidence):
        names = content.probes.set_index("probe").index
        columns = (names.get_indexer(panel.incidence.probes["probe"]) for panel in panels)
        judged = [content.take(places) for places in columns]
    else:
        # The design's targets come first, as the first target decides which strand is which.
        ordered = content.of_targets(np.r_[kept, left_out])
        left_out = np.arange(len(kept), len(held))
        with announcing_compilation(monitor):
            judged = _judge([panel.incidence for panel in panels], ordered, settings, monitor)
    return [*map(Trial, panels, (cells.of_targets(left_out) for cells in judged))]


def _judge(
    panels: list[Incidence], targets: TargetSequences, settings: Settings, monitor: Monitor
) -> list[Incidence]:
    """What each panel's probes do on these targets, by the full rule."""

    def oligo(bases: str) -> str:
        other = other_strand(bases.encode()).decode()
        return bases if settings.single_stranded else min(bases, other)

    spelt = {oligo(bases): bases for panel in panels for bases in panel.probes["sequence"]}
    table = probe_table([*spelt.values()], [*spelt.values()])
    design = design_candidates(targets, settings, monitor, ProbeLists(table, own=table))
    everything = SelectionInput(design.incidence, design.required, None, design, (), (), "", {})
    confirmer, probes = Confirmer(everything, settings, monitor), np.arange(len(table))
    confirmer.look_up(probes)
    confirmer.scan(probes)
    found = confirmer.prepared.incidence
    places = {oligo(bases): place for place, bases in enumerate(found.probes["sequence"])}
    return [
        found.take(np.array([places[oligo(bases)] for bases in panel.probes["sequence"]]))
        for panel in panels
    ]
