import numpy as np
import pytest

import probeselect
from probeselect.solvers.control import Control
from probeselect.solvers.criterion import Criterion
from probeselect.solvers.dispatch import run_method
from probeselect.solvers.scores import dominance_factors, probe_scores
from probeselect.solvers.tally import Tally
from tests.cases import Case, random_case
from tests.solvers import paper

TABLE_1 = np.array(
    [[1, 1, 0, 1, 0, 1], [1, 0, 1, 0, 0, 1], [0, 1, 1, 1, 1, 1], [0, 0, 1, 1, 1, 0]], bool
)


def sides_of(case):
    return paper.Side(case.binds, case.coverage), paper.Side(case.pair_rows(), case.separation)


def plain_case(seed):
    return random_case(seed, (60, 70) if seed % 20 == 0 else (4, 14), (15, 45), twins=False)


@pytest.mark.parametrize("seed", range(60))
def test_sfps_makes_the_picks_of_the_equations(seed):
    case = plain_case(seed)
    problem = case.problem()
    essential, expected = paper.forward_picks(sides_of(case))
    assert problem.probes(problem.floor).tolist() == essential

    tally = Tally(problem, Control())
    criterion, picks = Criterion(tally), []
    while not tally.is_valid:
        criterion.change(column := criterion.best_addition(), 1)
        picks.append(problem.members[column])
    assert picks == expected

    panel = problem.probes(run_method("sfps", problem, Control()).counts)
    assert panel.tolist() == sorted(paper.reduction(sides_of(case), essential + expected))


@pytest.mark.parametrize("method", ["drc", "dps"])
def test_filling_follows_the_scores(method):
    for case in map(plain_case, range(40)):
        problem = case.problem()
        panel = problem.probes(run_method(method, problem, Control()).counts)
        assert panel.tolist() == sorted(paper.fill_and_prune(sides_of(case), method == "dps"))


def test_coverage_scores_of_table_1():
    problem = Case(TABLE_1, ~TABLE_1, 1, 0, np.arange(4), np.zeros(6, bool)).problem()
    tally, columns = Tally(problem, Control()), np.arange(6)
    drc = probe_scores(tally, columns, tally.attainable, None)
    dps = probe_scores(tally, columns, tally.attainable, dominance_factors(problem))
    assert 1 / drc == pytest.approx([3, 4, 3, 3, 3, 3])
    assert 1 / dps == pytest.approx([9, 12, 6, 6, 9, 6])


@pytest.mark.parametrize("method", ["auto", "ocp", "ilp"])
def test_table_1_is_solved(method):
    assert probeselect.select(TABLE_1, coverage=1, separation=1, method=method).size == 3
    result = probeselect.select(TABLE_1, method=method)
    assert result.probes["probe"].tolist() == ["p2", "p3", "p5", "p6"]
    assert result.optimal


@pytest.mark.parametrize(
    ("name", "size"), [("tree-256", 427), ("chain-400", 311), ("hiv1-200", 114)]
)
def test_sfps_agrees_with_an_earlier_implementation(data, name, size):
    path = data / "matrices" / f"{name}.csv.gz"
    result = probeselect.select(path, coverage=10, separation=5, method="sfps")
    assert result.size == pytest.approx(size, rel=0.03)
