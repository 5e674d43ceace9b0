"""Whole panels under the duplex rule, against a search of every place on every record."""

import re

import numpy as np
import pytest
from Bio.Seq import reverse_complement

import probeselect
from probeselect import InputError, melting_point
from probeselect.api.arguments import inputs_and_settings
from probeselect.candidates.binding.duplexes import Duplexes
from probeselect.candidates.binding.hybridising import Hybridiser
from probeselect.candidates.binding.index import SiteIndex
from probeselect.candidates.binding.melting import melting_points
from probeselect.candidates.oligos.cross_dimers import pairing_probes
from probeselect.model.compiling.clock import Stopwatch
from probeselect.model.monitor import Monitor
from probeselect.model.settings import Settings
from probeselect.pipeline.posing import PosedProblem, pose
from probeselect.pipeline.prepare import prepare
from probeselect.pipeline.solve import select_panel
from probeselect.solvers.control import Control
from tests.candidates.plain import NO_FILTERS, designed, diverged, dna, fasta, mutated
from tests.candidates.test_duplex_sites import brute_force

QUICK, SCOUTED = {"effort": 0.02}, {"effort": 0.2}


def family(count=8, length=700, share=0.012):
    """Relatives that differ by substitutions and by single bases gained or lost."""
    root, random, records = dna(length, 5), np.random.default_rng(5), {}
    for number in range(count):
        letters = list(diverged(root, share, number))
        for at in random.integers(30, length - 30, 3):
            letters[at] = letters[at] * 2 * int(random.integers(2))
        records[f"t{number}"] = "".join(letters)
    return records


RECORDS = family()


@pytest.fixture(scope="module")
def strains(tmp_path_factory):
    return fasta(tmp_path_factory.mktemp("duplex") / "strains.fasta", RECORDS)


@pytest.fixture(scope="module")
def result(strains):
    return probeselect.select(strains, **QUICK)


def assert_true_cells(result, records=RECORDS, **options):
    found = result.matrix.replace({1: 2}).fillna(1)
    for name, sequence in zip(result.probes["probe"], result.probes["sequence"], strict=True):
        if sequence:
            expected = brute_force(sequence, list(records.values()), Settings(**options))
            assert found[name].tolist() == expected.tolist(), sequence


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"assay": "snp"},
        {"assay": "fish"},
        {"assay": "long", "bind_margin": 1, "margin": 3},
        {"temperature": 55, "margin": 4},
    ],
)
def test_every_cell_of_a_panel_is_true(strains, options):
    options = {**options, "missing_sequence": "clear"}
    result = probeselect.select(strains, **options, **QUICK)
    assert_true_cells(result, **options)
    assert result.probes["length"].between(*Settings(**options).length).all()
    assert result.probes["tm"].between(*Settings(**options).tm).all()
    assert probeselect.verify(strains, result).passed


def test_the_number_of_threads_does_not_change_the_panel(strains, result):
    assert probeselect.select(strains, threads=1, **QUICK).probes.equals(result.probes)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "sfps"},
        {"virtual_probes": True},
        {"max_group_size": 2},
        {"time_limit": 0.01},
        SCOUTED,
        {"virtual_probes": True, **SCOUTED},
    ],
)
def test_a_panel_is_repaired_where_the_quick_rule_was_wrong(strains, monkeypatch, options):
    plainly_stable = Duplexes.plainly_stable

    def careless(self, rows, sites, floors):
        kept = self.exact(rows, sites) | (self.lengths[sites.readings >> 1] % 2 == 0)
        return plainly_stable(self, rows, sites, floors) & kept

    monkeypatch.setattr(Duplexes, "plainly_stable", careless)
    result = probeselect.select(strains, missing_sequence="clear", **QUICK | options)
    assert_true_cells(result)
    assert (result.lower_bound or 0) <= result.size


def test_a_search_after_scouting_needs_no_repair(strains, monkeypatch):
    monkeypatch.setattr(Duplexes, "plainly_stable", lambda self, *sites: self.exact(*sites[:2]))
    search, searches = PosedProblem.search, []

    def noted(self, method, start, control):
        searches.append(not control.should_stop())  # a mere completion is stopped from the start
        return search(self, method, start, control)

    monkeypatch.setattr(PosedProblem, "search", noted)
    assert_true_cells(probeselect.select(strains, missing_sequence="clear", **SCOUTED))
    assert sum(searches) == 1
    probeselect.select(strains, missing_sequence="clear", **QUICK)
    assert sum(searches) > 2


def test_a_bound_for_some_candidates_is_not_shown_as_one_for_all(strains):
    inputs, settings = inputs_and_settings(strains, QUICK)
    posed = pose(prepare(inputs, settings, Monitor()), settings, Stopwatch({}), Monitor())
    for problem, shown in (posed, True), (posed.among(np.arange(posed.candidates - 1)), False):
        reports = []
        problem.search("auto", np.arange(0), Control(effort=0, report=reports.append))
        assert any(report.bound for report in reports) == shown


