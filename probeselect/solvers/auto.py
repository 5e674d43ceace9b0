"""The default method: a greedy panel, then local search beside a rising lower bound.

The run goes in rounds. In a round each task gets a fixed amount of work and sees only what was
known when the round began, so threads change how long a run takes and not what it finds.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import partial

import numpy as np

from probeselect.model.constraints.problem import Problem
from probeselect.solvers.control import Control, Solution
from probeselect.solvers.greedy import complete_greedily
from probeselect.solvers.local_search import LocalSearch
from probeselect.solvers.packing import packing_bound
from probeselect.solvers.prover import Prover
from probeselect.solvers.scoreboard import Scoreboard
from probeselect.solvers.swapping import greedy_on_all_pairs

EFFORT_WORK = 7e9  # for each task at effort 1, in rough word operations
EFFORT_TARGETS, MOST_SCALE = 600, 4  # larger inputs get more work, up to this many times
FIRST_ROUND, GROWTH = 1.5e8, 4
LONGEST_SEARCH_ROUND = 2e9  # without branch and bound, the searches meet this often
MANY_MARKERS = 10_000  # more than local search can try in turn, so that its start matters
# A run does this share of its work at least, and so many times the work up to its last gain.
LEAST_SHARE, PATIENCE = 0.4, 2
LEAST_GAIN = 0.002  # of the size; smaller gains count once they add up to this
REPORT_SECONDS = 0.1


def solve(problem: Problem, control: Control) -> Solution:
    start = problem.floor if control.start is None else control.start
    # A method is run only if the floor alone is not valid.
    least = max(int(problem.floor.sum()) + 1, packing_bound(problem))
    first = complete_greedily(problem, start, control)
    if problem.has_calls and problem.columns > MANY_MARKERS and first.sum() > least:
        first = greedy_on_all_pairs(problem, first, control)
    board = Scoreboard(first, least, control)
    if control.should_stop():
        return board.solution()
    scale = work_scale(problem)
    pace = _Pace(control.effort, scale)
    with ThreadPoolExecutor(control.threads, "auto") as pool:
        run = _Run(problem, control, board, pool, pace)
        run.together([partial(run.prover.relax, FIRST_ROUND * scale)])
        work = FIRST_ROUND * scale
        while pace.spent < pace.end and not run.is_over():
            # Branch and bound starts afresh each round, so a short last round would be wasted.
            left = pace.end - pace.spent
            run.one_round(left if left < work * (1 + GROWTH / 2) else work)
            work *= GROWTH
    return board.solution()


def work_scale(problem: Problem) -> float:
    return min(max(problem.targets / EFFORT_TARGETS, problem.max_group_size), MOST_SCALE)


class _Pace:
    """How much work each task has spent, and where the run ends unless it gains again."""

    def __init__(self, effort: float, scale: float) -> None:
        self.spent = self._gained_at = 0.0
        self._gap = math.inf  # after the last gain that counted
        self._round = FIRST_ROUND * scale
        self._most = max(effort * EFFORT_WORK * scale, self._round)
        self._least = max(effort * EFFORT_WORK * LEAST_SHARE * math.sqrt(scale), self._round)

    @property
    def end(self) -> float:
        wanted, reached = PATIENCE * self._gained_at, max(self.spent, self._least)
        if wanted <= reached + min(self._round, reached / 4):  # not worth a round of its own
            return min(reached, self._most)
        return min(max(wanted, reached + self._round), self._most)

    def add_round(self, work: float, gained_at: float, size: int, bound: int) -> None:
        if self._gap - (size - bound) >= LEAST_GAIN * size:
            self._gap, self._gained_at = size - bound, self.spent + gained_at
        self.spent += work


class _Run:
    def __init__(
        self,
        problem: Problem,
        control: Control,
        board: Scoreboard,
        pool: ThreadPoolExecutor,
        pace: _Pace,
    ) -> None:
        self._control, self._board, self._pool, self._pace = control, board, pool, pace
        self._timed = math.isinf(control.effort)
        self._failed = threading.Event()
        self.prover = Prover(problem, board, control.seed, self.is_over)
        # A result that may depend on the clock may as well depend on the number of cores.
        tasks = max(control.threads, 2) if self._timed else 2
        self._searches = [LocalSearch(problem, board.counts, control.seed, n) for n in range(tasks)]
        self._rounds = 0

    def is_over(self) -> bool:
        return self._board.is_proven or self._is_stopped()

    def one_round(self, work: float) -> None:
        board, prover, searches, pace = self._board, self.prover, self._searches, self._pace
        best, bound, guide = board.counts, board.bound, prover.relaxation.guide()
        if self._control.trusted is not None:
            guide = guide.within(self._control.trusted)
        self._rounds += 1
        first_rank = self._rounds * (len(searches) + 1)
        if prover.lead is not None:
            searches[0].move_to(prover.lead)
            prover.lead = None
        proof = None
        if self._rounds > 1:
            heavy = searches[0].rows[np.argsort(-searches[0].weights, kind="stable")]
            given = best, heavy, work, partial(board.offer, rank=first_rank + len(searches))
            proof = prover.exact_proof(*given)
            if proof is None and self._control.effort > 1:
                proof = prover.last_resort(*given)
        if proof is None:
            work = min(work, LONGEST_SEARCH_ROUND)
            if not prover.relaxation.has_converged:
                proof = partial(prover.relax, work)
        proved = threading.Event()
        paced = self._timed and proof is not None and self._control.threads > 1

        def search(number: int) -> None:
            rank = first_rank + number

            def is_done() -> bool:
                # A task gives up for a proven panel only if its own could not displace that one.
                beaten = board.is_proven and (self._timed or board.rank <= rank)
                return beaten or self._is_stopped()

            offer = partial(board.offer, rank=rank)
            searches[number].run(best, guide, work, is_done, offer)
            if paced:  # it has a core to itself for as long as the proof takes
                searches[number].run(
                    best, guide, math.inf, lambda: proved.is_set() or is_done(), offer
                )

        def prove() -> None:
            if proof:
                proof()
            proved.set()

        working = searches[: len(searches) - (proof is not None)]
        self.together([*(partial(search, n) for n in range(len(working))), prove])
        # When in the round a proof gained is not known, and a longer one must be worth its while.
        gained_at = max(work / 3 * (board.bound != bound), *(each.gained_at for each in working))
        pace.add_round(work, gained_at, board.size, board.bound or 0)
        searches[0].spent = 0

    def together(self, tasks: list[Callable[[], None]]) -> None:
        futures = [self._pool.submit(task) for task in tasks]
        try:
            while True:
                done, running = wait(futures, REPORT_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                if not running:
                    return
                if not self._timed:
                    spent = self._pace.spent + self._searches[0].spent
                    self._board.fraction = min(spent / self._pace.end, 1)
                self._board.report()
        except BaseException:
            self._failed.set()
            raise

    def _is_stopped(self) -> bool:
        return self._failed.is_set() or self._control.should_stop()
