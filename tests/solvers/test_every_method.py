from itertools import count

import numpy as np
import pytest

from probeselect.model.errors import InputError
from probeselect.model.methods import METHODS
from probeselect.solvers import highs, ilp
from probeselect.solvers.control import Control
from probeselect.solvers.dispatch import run_method
from tests.cases import random_case


@pytest.mark.parametrize("method", METHODS)
def test_panels_are_valid_and_bounds_hold(method):
    for seed in range(70):
        case = random_case(seed)
        problem = case.problem()
        effort = 1 if method == "auto" else 0.05  # auto stops as soon as it has its proof
        counts, bound, _ = run_method(method, problem, Control(seed=seed, effort=effort))
        panel, optimum = problem.probes(counts), case.optimum()
        assert case.is_valid(panel), seed
        assert (bound or 0) <= optimum <= len(panel), seed
        if METHODS[method].exact or method == "auto":
            assert bound == len(panel), seed


@pytest.mark.parametrize("seed", range(14))
def test_auto_agrees_with_the_whole_model_beyond_brute_force(seed):
    case = random_case(seed, (12, 20), (25, 40))
    problem = case.problem()
    exact, found = (run_method(name, problem, Control(threads=2)) for name in ("ilp", "auto"))
    assert case.is_valid(problem.probes(found.counts))
    assert found.bound <= exact.bound == exact.counts.sum() == found.counts.sum()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("looks", [0, 1, 5])
def test_a_stop_at_any_moment_leaves_a_valid_panel(method, looks):
    case = random_case(2, (30, 31), (80, 81))
    problem, calls, reports = case.problem(), count(), []
    control = Control(should_stop=lambda: next(calls) >= looks, report=reports.append)
    assert case.is_valid(problem.probes(run_method(method, problem, control).counts))
    assert reports


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"grds"}))
def test_no_probe_is_redundant(method):
    case = random_case(9, (14, 15), (40, 41))
    problem = case.problem()
    panel = set(problem.probes(run_method(method, problem, Control(effort=0.05)).counts))
    assert not any(case.is_valid(panel - {probe}) for probe in panel)


def test_floating_and_swapping_make_a_difference():
    problems = [random_case(7 * seed + 2, (25, 35), (80, 120)).problem() for seed in range(12)]
    total = {
        name: sum(run_method(name, p, Control(effort=0.2)).counts.sum() for p in problems)
        for name in ("sfps", "sffs", "drc", "ga", "grds", "grdm")
    }
    assert total["sffs"] != total["sfps"]
    assert total["ga"] < total["drc"]
    assert total["grdm"] < total["grds"]


def test_ilp_refuses_what_would_not_fit(monkeypatch):
    monkeypatch.setattr(ilp, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="--method ocp"):
        run_method("ilp", random_case(2, (30, 31), (80, 81)).problem(), Control())


def test_a_large_program_is_solved_in_its_own_process(monkeypatch):
    problem = random_case(2, (12, 13), (30, 31)).problem()
    here = run_method("ilp", problem, Control())
    monkeypatch.setattr(highs, "LARGEST_IN_THREAD", 0)
    apart = run_method("ilp", problem, Control())
    assert np.array_equal(apart.counts, here.counts)
    assert apart.bound == here.bound == here.counts.sum()


def test_a_bound_a_hair_above_a_whole_number_is_not_rounded_up():
    assert [highs._rounded_up(b) for b in (7.0000004, 7.01, 6.9999, -np.inf)] == [7, 8, 7, 0]
