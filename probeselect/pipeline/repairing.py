"""Repairing a panel for as long as one of its cells turns out wrong."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from probeselect.model.bits import Array, count_set, unpack
from probeselect.model.constraints.oracle import find_violations
from probeselect.model.incidence import Incidence
from probeselect.model.monitor import Monitor
from probeselect.model.selection import Selection
from probeselect.model.verification.panel import verify_panel
from probeselect.pipeline.confirming import Confirmer
from probeselect.pipeline.equals import prefer_equals
from probeselect.pipeline.posing import PosedProblem, pose
from probeselect.solvers.control import Solution

# A search among all candidates moves on to ones that are not yet confirmed, and would seldom end.
# So after these few, a panel is only completed, and then searched among the confirmed alone.
OPEN_EFFORTS, CLOSED_EFFORT = (0.05, 0.0), 0.05
MOST_REQUIREMENTS, FEW_COLUMNS = 256, 64

# Runs the method on a problem with a share of its effort, starting from some probes.
Search = Callable[[PosedProblem, float, Array], Solution]


class _Proof(NamedTuple):
    """A bound, and a panel that was valid when it was proven, after so many repairs."""

    bound: int | None
    panel: Incidence
    repairs: int


def repaired(
    posed: PosedProblem, solution: Solution, search: Search, monitor: Monitor
) -> tuple[PosedProblem, Solution]:
    """The problem with its cells corrected, and a panel for it whose own cells are all true."""
    settings, stopwatch, first = posed.settings, posed.stopwatch, solution
    confirmer, repairs = Confirmer(posed.real, settings, monitor), 0
    if scouted := posed.confirmed is not None:
        confirmer.looked_up |= posed.confirmed
    proofs = [_Proof(solution.bound, _real_panel(posed, solution), repairs)]
    efforts, polished, scarce = list(OPEN_EFFORTS), True, np.zeros(0, np.int64)
    while True:
        chosen = posed.real_probes(solution)
        changed = confirmer.look_up(np.union1d(chosen, scarce))
        if not changed and (polished or confirmer.has_swapped):
            changed = _fails_scan(confirmer, chosen, scarce, posed, monitor)
        if not changed:
            if polished:
                break
            solution, polished = _among_confirmed(posed, solution, confirmer, search), True
            continue
        del posed  # a problem takes several times the memory of the matrix
        posed = pose(confirmer.prepared, settings, stopwatch, confirmer.monitor)
        if scouted:
            posed = replace(posed, confirmed=confirmer.looked_up)
        scarce, repairs = scarce_help(posed, chosen), repairs + 1
        if efforts:
            solution = search(posed, efforts.pop(0), chosen)
            proofs.append(_Proof(solution.bound, _real_panel(posed, solution), repairs))
        else:
            solution, polished = posed.completed(chosen), False
    if repairs:
        held = posed.is_held(solution)
        bound = None if held else _bound(proofs, repairs, posed, solution, confirmer)
        solution = Solution(solution.counts, bound, first.cut_short)
    return posed.with_probes_of(confirmer.prepared), solution


def checkpoint(posed: PosedProblem, solution: Solution) -> Selection:
    """A panel to fall back on should the run be cut off. It is repaired without searching."""
    stopped = Monitor(should_stop=lambda: True)
    posed, solution = repaired(posed, solution, lambda now, _, start: now.completed(start), stopped)
    return posed.finish(solution, True, Monitor())


def scarce_help(posed: PosedProblem, chosen: Array) -> Array:
    """The probes that would serve what the panel now lacks, where few would.

    If the quick rule is wrong about one of them it often is about all, and trying them in turn
    would take a repair each.
    """
    problem = posed.problem
    violated = find_violations(problem, problem.counts(chosen)).requirements
    rows = problem.rows(violated[np.arange(min(len(violated), MOST_REQUIREMENTS))])
    columns = np.bitwise_or.reduce(rows[count_set(rows) <= FEW_COLUMNS])
    probes = problem.probes(unpack(columns, problem.columns) * problem.copies)
    return probes[probes < posed.candidates]


def _fails_scan(
    confirmer: Confirmer, chosen: Array, scarce: Array, posed: PosedProblem, monitor: Monitor
) -> bool:
    if confirmer.has_swapped:  # so the scan has failed before, and the index may fail those too
        return confirmer.scan(np.union1d(chosen, scarce))
    # A stopped run is resumed by the names of its probes, which must stay those of candidates.
    if not (confirmer.scanned.all() or monitor.should_stop()):
        prefer_equals(confirmer, chosen, posed.settings)
        confirmer.has_swapped = True
    return confirmer.scan(chosen)


def _among_confirmed(
    posed: PosedProblem, solution: Solution, confirmer: Confirmer, search: Search
) -> Solution:
    """The best of this panel and another of confirmed probes. As those include a valid panel, they
    can meet the same demands as all the candidates."""
    prepared, chosen = posed.prepared, posed.problem.probes(solution.counts)
    virtual = np.arange(posed.candidates, prepared.incidence.shape[1])
    sure = confirmer.looked_up & (confirmer.scanned | (not confirmer.has_swapped))
    kept = np.r_[np.flatnonzero(sure), virtual]
    few = posed.among(kept)
    found = search(few, CLOSED_EFFORT, np.searchsorted(kept, chosen))
    probes = kept[few.problem.probes(found.counts)]
    if posed.settings.max_probes:  # either may fall short, so what they meet comes first
        other = Solution(posed.problem.counts(probes, posed.problem.required))
        new, old = (_unmet_demand(posed, _real_panel(posed, each)) for each in (other, solution))
        return other if (new, other.counts.sum()) < (old, solution.counts.sum()) else solution
    counts = posed.problem.counts(probes)
    return Solution(counts) if counts.sum() < solution.counts.sum() else solution


def _bound(
    proofs: list[_Proof], repairs: int, last: PosedProblem, solution: Solution, confirmer: Confirmer
) -> int | None:
    """The best of the bounds that were proven before some of the corrections, and still hold.

    Where corrections only took cells away, a panel that is valid now lacks only the demand that was
    lost with them, and one more probe for each unit of that would have made it valid then.
    """
    settings = last.settings
    bounds = [int(last.problem.floor.sum())] if proofs[0].bound is not None else []
    carries = confirmer.only_lost and settings.max_group_size == 1 and not settings.virtual_probes
    unmet = _unmet_demand(last, _real_panel(last, solution)) if carries else 0
    for proof in reversed(proofs):
        if proof.bound is None or proof.bound <= max(bounds, default=0):
            continue
        if proof.repairs == repairs:
            bounds.append(proof.bound)
        elif carries:
            bounds.append(proof.bound - (unmet - _unmet_demand(last, proof.panel)))
    return max(bounds, default=None)


def _real_panel(posed: PosedProblem, solution: Solution) -> Incidence:
    return posed.prepared.incidence.take(posed.real_probes(solution))


def _unmet_demand(posed: PosedProblem, panel: Incidence) -> int:
    settings = posed.settings
    check = verify_panel(panel, np.arange(panel.shape[1]), settings, posed.prepared.class_labels)
    return check.unmet_demand(settings)