def test_a_checkpoint_has_only_true_cells_too(strains, monkeypatch):
    monkeypatch.setattr(Duplexes, "plainly_stable", lambda self, *sites: self.exact(*sites[:2]))
    kept, job = [], inputs_and_settings(strains, {"missing_sequence": "clear", **QUICK})
    select_panel(*job, Monitor(keep=kept.append))
    assert_true_cells(probeselect.Result(kept[0]()))


@pytest.mark.parametrize("effort", [QUICK, SCOUTED])
def test_a_bound_from_before_the_repairs_still_holds(tmp_path, monkeypatch, effort):
    """The same candidates, all judged in full and solved exactly, need no fewer probes."""
    plainly_stable = Duplexes.plainly_stable
    for seed in range(4):
        records = family(7 + seed, 200, 0.006)
        path = fasta(tmp_path / "strains.fasta", records)
        oligos = {bases[at : at + 20] for bases in records.values() for at in range(0, 180, 5)}
        listed = fasta(tmp_path / "oligos.fasta", {bases: bases for bases in sorted(oligos)})
        options = {"candidates": listed, "max_overlap": None, "coverage": 1}
        true = probeselect.select(path, method="ilp", **options)
        with monkeypatch.context() as patch:
            patch.setattr("probeselect.candidates.design.MOST_JUDGED_IN_FULL", 0)
            patch.setattr(
                Duplexes, "plainly_stable",
                lambda self, rows, sites, floors: plainly_stable(self, rows, sites, floors + 1.5),
            )  # fmt: skip
            patch.setattr("probeselect.candidates.thinning.thin_copies", keep_all)
            patch.setattr("probeselect.solvers.promising.FEWEST_COLUMNS", 0)
            repaired = probeselect.select(path, **options, **effort)
        assert repaired.lower_bound <= true.size <= repaired.size
        assert len(repaired.shortfalls) == len(true.shortfalls)


def keep_all(group, *_):
    return np.arange(len(group))


def test_the_scan_repairs_what_the_index_missed(strains, monkeypatch):
    look_up = SiteIndex.look_up

    def exact_only(self, laid, seeds, offset, size, repeats=False):
        whole = np.bitwise_count(laid[seeds.readings]).sum(axis=1, dtype=np.int64)
        return look_up(self, laid, seeds._replace(fewest=whole), offset, size, repeats)

    monkeypatch.setattr(SiteIndex, "look_up", exact_only)
    assert_true_cells(probeselect.select(strains, missing_sequence="clear", **QUICK))


def test_the_sites_the_margins_and_the_window_are_those_of_the_sequences(result):
    probes, sites = result.probes.set_index("probe"), result.sites.dropna(subset="tm")
    for row in sites.itertuples():
        sequence, record = probes["sequence"][row.probe], RECORDS[row.target]
        strands = [record, reverse_complement(record)]
        assert row.tm == pytest.approx(
            np.nanmax(melting_points([sequence] * 2, strands, Settings())), abs=0.02
        )
        held = record[row.position - 1 :][: len(row.site)]
        assert row.site == (held if row.strand == "-" else reverse_complement(held))
    clear, bound = (sites[sites["state"] == state] for state in ("clear", "binds"))
    assert len(clear) > len(probes)
    for probe, tm in clear.groupby("probe", observed=True)["tm"].max().items():
        drop = melting_point(probes["sequence"][probe]) - tm
        assert probes["margin"][probe] == pytest.approx(drop, abs=0.03)
    assert result.temperature_window == pytest.approx((clear["tm"].max(), bound["tm"].min()))


def test_a_panel_without_a_temperature_window_is_warned_of(tmp_path):
    weak, strong = "ATTAGATCAATTGAATCA", "GCGGACGCCAGGTCGGACCGTCGC"
    records = {"a": dna(50, 1) + weak + dna(50, 2) + strong}
    records["b"] = records["a"].replace(strong, mutated(strong, [8, 15]))
    path = fasta(tmp_path / "strains.fasta", records)
    check = probeselect.verify(path, [weak, strong], coverage=1, separation=1)
    assert any("No one temperature suits" in warning for warning in check.warnings)


def test_one_base_is_told_by_the_probe_that_loses_most_on_it(tmp_path):
    one = dna(200, 11)
    other = mutated(one, [100])
    path = fasta(tmp_path / "pair.fasta", {"one": one, "other": other})
    options = {**NO_FILTERS, "tm": (50, 66), "coverage": 0, "separation": 1}
    drops = [
        melting_point(probe) - melting_point(probe, reverse_complement(there[at : at + size]))
        for here, there in ((one, other), (other, one))
        for size in range(18, 28)
        for at in range(101 - size, 101)
        if 50 <= melting_point(probe := here[at : at + size]) <= 66
    ]
    beyond = probeselect.select(path, margin=20, **options).shortfalls.iloc[0]
    assert beyond["cause"] == "one base apart"
    assert beyond["best_margin"] == pytest.approx(max(drops), abs=0.11)
    advised = float(re.search(r"margin[= ]([\d.]+),", beyond["remedy"])[1])
    assert probeselect.select(path, margin=advised, **options).shortfalls.empty
    # Among equals, the wider margin is taken.
    chosen = probeselect.select(path, margin=max(drops) - 2.5, **options).probes
    assert chosen["margin"].item() > max(drops) - 1


