"""Raising the lower bound: the relaxation, then exact solving of its parts and of the whole."""

from collections.abc import Callable
from functools import partial

import numpy as np

from probeselect.model.bits import Array, count_set
from probeselect.model.compiling.clock import loading
from probeselect.model.constraints.oracle import find_violations
from probeselect.model.constraints.problem import Problem
from probeselect.model.constraints.requirements import Requirements
from probeselect.solvers.core import restrict
from probeselect.solvers.relaxation import Relaxation
from probeselect.solvers.scoreboard import Scoreboard

MOST_COLUMNS = 60_000  # for branch and bound
# The work of one node: a constant, and more for each entry and for the square of the rows.
NODE_WORK, ENTRY_WORK, ROW_WORK = 500_000, 200, 30
ROOT_NODES = 60  # what presolve and the first cuts are worth
# Local search finds the panels, so HiGHS is asked to spend its time on the bound.
# Without strong branching, nodes cost about alike, which makes their number a measure of work.
OPTIONS = {
    "mip_pscost_minreliable": 0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}
# Where cuts have done nothing, as at low demands, the choice of branches is all that counts.
BY_BRANCHING = {
    **OPTIONS,
    "mip_pscost_minreliable": 4,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
}
FIRST_PART, PART_GROWTH = 70, 2  # rows
MANY_PARTS, FEW_PARTS = 12, 3  # a part often gains less than a tenth of a probe
FIRST_PART_NODES = 20  # the first try only finds out whether parts gain
PART_ROW_WORK = 400_000  # what the parts take, for each row, if each ends at its root
MOST_PART_ENTRIES = 2_000_000

Proof = Callable[[], None]


class Prover:
    def __init__(
        self, problem: Problem, board: Scoreboard, seed: int, should_stop: Callable[[], bool]
    ) -> None:
        self._problem, self._board, self._seed = problem, board, seed
        self._should_stop = should_stop
        self.relaxation = Relaxation(problem, board.counts, seed)
        self._learned = self.relaxation.rows[:0]  # rows that earlier programs were missing
        self.lead: Array | None = None  # a smaller panel that violates a few rows
        self._part_rows = FIRST_PART
        self._parts_gain = self._whole_gains = True  # as far as is known

    def relax(self, work: float) -> None:
        self.relaxation.improve_for(work, self._should_stop, self._board.prove)

    def exact_proof(
        self, best: Array, heavy: Requirements, work: float, offer: Callable[[Array], None]
    ) -> Proof | None:
        """The exact solving that this much work pays for and that may gain, if there is any."""
        if not self.relaxation.has_converged:
            return None
        if self._whole_gains and self._can_branch(best, heavy, work):
            return partial(self._branch, best, heavy, work, offer)
        if self._parts_gain and self._can_divide(work, MANY_PARTS):
            return partial(self._solve_parts, best, work)
        return None

    def last_resort(
        self, best: Array, heavy: Requirements, work: float, offer: Callable[[Array], None]
    ) -> Proof | None:
        """For a long run: larger parts, and then the whole again, whatever they have gained."""
        if not self.relaxation.has_converged:
            return None
        if self._can_divide(work, FEW_PARTS):
            return partial(self._solve_parts, best, work)
        if self._can_branch(best, heavy, work):
            return partial(self._branch, best, heavy, work, offer)
        return None

    def _can_divide(self, work: float, parts: int) -> bool:
        rows = self.relaxation.best.rows
        if len(rows) < max(parts * FIRST_PART, FEW_PARTS * self._part_rows):
            return False
        if work < PART_ROW_WORK * len(rows):
            return False
        return count_set(self._problem.rows(rows[::16])).sum() * 16 <= MOST_PART_ENTRIES

    def _solve_parts(self, best: Array, work: float) -> None:
        with loading():
            from probeselect.solvers.parts import bound_by_parts

        def options(rows: int, share: float) -> dict:
            nodes = share * work / (2 * NODE_WORK + 4 * ROW_WORK * rows**2)
            most = FIRST_PART_NODES if self._part_rows == FIRST_PART else 1e9
            return {**BY_BRANCHING, "mip_max_nodes": int(min(nodes, most)) + 1}

        relaxation, before = self.relaxation, self._board.bound or 0
        bound = bound_by_parts(
            self._problem, relaxation.best, relaxation.amounts, best, self._part_rows, options,
            self._should_stop,
        )  # fmt: skip
        self._board.prove(bound)
        self._parts_gain, self._part_rows = bound > before, self._part_rows * PART_GROWTH

    def _can_branch(self, best: Array, heavy: Requirements, work: float) -> bool:
        allowed = self._allowed(best, self._aim(best))
        return (
            allowed.sum() <= MOST_COLUMNS
            and self._nodes(self._rows(heavy), allowed, work) > ROOT_NODES
        )

    def _branch(
        self, best: Array, heavy: Requirements, work: float, offer: Callable[[Array], None]
    ) -> None:
        """Solve on the relaxation's rows and the search's, adding those that a panel violates."""
        with loading():
            from probeselect.solvers.branching import solve_rows

        board, aim, before = self._board, self._aim(best), self._board.bound
        options = OPTIONS if self._whole_gains else BY_BRANCHING
        rows, allowed = self._rows(heavy), self._allowed(best, aim)
        nodes = self._nodes(rows, allowed, work)
        while nodes > ROOT_NODES and not self._should_stop():
            self._seed = (self._seed + 1) % 2**31
            answer = solve_rows(
                self._problem, rows, best, self._should_stop,
                lambda so_far: board.prove(min(so_far.bound, aim)),
                allowed=allowed, most_nodes=nodes - ROOT_NODES + 1, enough=aim,
                options={**options, "random_seed": self._seed},
            )  # fmt: skip
            board.prove(min(answer.bound, aim))
            if answer.counts is None or answer.counts.sum() >= best.sum():
                break
            found = find_violations(self._problem, answer.counts, per_target=4, valid=best)
            violated = found.requirements
            if not len(violated):
                offer(answer.counts)
                break
            self.lead = answer.counts
            self._learned += violated
            rows += violated
            nodes -= answer.nodes + ROOT_NODES
        self._whole_gains &= board.bound != before or best.sum() - 1 == before  # or nearly a proof

    def _aim(self, best: Array) -> int:
        """The bound to try for. A modest one leaves few columns that a smaller panel could use."""
        size = int(best.sum())
        return size if self._whole_gains else min(size, (self._board.bound or 0) + 1)

    def _allowed(self, best: Array, aim: int) -> Array:
        return self.relaxation.best.could_beat(aim) | (best > 0)

    def _rows(self, heavy: Requirements) -> Requirements:
        rows = self.relaxation.rows
        if not self._whole_gains:
            return (self.relaxation.best.rows + self._learned + heavy[: len(rows) // 4]).distinct()
        return (rows + self._learned + heavy[: 2 * len(rows) + 100]).distinct()

    def _nodes(self, rows: Requirements, allowed: Array, work: float) -> float:
        """How many nodes this much work pays for."""
        node_work = NODE_WORK + ROW_WORK * len(rows) ** 2
        if work < ROOT_NODES * node_work:
            return 0
        core = restrict(self._problem, np.flatnonzero(allowed))
        return work / (node_work + ENTRY_WORK * int(count_set(core.rows(rows)).sum()))
