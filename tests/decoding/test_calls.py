import numpy as np
import pandas as pd
import pytest

import probeselect
from probeselect.decoding.explanations import Panel
from probeselect.model.errors import Stopped
from probeselect.model.incidence import Incidence
from probeselect.model.monitor import Monitor
from probeselect.model.settings.decoding import DecodeSettings
from probeselect.pipeline.decoding import decode_experiment

NAMES = ["a", "b", "c", "d", "twin"]
# Eight probes for each of a, b, c and d; the twin binds as d does.
MATRIX = pd.DataFrame(
    np.eye(4, dtype=int)[[0, 1, 2, 3, 3]].repeat(8, axis=1), NAMES, [f"p{n}" for n in range(32)]
).rename_axis("target")


def signals_of(*targets, flipped=()):
    signals = MATRIX.loc[list(targets)].any().astype(float)
    signals[list(flipped)] = 1 - signals[list(flipped)]
    return signals


def decoded(signals, matrix=MATRIX, **options):
    found = probeselect.decode(matrix, signals, **options)
    called = found.calls.loc[found.calls["called"], "target"]
    return found, found.samples.iloc[0], sorted(called)


def test_a_mixture_is_called_with_the_probes_that_disagree():
    found, sample, called = decoded(signals_of("a", "c", flipped=["p0", "p9"]))
    assert (sample["status"], sample["call"], called) == ("called", "a + c", ["a", "c"])
    assert (sample["probes_read"], sample["probes_lit"], sample["probes_wrong"]) == (32, 16, 2)
    best = found.explanations.iloc[0]
    assert (best["unexpectedly_lit"], best["unexpectedly_dark"]) == ("p9", "p0")
    assert found.explanations["probability"].is_monotonic_decreasing
    assert (found.calls["probability"] > 0.999).tolist() == [True, True, False, False, False]


def test_a_stray_probe_leaves_a_sample_blank():
    _, sample, called = decoded(signals_of(flipped=["p3"]))
    assert (sample["status"], sample["call"], called) == ("blank", "", [])


def test_a_tie_calls_only_what_its_explanations_share():
    found, sample, called = decoded(signals_of("a", "d"))
    assert (sample["status"], sample["call"], called) == ("tie", "", ["a"])
    assert "a + d; a + twin" in sample["note"]
    chances = found.calls.set_index("target")["probability"]
    assert chances["d"] == chances["twin"] > 0.5


def test_classes_settle_a_tie_between_classmates():
    classes = dict(zip(NAMES, "ABCDD", strict=True))
    found, sample, _ = decoded(signals_of("d"), classes=classes)
    assert (sample["status"], sample["call"]) == ("called", "D")
    assert found.calls.iloc[0]["class_probability"] > 0.999 > found.calls.iloc[0]["probability"]


def test_missing_probes_say_nothing():
    signals = signals_of("a", "b")
    signals.iloc[8:16] = np.nan
    found, sample, called = decoded(signals)
    assert (sample["probes_read"], sample["probes_wrong"], called) == (24, 0, ["a"])
    assert 0.1 < found.calls.set_index("target")["probability"]["b"] < 0.5
    assert decoded(signals * np.nan)[1]["status"] == "no signals"


def test_a_strain_that_the_panel_does_not_know_fits_nothing():
    cells = np.random.default_rng(0).random((21, 120)) < 0.2
    _, sample, called = decoded(cells[20], cells[:20], targets_in="rows")
    assert (sample["status"], sample["call"], called) == ("no fit", "", [])
    assert "a new strain" in sample["note"]


def test_more_targets_than_allowed_fit_nothing():
    _, sample, called = decoded(signals_of("a", "b", "c"), max_group_size=1)
    assert (sample["status"], called) == ("no fit", [])
    assert "more than 1 target" in sample["note"]


def test_error_rates_of_zero_allow_no_wrong_probe():
    exact = {"false_positive": 0, "false_negative": 0}
    assert decoded(signals_of("b"), **exact)[2] == ["b"]
    assert decoded(signals_of("b", flipped=["p0"]), **exact)[1]["status"] == "no fit"


def test_a_sample_reads_the_same_alone_and_among_others():
    random = np.random.default_rng(1)
    cells = random.random((40, 30)) < 0.2  # too many targets to enumerate
    signals = pd.DataFrame({"x": cells[:3].any(axis=0), "y": cells[5:9].any(axis=0)})
    both, alone = (decoded(part, cells, targets_in="rows")[0] for part in (signals, signals[["y"]]))
    assert both.calls[40:].reset_index(drop=True).equals(alone.calls)


@pytest.mark.parametrize("shape", [dict, list, np.array, pd.Series, pd.DataFrame])
def test_one_sample_in_any_shape(shape):
    assert decoded(shape(signals_of("b")))[2] == ["b"]


def test_a_result_is_decoded_without_its_virtual_probes():
    result = probeselect.select(MATRIX, coverage=3, separation=3, virtual_probes=True)
    real = result.probes.loc[~result.probes["virtual"], "probe"]
    found, _, called = decoded(signals_of("c")[real], result)
    assert (called, found.warnings) == (["c"], ())
    assert "Left out 3 virtual probes." in found.notes


@pytest.mark.parametrize(
    ("signals", "options", "message"),
    [
        (3, {}, "neither a file nor a table"),
        ([1, 0], {}, "2 rows without names, for 32 probes"),
        ("absent.csv", {}, "absent.csv"),
        ([0] * 32, {"false_positive": 0.9}, "false-positive"),
        ([0] * 32, {"treshold": 1}, "treshold"),
    ],
)
def test_bad_arguments_are_refused(signals, options, message):
    with pytest.raises(probeselect.InputError, match=message):
        probeselect.decode(MATRIX, signals, **options)


def test_decoding_reports_progress_and_can_be_stopped():
    seen = []
    monitor = Monitor(seen.append, lambda: seen[-1].fraction == 0.5)
    panel = Panel(Incidence.from_cells(np.eye(4)))
    with pytest.raises(Stopped):
        decode_experiment(panel, pd.DataFrame(np.eye(4)), DecodeSettings(), monitor)
    assert [step.fraction for step in seen if step.stage == "Decoding"] == [0, 0.25, 0.5]
