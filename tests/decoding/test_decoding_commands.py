import io
import shutil

import pandas as pd
import pytest

from probeselect.samples import FOLDER

PANEL, SIGNALS, INTENSITIES = (
    FOLDER / f"small.{name}.csv" for name in ("panel", "signals", "intensities")
)


def test_the_sample_signals_decode_as_they_are_named(cli, tmp_path):
    summary, explanations = tmp_path / "samples.csv", tmp_path / "explanations.tsv"
    ran = cli("decode", PANEL, SIGNALS, "--summary", summary, "--explanations", explanations)
    assert ran.status == 0
    calls = pd.read_csv(io.StringIO(ran.out))
    assert (list(calls)[:3], len(calls)) == (["sample", "target", "probability"], 7 * 24)
    samples = pd.read_csv(summary)
    assert samples["status"].tolist() == ["called"] * 5 + ["blank", "no fit"]
    for row in samples.head(5).itertuples():
        assert row.sample == f"simulated_{row.call.replace(' ', '')}"
        assert f"{row.sample}: Holds {row.call}" in ran.err
    assert set(pd.read_csv(explanations, sep="\t")["sample"]) == set(samples["sample"])
    assert cli("decode", PANEL, INTENSITIES, "--threshold", 500).out == ran.out


def test_a_selected_panel_reads_its_own_targets_back(cli, tmp_path):
    matrix, calls = tmp_path / "matrix.csv", tmp_path / "calls.csv"
    cli("select", FOLDER / "small.csv", "--effort", 0, "--matrix-out", matrix)
    # Read as signals, the matrix has a sample of each target in its rows.
    assert cli("decode", matrix, matrix, "--max-group-size", 1, "-o", calls).status == 0
    called = pd.read_csv(calls).query("called")
    assert len(called) == 24
    assert called["sample"].equals(called["target"])


def test_classes_name_the_samples(cli):
    classes = FOLDER / "small.classes.tsv"
    calls = pd.read_csv(io.StringIO(cli("decode", PANEL, SIGNALS, "--classes", classes).out))
    best = calls.iloc[0]
    assert best["class"] == pd.read_csv(classes, sep="\t", index_col=0)["class"][best["target"]]
    assert best["class_probability"] >= best["probability"]


def test_a_sample_name_stays_text_in_a_spreadsheet(cli, tmp_path):
    signals = tmp_path / "signals.csv"
    pd.read_csv(SIGNALS, index_col=0).iloc[:, 0].rename("=1+1").to_csv(signals)
    assert cli("decode", PANEL, signals).out.splitlines()[1].startswith("'=1+1,")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["decode", PANEL, INTENSITIES], "set --threshold"),
        (["decode", FOLDER / "small.fasta", SIGNALS], "--matrix-out"),
        (["decode", PANEL, FOLDER / "small.classes.tsv"], "names none of the panel's probes"),
        (["simulate", PANEL, "--trials", 0], "--trials"),
    ],
)
def test_bad_input_exits_with_2(cli, arguments, message):
    ran = cli(*arguments)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


def test_the_signals_are_not_overwritten(cli, tmp_path):
    signals = shutil.copy(SIGNALS, tmp_path / "signals.csv")
    assert cli("decode", PANEL, signals, "-o", signals).status == 2
    assert signals.read_bytes() == SIGNALS.read_bytes()


def test_simulate_writes_accuracy_and_confusions(cli, tmp_path):
    confusions = tmp_path / "confusions.csv"
    rates = ["--false-positive", 0.15, "--false-negative", 0.15]
    ran = cli("simulate", PANEL, "-k", 3, "--trials", 30, *rates, "--confusions", confusions)
    accuracy = pd.read_csv(io.StringIO(ran.out))
    assert (ran.status, accuracy["size"].tolist()) == (0, [1, 2, 3])
    assert accuracy["accuracy"].between(accuracy["low"], accuracy["high"]).all()
    assert f"3 targets: {accuracy['accuracy'][2]:.1%} of simulated samples" in ran.err
    assert "The commonest mistakes:" in ran.err
    assert pd.read_csv(confusions)["count"].is_monotonic_decreasing
