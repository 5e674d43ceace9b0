"""A problem posed from some candidates, and the way from its solutions to verified panels."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from probeselect.model.bits import Array
from probeselect.model.compiling.clock import Stopwatch
from probeselect.model.constraints.oracle import find_violations
from probeselect.model.constraints.problem import Problem, build_problem
from probeselect.model.errors import InputError, VerificationError
from probeselect.model.monitor import Monitor, Progress
from probeselect.model.options import option
from probeselect.model.selection import Drawing, Selection, describe_shortfalls, shortfall_warnings
from probeselect.model.settings import Settings
from probeselect.model.verification.panel import verify_panel
from probeselect.pipeline.annotate import annotate
from probeselect.pipeline.prepare import SelectionInput
from probeselect.pipeline.replacements import probe_roles
from probeselect.solvers.budget import solve_within
from probeselect.solvers.control import Control, Solution
from probeselect.solvers.dispatch import run_method


def pose(
    prepared: SelectionInput, settings: Settings, stopwatch: Stopwatch, monitor: Monitor
) -> PosedProblem:
    if (required := int(prepared.required.sum())) > (settings.max_probes or required):
        raise InputError(
            f"{option('max_probes', settings.max_probes)} has no room for the {required:,} probes "
            "that are required. Raise it, or require fewer."
        )
    real, problem = prepared, _problem(prepared, settings)
    if settings.virtual_probes:
        monitor.step("Counting virtual probes")
        prepared = _with_virtual_probes(prepared, problem, monitor)
        problem = _problem(prepared, settings)
    return PosedProblem(real, prepared, problem, settings, real.incidence.shape[1], stopwatch)


def _problem(prepared: SelectionInput, settings: Settings) -> Problem:
    return build_problem(
        prepared.incidence, settings, classes=prepared.class_labels, required=prepared.required
    )


def _with_virtual_probes(
    prepared: SelectionInput, problem: Problem, monitor: Monitor
) -> SelectionInput:
    from probeselect.solvers.virtual import count_virtual_probes, virtual_incidence  # slow import

    counts, proven = count_virtual_probes(problem, monitor.should_stop)
    doubt = "Fewer virtual probes might be enough: their number is not proven to be the smallest."
    return replace(
        prepared,
        incidence=prepared.incidence.followed_by(virtual_incidence(prepared.incidence, counts)),
        required=np.pad(prepared.required, (0, int(counts.sum()))),
        warnings=prepared.warnings + (() if proven else (doubt,)),
    )


@dataclass(frozen=True)
class PosedProblem:
    """Candidates as a solver sees them. It turns a solution into a selection, or refuses it."""

    real: SelectionInput  # without virtual probes
    prepared: SelectionInput
    problem: Problem
    settings: Settings
    candidates: int
    stopwatch: Stopwatch
    confirmed: Array | None = None  # flags the candidates that scouting has judged in full
    is_whole: bool = True  # a bound for only some candidates is none for the panel

    def search(self, method: str, start: Array, control: Control) -> Solution:
        """Run a method, or the search within a limit, from the probes `start` if there are any."""
        problem, most = self.problem, self.settings.max_probes
        counts, report = problem.counts(start) if len(start) else None, control.report
        control = replace(control, start=counts, trusted=self._trusted_columns())
        if not self.is_whole:
            control = replace(control, report=lambda now: report(replace(now, bound=None)))
        if most is None:
            return run_method(method, problem, control)
        return solve_within(problem, most, problem.counts(start, problem.required), control)

    def _trusted_columns(self) -> Array | None:
        if self.confirmed is None:
            return None
        usable = self.real_probes(Solution(self.problem.copies))
        doubted = usable[~self.confirmed[usable]]
        return self.problem.counts(doubted, np.zeros_like(self.problem.floor)) == 0

    def real_probes(self, solution: Solution) -> Array:
        chosen = self.problem.probes(solution.counts)
        return chosen[chosen < self.candidates]

    def completed(self, probes: Array) -> Solution:
        """A valid panel that holds these probes, found without searching. Within a limit on
        probes it may be just these."""
        return self.search("auto", probes, Control(should_stop=lambda: True))

    def is_held(self, solution: Solution) -> bool:
        """Whether the limit on probes has kept a solution from being valid."""
        if self.settings.max_probes is None:
            return False
        lacks_essentials = (solution.counts < self.problem.floor).any()
        return bool(lacks_essentials or find_violations(self.problem, solution.counts).requirements)

    def among(self, probes: Array) -> PosedProblem:
        """The problem with only these probes, for a search and not for `finish`."""
        incidence, required = self.prepared.incidence.take(probes), self.prepared.required[probes]
        prepared = replace(self.prepared, incidence=incidence, required=required)
        problem = _problem(prepared, self.settings)
        return replace(self, prepared=prepared, problem=problem, confirmed=None, is_whole=False)

    def with_probes_of(self, prepared: SelectionInput) -> PosedProblem:
        """The same cells, with the probes that have since been swapped for equals."""
        if prepared.design is self.prepared.design:
            return self
        own = self.prepared.incidence
        virtual = own.take(np.arange(self.candidates, own.shape[1]))
        incidence = (
            prepared.incidence.followed_by(virtual) if virtual.shape[1] else prepared.incidence
        )
        return replace(
            self, prepared=replace(self.prepared, incidence=incidence, design=prepared.design)
        )

    def finish(self, solution: Solution, stopped: bool, monitor: Monitor) -> Selection:
        prepared, settings = self.prepared, self.settings
        solved = self.stopwatch.after("solve")
        monitor.report(Progress("Verifying"))
        chosen = self.problem.probes(solution.counts)
        check = verify_panel(
            prepared.incidence, chosen, settings, prepared.class_labels,
            lambda fraction: monitor.report(Progress("Verifying", fraction)),
        )  # fmt: skip
        held = self.is_held(solution)
        if len(chosen) > (settings.max_probes or len(chosen)) or held != bool(check.avoidable):
            raise VerificationError(f"the {settings.method} panel misses what it could have met")
        if prepared.required[chosen].sum() != prepared.required.sum():
            raise VerificationError(f"the {settings.method} panel lacks a required probe")
        if solution.bound is not None and solution.bound > len(chosen):
            raise VerificationError(f"the {settings.method} bound exceeds a valid panel's size")
        panel = prepared.incidence.take(chosen)
        roles = probe_roles(
            prepared.incidence, prepared.required, self.problem, solution.counts, not held
        )
        panel = replace(panel, probes=panel.probes.join(roles))
        warnings = list(prepared.warnings)
        if panel.probes["virtual"].any():
            # Nobody can order a virtual probe, so what falls short is told of the real ones.
            real = np.flatnonzero(~panel.probes["virtual"].to_numpy())
            check = verify_panel(
                panel.take(real), np.arange(len(real)), settings, prepared.class_labels
            )
            warnings.append(
                "Virtual probes cannot be ordered. Without them the panel leaves "
                f"{describe_shortfalls(check, settings)}."
            )
        else:
            warnings += shortfall_warnings(check, settings)
        if solution.cut_short:
            warnings.append(f"{settings.method} was cut short; a plain greedy completed its panel.")
        design = prepared.design
        outcome = Selection(
            panel=panel,
            verification=check,
            lower_bound=solution.bound,
            candidates=self.candidates,
            classes=prepared.classes,
            settings=settings,
            input_names=prepared.input_names,
            input_sha256=prepared.input_sha256,
            seconds=solved.after("verify").seconds,
            stopped=stopped,
            notes=prepared.notes,
            warnings=tuple(warnings),
            cut_short=solution.cut_short,
            drawing=Drawing(design.drawn, design.removed) if design else None,
        )
        return annotate(outcome, prepared, monitor)
