"""The bounds beyond the relaxation, against brute force and the whole model."""

import math

import numpy as np
import pytest
from scipy.linalg import block_diag

from probeselect.solvers import auto, parts, prover
from probeselect.solvers.control import Control
from probeselect.solvers.dispatch import run_method
from probeselect.solvers.greedy import complete_greedily
from probeselect.solvers.relaxation import Relaxation
from probeselect.solvers.scoreboard import Scoreboard
from tests.cases import Case, random_case


def relaxed(problem, seed=0):
    panel = complete_greedily(problem, problem.floor, Control())
    relaxation = Relaxation(problem, panel, seed)
    while not relaxation.has_converged:
        relaxation.improve()
    return panel, relaxation


def by_parts(problem, panel, prices, amounts, rows):
    return parts.bound_by_parts(problem, prices, amounts, panel, rows, lambda *_: {}, lambda: False)


@pytest.mark.parametrize("offered", [0, 1, 10])
def test_no_prices_and_no_division_give_a_bound_above_the_optimum(monkeypatch, offered):
    monkeypatch.setattr(parts, "COLUMNS_A_ROW", offered)
    met = 0
    for seed in range(60):
        case, random = random_case(seed, (5, 11), (9, 15)), np.random.default_rng(seed)
        problem, optimum = case.problem(), case.optimum()
        panel, relaxation = relaxed(problem, seed)
        best = relaxation.best
        if not len(best.rows):
            continue
        for prices in best, best._replace(duals=2 * random.random(len(best.duals))):
            bound = by_parts(problem, panel, prices, relaxation.amounts, random.integers(3, 12))
            assert bound <= optimum, seed
            met += bound == optimum
    assert met > 40


def triangles():
    """Ten sets of three targets with a probe for every two: each set needs 2, or 1.5 in halves."""
    binds = block_diag(*[~np.eye(3, dtype=bool)] * 10)
    return Case(binds, ~binds, 1, 0, np.arange(30), np.zeros(30, bool)).problem()


def test_the_gains_of_separate_parts_add_up():
    problem = triangles()
    panel, relaxation = relaxed(problem)
    assert relaxation.best.bound == 15
    assert by_parts(problem, panel, relaxation.best, relaxation.amounts, 5) == 20


def test_aiming_at_one_more_than_the_bound_proves_nothing_false():
    raised = 0
    for seed in range(42):
        case = random_case(seed, (9, 13), (14, 17))
        problem, optimum = case.problem(), case.optimum()
        _, relaxation = relaxed(problem, seed)
        board = Scoreboard(problem.copies, 0, Control())  # a poor panel leaves most room to err
        proving = prover.Prover(problem, board, seed, lambda: False)
        proving.relax(math.inf)
        before, proving._whole_gains = board.bound, False
        for _ in range(4):
            if proof := proving.last_resort(problem.copies, relaxation.rows, 1e9, lambda _: None):
                proof()
            assert board.bound <= optimum, seed
        raised += board.bound > before
    assert raised


def test_a_whole_run_is_proven_by_parts_alone_with_any_threads(monkeypatch):
    monkeypatch.setattr(prover, "FIRST_PART", 3)
    monkeypatch.setattr(prover, "MANY_PARTS", 1)
    monkeypatch.setattr(prover, "MOST_COLUMNS", 0)
    one, two = (run_method("auto", triangles(), Control(threads=n)) for n in (1, 2))
    assert one.bound == two.bound == one.counts.sum() == 20
    assert np.array_equal(one.counts, two.counts)


def test_a_search_ends_early_unless_it_goes_on_gaining():
    def share_spent(gains_until, size):
        pace, work, gap = auto._Pace(1, 1), auto.EFFORT_WORK / 20, 100
        while pace.spent < pace.end:
            gap -= pace.spent < gains_until * auto.EFFORT_WORK
            pace.add_round(work, work, size, size - gap)
        return pace.spent / auto.EFFORT_WORK

    assert [share_spent(until, 300) for until in (0.1, 0.3, 0.9)] == pytest.approx([0.4, 0.6, 1])
    assert share_spent(0.9, 30_000) == pytest.approx(0.4)  # gains too small to matter


@pytest.mark.parametrize(("last_gain", "goes_on"), [(0.3, False), (0.7, True)])
def test_a_short_search_goes_on_if_it_gained_late_in_its_only_round(last_gain, goes_on):
    pace = auto._Pace(0.1, 2)
    pace.add_round(pace.end, last_gain * pace.end, 450, 390)
    assert (pace.end > pace.spent) == goes_on


def test_prices_that_prove_nothing_at_first_are_not_taken_for_the_best(monkeypatch):
    binds = np.random.default_rng(0).random((30, 300)) < 0.08
    problem = Case(binds, ~binds, 2, 2, np.arange(30), np.zeros(300, bool)).problem()
    price, slow_start = Relaxation._price, iter(range(12))
    expected = relaxed(problem)[1].best.bound

    def late(self, duals):
        prices = price(self, duals)
        return prices if next(slow_start, None) is None else prices._replace(value=-1.0)

    monkeypatch.setattr(Relaxation, "_price", late)
    assert relaxed(problem)[1].best.bound == expected > problem.floor.sum()
