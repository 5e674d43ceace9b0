"""Labels: how they are made, and that they name a probe wherever its name does."""

import io
import re
import shutil

import numpy as np
import pandas as pd
import pytest

import probeselect
from probeselect.formats.writers.exports import EXPORTS
from probeselect.model.incidence import Incidence
from probeselect.model.labels import is_label, labelled, named_in_labels, short_names
from probeselect.samples import FOLDER

STRAINS = FOLDER / "small.fasta"


@pytest.fixture(scope="module")
def result():
    return probeselect.select(STRAINS, effort=0)


def panel_with(targets, binds, **columns):
    panel = Incidence.from_cells(np.array(binds), targets=targets)
    return Incidence(panel.targets, panel.probes.assign(**columns), panel.binds, panel.clear)


def test_a_label_is_the_rank_the_class_or_target_and_the_position():
    targets = ["NC_001802.1 HIV-1 x", "AB287363.2 HIV-1 y", "K03455 HIV-1 z"]
    places = {"rank": [2, 1], "source": targets[:2], "position": [1432, 4_600_000]}
    panel = panel_with(targets, [[1, 0], [0, 1], [1, 0]], **places)
    assert labelled(panel).probes["label"].tolist() == ["P02_001802_1432", "P01_363_4600000"]
    by_class = labelled(panel, ["A/1", "A/1", "B"]).probes["label"]
    assert by_class.tolist() == ["P02_B_1432", "P01_A1_4600000"]


def test_any_names_give_labels_that_are_short_plain_and_unique():
    names = ["=1+1", "日本", "a very long name of a gene", *(f"gene {n}" for n in range(120))]
    labels = labelled(panel_with(["t"], [[1] * len(names)], probe=names)).probes["label"]
    assert labels.is_unique
    assert all(map(is_label, labels))
    assert labels[:4].tolist() == ["P001_1_1", "P002_probe", "P003_of_a_gene", "P004_gene_0"]
    assert named_in_labels(labels, names) == {label: at for at, label in enumerate(labels)}
    assert named_in_labels(["P01_a_b"], ["a b", "a-b"]) == {}


@pytest.mark.parametrize(
    ("names", "short"),
    [
        (["AB287363|HIV-1|B", "AF484506|HIV-1|D"], ["AB287363|B", "AF484506|D"]),
        (["Escherichia coli K12 genome", "Escherichia coli O157 genome"], ["K12", "O157"]),
        (["long_isolate_1_1", "long_isolate_1_2"], ["1_1", "1_2"]),
        (["strain_1", "strain_2"], None),
        (["Escherichia coli", "Escherichia coli K12"], None),
        (["first second x", "x second first"], None),
    ],
)
def test_short_names_drop_what_is_shared_and_stay_distinct(names, short):
    assert list(short_names(names).values()) == (short or names)


def test_a_panel_has_labels_in_its_table_its_sites_and_its_order_sheets(result):
    probes = result.probes
    for label, rank, position in probes[["label", "rank", "position"]].to_numpy():
        assert re.fullmatch(f"P{rank:02}_[A-Za-z0-9]+_{position}", label)
    pairs = set(zip(probes["probe"], probes["label"], strict=True))
    assert set(zip(result.sites["probe"], result.sites["label"], strict=True)) == pairs
    sheet = pd.read_csv(io.BytesIO(EXPORTS["idt-tubes"].render(result._selection)))
    assert sheet["Name"].tolist() == probes["label"].tolist()
    check = probeselect.verify(STRAINS, sheet)
    assert check.passed
    assert check.probes["label"].tolist() == probes["label"].tolist()


def test_labels_are_excluded_in_turn_from_python(result):
    first = result.probes.iloc[0]
    second = probeselect.select(STRAINS, effort=0, exclude=[first["label"]]).probes
    assert first["probe"] not in set(second["probe"])
    new = second[~second["label"].isin(result.probes["label"])].iloc[0]
    third = probeselect.select(STRAINS, effort=0, exclude=[first["label"], new["label"]]).probes
    assert not {first["probe"], new["probe"]} & set(third["probe"])
    others = result.probes["probe"][1:].tolist()
    fourth = probeselect.select(STRAINS, effort=0, exclude=[first["label"], *others]).probes
    assert not set(result.probes["probe"]) & set(fourth["probe"])
    with pytest.raises(probeselect.InputError, match='named or labelled "P01_Z_1"'):
        probeselect.select(STRAINS, effort=0, require=["P01_Z_1"])


def test_a_list_of_labels_is_looked_up_in_the_panel_beside_it(result, cli, tmp_path):
    probes, listing = result.probes, tmp_path / "bought.txt"
    result.write(tmp_path / "first.csv")
    listing.write_text("\n".join(probes["label"]))
    check = probeselect.verify(STRAINS, listing)
    assert check.probes[["probe", "label"]].equals(probes[["probe", "label"]])
    more = tmp_path / "more.csv"
    assert (
        cli("select", STRAINS, "-s", 3, "--effort", 0, "--require", listing, "-o", more).status == 0
    )
    assert set(probes["probe"]) < set(pd.read_csv(more)["probe"])

    probes.assign(label=probes["label"].to_numpy()[::-1]).to_csv(more, index=False)
    with pytest.raises(probeselect.InputError, match="stands for different probes"):
        probeselect.verify(STRAINS, listing)


def test_the_labels_of_a_matrix_hold_under_any_settings():
    table = FOLDER / "table1.csv"
    probes = probeselect.select(table).probes
    fewer = probeselect.select(table, coverage=1, separation=1, require=[*probes["label"]])
    assert fewer.probes["probe"].tolist() == probes["probe"].tolist()
    assert probeselect.verify(table, probes["label"]).passed


def test_signals_may_be_named_by_label(result, cli, tmp_path):
    target, by_label = result.matrix.index[3], result.probes["label"].to_numpy()
    signals = result.matrix.iloc[3].fillna(0).astype(int).set_axis(by_label).rename("well")
    assert probeselect.decode(result, signals).calls["target"][0] == target
    matrix, read, calls = (tmp_path / name for name in ("matrix.csv", "read.csv", "calls.csv"))
    result.write(matrix, "matrix")
    signals.to_csv(read, index_label="probe")
    with pytest.raises(probeselect.InputError, match="--labels"):
        probeselect.decode(matrix, read)
    (tmp_path / "elsewhere").mkdir()
    result.write(table := tmp_path / "elsewhere" / "panel.csv")
    assert cli("decode", matrix, read, "--labels", table, "-o", calls).status == 0
    assert pd.read_csv(calls)["target"][0] == target
    result.write(workbook := tmp_path / "panel.xlsx")
    shutil.copy(table, tmp_path)
    for panel in (matrix, workbook):
        decoded = probeselect.decode(panel, read)
        assert decoded.calls["target"][0] == target
        assert decoded.signals["label"].tolist() == by_label.tolist()


def test_calls_of_markers_may_be_named_by_label():
    found = probeselect.select(FOLDER / "varieties.csv", genotypes=True, effort=0)
    calls = found.matrix.iloc[[5]].set_axis(found.probes["label"].tolist(), axis=1)
    for panel in (found, found.matrix):
        assert probeselect.decode(panel, calls).calls["target"][0] == calls.index[0]
