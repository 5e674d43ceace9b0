import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, binomtest

import probeselect
from probeselect.decoding.simulation import simulated_signals
from probeselect.model.settings.decoding import ErrorSettings

EXACT = {"false_positive": 0, "false_negative": 0}


def matrix(cells, names):
    probes = [f"p{n}" for n in range(cells.shape[1])]
    return pd.DataFrame(cells, pd.Index(list(names), name="target"), probes)


SEPARATE = matrix(np.eye(4).repeat(3, axis=1), "abcd")
WITH_TWINS = matrix(np.eye(3)[[0, 1, 2, 2]].repeat(3, axis=1), "abcd")


def test_probes_err_at_the_given_rates():
    kinds = np.arange(3).repeat(20_000)[None]  # binds, clear, unsure
    rates = ErrorSettings(false_positive=0.1, false_negative=0.3)
    signals = simulated_signals((kinds == 0, kinds == 1), [0], rates, np.random.default_rng(0))
    assert signals.reshape(3, -1).mean(axis=1) == pytest.approx([0.7, 0.1, 0.5], abs=0.01)


def test_a_perfect_panel_is_always_right_up_to_all_its_targets():
    found = probeselect.simulate(SEPARATE, up_to=9, trials=20, **EXACT)
    assert found.accuracy["size"].tolist() == [1, 2, 3, 4]
    assert (found.accuracy[["accuracy", "high", "sensitivity", "precision"]] == 1).all(axis=None)
    assert found.accuracy["low"].tolist() == [round(0.025 ** (1 / 20), 4)] * 4
    assert found.confusions.empty


def test_accuracy_is_that_of_a_majority_vote():
    """With a limit of one target, the only one is named if most of its three probes light."""
    rates = {"false_positive": 0.2, "false_negative": 0.2, "fit_errors": False}
    alone = matrix(np.ones((1, 3)), "a")
    row = probeselect.simulate(alone, trials=1_000, max_group_size=1, **rates).accuracy.iloc[0]
    assert row["low"] < binom.sf(1, 3, 0.8) < row["high"]
    interval = binomtest(int(row["correct"]), 1_000).proportion_ci()
    assert (row["low"], row["high"]) == pytest.approx(tuple(interval), abs=1e-4)


def test_twins_tie_and_are_named_as_confused():
    found = probeselect.simulate(WITH_TWINS, up_to=1, trials=100, **EXACT)
    row = found.accuracy.iloc[0]
    assert 0.3 < row["tied"] == pytest.approx(1 - row["accuracy"])
    mistakes = found.confusions[["kind", "present", "named"]].to_numpy().tolist()
    assert sorted(mistakes) == [["mistaken", "c", "d"], ["mistaken", "d", "c"]]
    assert found.confusions["count"].sum() == 100 - row["correct"]


def test_twins_of_one_class_are_named_correctly():
    classes = dict(zip("abcd", "ABCC", strict=True))
    found = probeselect.simulate(WITH_TWINS, classes=classes, up_to=3, trials=20, **EXACT)
    assert found.accuracy["accuracy"].tolist() == [1, 1, 1]


def test_a_target_that_no_probe_binds_is_missed():
    found = probeselect.simulate(SEPARATE.iloc[:, :9], up_to=1, trials=40, **EXACT)
    assert found.confusions.query("kind == 'missed'")["present"].tolist() == ["d"]


def test_the_seed_decides_and_each_size_stands_alone():
    def accuracy(**options):
        return probeselect.simulate(SEPARATE, trials=60, false_negative=0.3, **options).accuracy

    assert accuracy(up_to=2).equals(accuracy(up_to=3).head(2))
    assert not accuracy(up_to=2).equals(accuracy(up_to=2, seed=1))


def test_the_plot_shows_the_table():
    found = probeselect.simulate(WITH_TWINS, up_to=2, trials=20)
    plot = found.plot_accuracy()
    (bars,) = (layer for layer in plot if isinstance(layer, hv.Segments))
    assert bars["low"] == pytest.approx(100 * found.accuracy["low"].to_numpy())
    assert hv.render(plot).xaxis[0].axis_label == "Targets in a simulated sample"
