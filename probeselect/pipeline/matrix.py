"""The candidates of some sequences as a matrix, for use at any demand."""

from dataclasses import replace

import numpy as np
import pandas as pd

from probeselect.candidates.bases import oligos_of
from probeselect.candidates.binding.evidence import BestSites, Evidence
from probeselect.candidates.oligos.drawing import chunks
from probeselect.model.compiling.clock import announcing_compilation
from probeselect.model.errors import InputError
from probeselect.model.monitor import Monitor
from probeselect.model.settings import Settings
from probeselect.pipeline.confirming import Confirmer
from probeselect.pipeline.evidence import site_table
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.prepare import SelectionInput, prepare


def prepare_matrix(inputs: Inputs, settings: Settings, monitor: Monitor) -> SelectionInput:
    """Draw candidates from sequences, with enough copies for any demand and every cell by the full
    rule. Each is named by its bases, as a matrix file has no other place for them."""
    highest = int(Settings.specs()["coverage"].maximum or 0)
    with announcing_compilation(monitor):
        prepared = prepare(inputs, replace(settings, coverage=highest), monitor)
    if prepared.design is None:
        raise InputError(
            f"{inputs.names[0]} is already a matrix. Give sequences here, or give it to `select`."
        )
    own_candidates = prepared.design.own_candidates
    with announcing_compilation(monitor):
        prepared = _confirmed(prepared, settings, monitor)
    if own_candidates:
        return prepared
    probes = prepared.incidence.probes
    named = replace(prepared.incidence, probes=probes.assign(probe=probes["sequence"]))
    return replace(prepared, incidence=named)


def _confirmed(prepared: SelectionInput, settings: Settings, monitor: Monitor) -> SelectionInput:
    """Less the candidates that the full rule finds on the background."""
    confirmer = Confirmer(prepared, settings, monitor)
    confirmer.monitor = monitor  # there is no panel to keep, so this may be stopped
    if not confirmer.look_up(np.arange(prepared.incidence.shape[1])):
        return prepared
    incidence = confirmer.prepared.incidence
    kept = np.flatnonzero(incidence.binds.any(axis=1) | prepared.required)
    notes = prepared.notes
    if lit := incidence.shape[1] - len(kept):
        notes += (f"On a closer look, the background removed {lit:,} more.",)
    return replace(
        prepared, incidence=incidence.take(kept), required=prepared.required[kept], notes=notes
    )


def candidate_sites(prepared: SelectionInput, settings: Settings, monitor: Monitor) -> pd.DataFrame:
    """The sites of all the candidates, as `select` lists those of a panel."""
    design, incidence = prepared.design, prepared.incidence
    assert design
    evidence = Evidence(design.targets, design.hybridiser, settings)
    oligos = oligos_of(incidence.probes["sequence"].tolist(), design.pool.oligos.shape[1])
    parts = []
    with announcing_compilation(monitor):
        for part in chunks(len(oligos), "Listing sites", monitor, 1024):
            found = evidence.best_sites(oligos[part])
            parts.append(found._replace(probe=found.probe + part.start))
    return site_table(incidence, evidence, BestSites.joined(parts))
