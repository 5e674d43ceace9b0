"""Selecting, checking, storing and decoding panels of markers, as a user does."""

import io
import json
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import probeselect
from probeselect import InputError
from probeselect.plots.call_map import heat_map_of
from probeselect.plots.tables import separating_rows
from probeselect.runs.archive import pack, unpack
from tests.genotypes.test_genotype_tables import table, vcf
from tests.runs.support import assert_same_result

VARIETIES, SAMPLES = map(probeselect.sample_path, ("varieties.csv", "varieties.samples.csv"))
CALLS = pd.read_csv(VARIETIES, index_col=0, na_values="--")
QUICK = {"genotypes": True, "effort": 0.02}


def separations(markers, classes=None):
    rows = CALLS[list(markers)].fillna("").to_numpy()
    pairs = [
        (i, k) for i, k in combinations(range(60), 2) if classes is None or classes[i] != classes[k]
    ]
    return [((rows[i] != rows[k]) & (rows[i] != "") & (rows[k] != "")).sum() for i, k in pairs]


@pytest.fixture(scope="module")
def result():
    return probeselect.select(VARIETIES, separation=3, **QUICK)


def test_a_panel_tells_every_pair_apart_and_passes_its_check(result, cli, tmp_path):
    assert min(separations(result.probes["probe"])) == 3
    assert result.report["settings"]["coverage"] == 0
    assert probeselect.verify(VARIETIES, result).passed
    result.write(panel := tmp_path / "panel.csv")
    ran = cli("verify", VARIETIES, panel, "--genotypes", "-s", 3)
    assert (ran.status, "Warning" in ran.err) == (0, False)
    assert cli("verify", VARIETIES, panel, "--genotypes", "-s", 5).status == 3


def test_labels_serve_as_classes_beside_lists_and_coverage():
    first, second = CALLS.columns[1:3]
    options = {"class_field": "Population", "require": [first], "exclude": [second], "coverage": 9}
    markers = probeselect.select(VARIETIES, separation=1, **options, **QUICK).probes["probe"]
    assert (first in set(markers), second in set(markers)) == (True, False)
    assert min(separations(markers, CALLS["population"].tolist())) >= 1
    assert CALLS[markers].notna().sum(axis=1).min() >= 9
    with pytest.raises(InputError, match=r'no column "region".*"population"'):
        probeselect.select(VARIETIES, class_field="region", **QUICK)


def test_a_vcf_needs_no_flag_and_has_no_coverage_unless_asked(cli, tmp_path):
    (path := tmp_path / "calls.vcf").write_bytes(vcf())
    for flags, coverage in (((), 0), (("-c", 2), 2)):
        assert cli("select", path, *flags, "--report", tmp_path / "run.json").status == 0
        assert json.loads((tmp_path / "run.json").read_text())["settings"]["coverage"] == coverage
    assert set(probeselect.sweep(path)["coverage"]) == {0}
    assert probeselect.compare(path)["method"].tolist() == ["auto", "grds", "ocp", "ilp"]


def test_shortfalls_have_their_causes():
    calls = table("dosages")
    calls.loc["twin"], calls.loc["gappy"] = calls.loc["cvb"], calls.loc["cvc"].replace("1", "NA")
    found = probeselect.select(calls, separation=1, **QUICK)
    causes = found.shortfalls.set_index("second")["cause"].to_dict()
    assert causes == {"twin": "identical", "gappy": "missing calls"}
    assert len(found.report["inseparable_sets"]) == 2


@pytest.mark.parametrize(
    "options",
    [
        {"method": "sfps"},
        {"max_group_size": 2},
        {"virtual_probes": True},
        {"threshold": 1},
        {"margin": 3},
    ],
)
def test_what_cannot_apply_says_so(options):
    with pytest.raises(InputError, match="--" + next(iter(options)).replace("_", "-")):
        probeselect.select(VARIETIES, **options, **QUICK)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("small.fasta", {"genotypes": True}),
        ("small.csv", {"min_maf": 0.1}),
        ("small.csv", {"missing_call": "0"}),
    ],
)
def test_other_inputs_refuse_what_is_for_genotypes(name, options):
    with pytest.raises(InputError, match="--genotypes"):
        probeselect.select(probeselect.sample_path(name), **options)


def test_each_filter_reports_what_it_removed():
    markers = CALLS.drop(columns="population")
    rate = markers.notna().mean()
    maf = markers.apply(lambda c: 1 - pd.Series(list("".join(c.dropna()))).value_counts(True).max())
    rare = maf.idxmin()
    filters = {"min_call_rate": 0.95, "min_maf": 0.3, "min_spacing": 500_000}
    found = probeselect.select(VARIETIES, require=[rare], **filters, **QUICK)
    free, notes = markers.columns != rare, " ".join(found.report["notes"])
    assert f"--min-call-rate 0.95 removed {((rate < 0.95) & free).sum()} of 150" in notes
    assert f"--min-maf 0.3 removed {((rate >= 0.95) & (maf < 0.3 - 1e-9) & free).sum()} of" in notes
    assert any(f'"{rare}": kept as required' in warning for warning in found.warnings)
    assert found.probes.sort_values("pos").groupby("chrom")["pos"].diff().min() >= 500_000
    with pytest.raises(InputError, match="positions"):
        probeselect.select(table(), min_spacing=10, **QUICK)
    with pytest.raises(InputError, match=r"--min-maf 0\.9 leaves no marker"):
        probeselect.select(table(), min_maf=0.9, **QUICK)