def test_probes_that_pair_are_named(tmp_path):
    target = dna(300, 21)
    path = fasta(tmp_path / "target.fasta", {"only": target})
    probes = {
        "up": target[50:74],
        "down": reverse_complement(target[52:76]),
        "far": target[200:224],
    }
    check = probeselect.verify(path, fasta(tmp_path / "panel.fasta", probes), separation=0)
    assert check.probes["probe"].tolist() == list(probes)
    (warning,) = (warning for warning in check.warnings if "pair with each other" in warning)
    assert ['"up"' in warning, '"down"' in warning, '"far"' in warning] == [True, True, False]


def test_a_probe_that_pairs_with_another_is_replaced_by_an_equal(tmp_path):
    target = dna(300, 22)
    path = fasta(tmp_path / "target.fasta", {"only": target})
    options = {"separation": 0, "max_overlap": None}
    first = probeselect.select(path, coverage=1, **options).probes["sequence"].item()
    at = target.index(first)
    kept = reverse_complement(target[max(at - 2, 0) : at + len(first) + 2])
    assert pairing_probes([first], [kept], Settings())
    panel = probeselect.select(path, coverage=2, require=[kept], **options).probes["sequence"]
    assert len(panel) == 2
    assert not pairing_probes([*panel], [*panel], Settings())


def test_the_background_is_judged_by_the_same_rule(strains, result, tmp_path):
    """Two loose ends and a bulge are far off by count, and hardly matter."""
    copies = [mutated(p, [0, -1]) for p in result.probes["sequence"][::2]]
    copies += [p[:11] + p[10:] for p in result.probes["sequence"][1::2]]
    host = dna(30).join(["", *copies, ""])
    path = fasta(tmp_path / "host.fasta", {"host": host})
    before = [brute_force(p, [host], Settings())[0] for p in result.probes["sequence"]]
    assert sum(before) > len(before) / 2
    assert not probeselect.verify(strains, result, background=path).passed
    after = probeselect.select(strains, background=path, **QUICK).probes["sequence"]
    assert not any(brute_force(p, [host], Settings())[0] for p in after)


def test_mixed_bases_cover_a_variable_class_with_fewer_probes(tmp_path):
    """The members of a class share no plain site, as every 12th base differs between them."""
    records = {
        f"{name}{number}": mutated(
            dna(150, seed), range(5 + 6 * (number - 1), 150, 12) if number else []
        )
        for seed, name in enumerate("xy")
        for number in range(2)
    }
    path, classes = fasta(tmp_path / "strains.fasta", records), {name: name[0] for name in records}
    options = {"classes": classes, "coverage": 1, "separation": 1, **NO_FILTERS, "length": (20, 20)}
    plain = probeselect.select(path, **options)
    mixed = probeselect.select(path, max_degeneracy=4, **options)
    assert (plain.size, mixed.size) == (4, 2)
    assert mixed.probes["sequence"].str.count("[^ACGT]").between(1, 2).all()
    assert probeselect.verify(path, mixed, classes=classes).passed


def test_a_count_of_mismatches_chooses_that_rule_and_flags_beat_an_assay():
    assert [Settings(**given).binding for given in ({}, {"unsure_within": 1})] == [
        "duplex",
        "count",
    ]
    settings = Settings(assay="fish", formamide=0, length=(18, 27))
    assert (settings.formamide, settings.length, settings.salt) == (0, (18, 27), 1000)
    assert settings.single_stranded


@pytest.mark.parametrize(
    "options",
    [
        {"binding": "count", "margin": 5},
        {"binding": "duplex", "unsure_within": 2},
        {"bind_margin": 9},
        {"bind_margin": 2, "temperature": 50},
    ],
)
def test_settings_that_contradict_each_other_are_refused(options):
    with pytest.raises(InputError, match=list(options)[-1].replace("_", ".")):
        Settings(**options)


def test_judging_only_as_many_as_needed_keeps_the_same_candidates(monkeypatch):
    records, counts, hybridise = family(4, 2500, 0.08), [], Hybridiser.hybridise

    def counting(self, oligos, wanted="near"):
        counts[-1] += len(oligos) * (wanted == "near")
        return hybridise(self, oligos, wanted)

    def kept():
        counts.append(0)
        return designed(records).incidence.probes["sequence"].tolist()

    monkeypatch.setattr(Hybridiser, "hybridise", counting)
    lazily = kept()
    monkeypatch.setattr("probeselect.candidates.saturating._TURNS", (np.inf,))
    assert lazily == kept()
    assert counts[0] < counts[1] / 2
