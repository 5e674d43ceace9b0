import numpy as np
import pytest

from probeselect.plots.margins import MOST_BARS, coverage_plot, separation_plot
from probeselect.plots.tables import separating_rows
from tests.plots.outcomes import outcome_of, random_outcome


def bars(plot, label):
    return next(layer.data for layer in plot if layer.label == label)


@pytest.mark.parametrize("targets", [150, MOST_BARS + 50])
def test_coverage_bars_account_for_every_target(targets):
    outcome = random_outcome(targets, 10, coverage=3)
    short, enough = (bars(coverage_plot(outcome), label) for label in ("Falls short", "Enough"))
    assert (short["right"] - short["left"]).sum() == outcome.verification.short_targets
    area = sum(((part["right"] - part["left"]) * part["top"]).sum() for part in (short, enough))
    assert area == outcome.panel.cells()[0].sum()
    assert len(short) + len(enough) <= MOST_BARS


def test_separation_bars_account_for_every_pair():
    outcome = random_outcome(40, 10, separation=3)
    short, enough = (bars(separation_plot(outcome), label) for label in ("Falls short", "Enough"))
    assert short["top"].sum() == outcome.verification.short_pairs
    assert short["top"].sum() + enough["top"].sum() == 40 * 39 // 2


def test_unsure_and_virtual_probes_separate_nothing():
    unsure = np.array([[0, 0, 0, 0, 0], [0, 0, 1, 0, 0]], bool)
    outcome = outcome_of([[1, 0, 1, 1, 1], [0, 1, 0, 1, 0]], unsure, virtual=[4])
    rows = separating_rows(outcome, 0, 1)
    assert rows.to_dict("list") == {"probe": ["p1", "p2"], "binds": ["t1", "t2"]}


def test_the_probes_listed_for_a_pair_are_as_many_as_verified():
    outcome = random_outcome(15, 20, virtual=[3, 4])
    for first, second, separation in outcome.verification.weakest_pairs.to_numpy():
        assert len(separating_rows(outcome, int(first[1:]) - 1, int(second[1:]) - 1)) == separation