def test_spacing_keeps_the_marker_that_tells_more():
    calls = {"1:100": "0001", "1:150": "0012", "1:250": "0111", "2:150": "0100"}
    frame = pd.DataFrame({name: list(column) for name, column in calls.items()}, list("abcd"))
    found = probeselect.select(frame, min_spacing=100, separation=9, **QUICK)
    assert found.probes["probe"].tolist() == ["1:150", "1:250", "2:150"]


def test_a_stored_run_keeps_its_calls(result):
    assert_same_result(unpack(pack(result._selection)), result._selection)


def test_the_views_show_calls(result):
    selection = result._selection
    rows = separating_rows(selection, 0, 1)
    assert len(rows) == separations(result.probes["probe"])[0]
    assert rows["first_call"].str.replace("/", "").tolist() == CALLS.iloc[0][rows["probe"]].tolist()
    heat_map = heat_map_of(selection)
    markers = result.probes.set_index("label").loc[heat_map.probes, "probe"]
    missing = CALLS.loc[heat_map.targets, markers].isna()
    assert np.array_equal(heat_map.cells(0, 60)[0] == 4, missing)


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_samples_are_named_from_the_written_matrix(cli, tmp_path, ending):
    matrix, summary = tmp_path / f"matrix{ending}", tmp_path / "summary.csv"
    cli("select", VARIETIES, "--genotypes", "-s", 4, "--effort", 0.02, "--matrix-out", matrix)
    ran = cli("decode", matrix, SAMPLES, "--summary", summary, "--html", tmp_path / "plate.html")
    assert "3 samples: 2 called, 1 no fit; 1 doubtful" in ran.err
    assert pd.read_csv(summary)[["status", "call"]].fillna("").to_numpy().tolist() == [
        ["called", "sim07"], ["called", "sim42"], ["no fit", ""],
    ]  # fmt: skip
    assert pd.read_csv(io.StringIO(ran.out)).query("called")["target"].tolist() == [
        "sim07",
        "sim42",
    ]


def test_every_variety_is_named_through_a_wrong_call(result):
    calls = result.matrix
    for row, target in enumerate(calls.index):
        marker = calls.loc[target].dropna().index[row % 5]
        calls.loc[target, marker] = min(set(calls[marker].dropna()) - {calls.loc[target, marker]})
    decoded = probeselect.decode(result, calls.T.rename_axis("marker"))
    assert decoded.explanations.query("rank == 1")["targets"].tolist() == list(calls.index)
    assert set(decoded.samples["probes_wrong"]) == {1}
    assert (decoded.samples["call"] == calls.index).mean() > 0.9


def test_probabilities_follow_from_the_model():
    panel = pd.DataFrame(
        {"m1": ["AA", "AA", "GG"], "m2": ["CC", "--", "TT"]}, pd.Index(list("abc"), name="sample")
    )
    decoded = probeselect.decode(panel, {"m1": "A", "m2": "C/C"}, genotypes=True, call_error=0.1)
    a_share, c_share = 2 / 4, 1 / 3  # with one more call, of a kind not yet seen
    wrong = 0.1 * a_share / (3 / 4) * 0.1 * c_share / (2 / 3)
    odds = np.array([0.3 * 0.9 * 0.9, 0.3 * 0.9 * c_share, 0.3 * wrong, 0.1 * a_share * c_share])
    assert decoded.calls["probability"].tolist() == pytest.approx(odds[:3] / odds.sum(), abs=1e-6)
    assert decoded.samples["status"].tolist() == ["tie"]


def test_samples_may_be_a_vcf_and_must_be_written_as_the_panel_is(tmp_path):
    (path := tmp_path / "calls.vcf").write_bytes(vcf())
    found = probeselect.select(path, separation=2)
    assert probeselect.decode(found, path).samples["call"].tolist() == list(table().index)
    with pytest.raises(InputError, match="Write them as the panel's"):
        probeselect.decode(found, table("dosages"))
    with pytest.raises(InputError, match="none of the panel's markers"):
        probeselect.decode(found, SAMPLES)
    with pytest.raises(InputError, match="--false-positive does not apply"):
        probeselect.decode(found, path, false_positive=0.1)
    with pytest.raises(InputError, match="does not apply to a panel of markers"):
        probeselect.simulate(found)
    with pytest.raises(InputError, match="does not apply to markers"):
        probeselect.validate(VARIETIES, class_field="population", genotypes=True)
