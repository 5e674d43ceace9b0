import json
from math import comb

import numpy as np
import pytest

import probeselect
from probeselect.model import group_verification, groups
from probeselect.model.incidence import Incidence
from probeselect.model.settings.selection import DemandSettings
from probeselect.model.verification import verify_panel
from tests.groups.cases import group_separations, random_case


def listed_groups(check):
    table = check.shortfalls[check.shortfalls["kind"] == "group pair"]
    listed = {
        frozenset(
            tuple(int(name[1:]) - 1 for name in group.split(" + "))
            for group in (row.first, row.second)
        ): (row.achieved, row.avoidable)
        for row in table.itertuples()
    }
    assert len(listed) == len(table)
    assert table["achieved"].is_monotonic_increasing
    return listed


def checked_case(seed):
    """The verification of a random panel, its pairs, and (achieved, avoidable) of the short."""
    incidence, demands, classes = random_case(seed)
    everything = np.arange(incidence.shape[1])
    chosen = everything[np.random.default_rng(seed).random(len(everything)) < seed % 4 * 0.33]
    given, attainable = (
        group_separations(incidence, probes, demands.max_group_size, classes)
        for probes in (chosen, everything)
    )
    short = {p: (n, n < attainable[p]) for p, n in given.items() if n < demands.separation}
    return verify_panel(incidence, chosen, demands, classes), given, short


@pytest.mark.parametrize("seed", range(60))
def test_every_short_pair_is_counted_and_listed(monkeypatch, seed):
    monkeypatch.setattr(group_verification, "COMPARISONS_A_CALL", 500)
    monkeypatch.setattr(group_verification, "MOST_LISTED", 40_000)
    check, given, short = checked_case(seed)
    assert (check.group_pairs_checked, check.short_group_pairs) == (len(given), len(short))
    assert not check.groups_sampled
    assert listed_groups(check) == {p: v for p, v in short.items() if sum(map(len, p)) > 2}
    assert check.avoidable == check.shortfalls["avoidable"].sum()


@pytest.mark.parametrize("seed", range(30))
def test_merging_groups_that_look_alike_keeps_the_count(monkeypatch, seed):
    monkeypatch.setattr(group_verification, "MERGE_BEYOND", -1)
    check, _, short = checked_case(seed)
    assert check.short_group_pairs == len(short)
    assert listed_groups(check).items() <= short.items()
    assert check.avoidable or not any(avoidable for _, avoidable in short.values())


def test_billions_of_shortfalls_are_counted():
    incidence = Incidence.from_cells(np.ones((400, 3)))
    check = verify_panel(incidence, np.arange(3), DemandSettings(max_group_size=2))
    assert check.short_group_pairs == comb(400 + comb(400, 2), 2)
    assert (check.groups_sampled, check.avoidable) == (False, 0)


@pytest.mark.parametrize("seed", range(20))
def test_a_sample_holds_only_true_shortfalls(monkeypatch, seed):
    monkeypatch.setattr(group_verification, "MOST_GROUPS", 0)
    monkeypatch.setattr(group_verification, "SAMPLED_PAIRS", 3_000)
    check, given, short = checked_case(seed)
    assert check.groups_sampled == bool(given)
    assert check.short_group_pairs <= check.group_pairs_checked <= len(given)
    assert listed_groups(check).items() <= short.items()


def test_a_sampled_guarantee_is_called_sampled_and_never_optimal(monkeypatch):
    monkeypatch.setattr(group_verification, "MOST_GROUPS", 100)
    monkeypatch.setattr(group_verification, "SAMPLED_PAIRS", 5_000)
    monkeypatch.setattr(groups, "MOST_SEARCHED_GROUPS", 100)
    result = probeselect.select(np.eye(12), coverage=1, separation=1, max_group_size=3)
    assert result.size == result.lower_bound == 12
    assert not result.optimal
    assert "is sampled: 100% of" in repr(result)
    assert "proven" not in repr(result)
    assert any("is sampled" in warning for warning in result.warnings)
    assert (result.report["groups_sampled"], result.report["groups_passed"]) == (True, 1)


def test_a_panel_for_single_targets_fails_verify_for_mixtures(cli, tmp_path):
    matrix, panel = probeselect.sample_path("small.csv"), tmp_path / "panel.csv"
    assert cli("select", matrix, "-o", panel, "--effort", 0).status == 0
    failed = cli("verify", matrix, panel, "--max-group-size", 2)
    assert failed.status == 3
    assert "of mixtures of up to 2 targets below separation 2" in failed.err
    assert cli("select", matrix, "-o", panel, "--effort", 0, "--max-group-size", 2).status == 0
    assert cli("verify", matrix, panel, "--max-group-size", 2).status == 0


def test_tree_16_needs_28_probes_for_pairs(cli, data, tmp_path):
    report = tmp_path / "run.json"
    cli("select", data / "matrices/tree-16.csv.gz", "--max-group-size", 2, "--report", report)
    found = json.loads(report.read_text())
    assert (found["size"], found["optimal"], found["group_pairs_checked"]) == (28, True, 9180)
