"""`--max-probes` and the ranks, from the input to what the user is told."""

import io
import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import probeselect
from probeselect import InputError
from probeselect.api.arguments import inputs_and_settings
from probeselect.candidates.binding.index import SiteIndex
from probeselect.model.monitor import Monitor
from probeselect.pipeline.solve import select_panel
from probeselect.plots.ranking import ranking_caption
from probeselect.plots.theme import figure_of
from probeselect.runs.archive import pack
from probeselect.runs.cluster.race import Race
from tests.candidates.plain import fasta
from tests.candidates.test_duplex_panels import RECORDS, assert_true_cells

SMALL = probeselect.sample_path("small.csv")
QUICK = {"effort": 0.02}


def pairs_below(matrix, separation):
    pairs = combinations(matrix.to_numpy(), 2)
    return sum((a + b == 1).sum() < separation for a, b in pairs)


def test_a_panel_held_to_a_size_says_what_it_leaves_and_claims_nothing(cli, tmp_path):
    report, short = tmp_path / "run.json", tmp_path / "short.csv"
    asked = "select", SMALL, "-c", 0, "-s", 1, "--max-probes", 4, "--effort", 0.05
    ran = cli(*asked, "--report", report, "--shortfalls", short, "--html", tmp_path / "run.html")
    panel, found = pd.read_csv(io.StringIO(ran.out)), json.loads(report.read_text())
    left = pairs_below(pd.read_csv(SMALL, index_col=0)[panel["probe"]], 1)
    assert (ran.status, len(panel)) == (0, 4)
    assert found["short_pairs"] == found["unmet_demand"] == left == panel["pairs_left"].min() > 0
    assert (found["optimal"], found["lower_bound"], found["held_to_limit"]) == (False, None, True)
    assert found["inseparable_sets"] == []
    assert pd.read_csv(short)["remedy"].tolist() == ["raise --max-probes"] * left
    assert f"4 probes, the best found within the limit; {left} pairs below" in ran.err
    assert "Even all the candidates" not in ran.err
    assert f"A larger panel would help {left} of these" in (tmp_path / "run.html").read_text()
    assert cli(*asked, "--strict").status == 3


def test_a_panel_that_fits_is_the_usual_one():
    free = probeselect.select(SMALL, **QUICK)
    limited = probeselect.select(SMALL, max_probes=free.size, **QUICK)
    assert limited.probes.equals(free.probes)
    assert (limited.optimal, limited.report["held_to_limit"]) == (free.optimal, False)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"method": "sfps"}, "--method sfps does not apply"),
        ({"max_group_size": 2}, "--max-group-size 2 does not apply"),
        ({"virtual_probes": True}, "--virtual-probes does not apply"),
        ({"require": list(pd.read_csv(SMALL).columns[1:4])}, "no room for the 3 probes"),
    ],
)
def test_what_cannot_go_with_a_limit_says_so(options, named):
    with pytest.raises(InputError, match=named):
        probeselect.select(SMALL, max_probes=2, **options)


@pytest.mark.parametrize("blind", [False, True])
def test_a_limited_panel_of_sequences_has_true_cells(tmp_path, monkeypatch, blind):
    look_up = SiteIndex.look_up

    def exact_only(self, laid, seeds, offset, size, repeats=False):
        whole = np.bitwise_count(laid[seeds.readings]).sum(axis=1, dtype=np.int64)
        return look_up(self, laid, seeds._replace(fewest=whole), offset, size, repeats)

    if blind:  # the search then takes near matches for clear, and its panel must be repaired
        monkeypatch.setattr(SiteIndex, "look_up", exact_only)
    strains = fasta(tmp_path / "strains.fasta", RECORDS)
    result = probeselect.select(strains, max_probes=4, missing_sequence="clear", **QUICK)
    assert_true_cells(result, missing_sequence="clear")
    assert (result.size, result.lower_bound) == (4, None)
    assert result.report["short_pairs"] == pairs_below(result.matrix, 2) > 0


def test_a_time_limit_goes_to_the_search_and_each_checkpoint_is_within_the_limit():
    kept = []
    monitor = Monitor(keep=lambda finish: kept.append(finish()))
    options = {"coverage": 0, "separation": 1, "max_probes": 5, "time_limit": 0.3}
    found = select_panel(*inputs_and_settings(SMALL, options), monitor)
    assert {selection.size for selection in (found, *kept)} == {5}
    assert found.unmet_demand == kept[-1].unmet_demand <= kept[0].unmet_demand


def test_a_race_within_a_limit_is_won_by_what_is_met():
    asked = {"coverage": 0, "separation": 1, **QUICK}
    worse, better = (probeselect.select(SMALL, max_probes=n, **asked)._selection for n in (3, 4))
    race, kept = Race(better.settings, Monitor(keep=lambda get: kept.append(get().size)), "a"), []
    for selection in (better, replace(worse, settings=better.settings)):
        race.take_checkpoint(pack(selection))
        race.take_result(selection)
    assert (kept, race.winner().size) == ([4], 4)


@pytest.mark.parametrize("options", [{}, {"max_group_size": 2}, {"method": "sfps"}])
def test_pairs_left_is_that_of_each_prefix(options):
    result = probeselect.select(SMALL, **options, **QUICK)
    by_rank = result.probes.sort_values("rank")
    prefixes = (by_rank["probe"][: size + 1] for size in range(result.size))
    assert by_rank["pairs_left"].tolist() == [pairs_below(result.matrix[p], 2) for p in prefixes]
    assert list(result.probes)[-3:] == ["rank", "pairs_left", "label"]


def test_virtual_probes_rank_last_and_help_nothing():
    table = probeselect.sample_path("table1.csv")
    result = probeselect.select(table, coverage=4, separation=4, virtual_probes=True)
    by_rank = result.probes.sort_values("rank")
    assert by_rank["virtual"].is_monotonic_increasing
    assert set(by_rank.query("virtual")["pairs_left"]) == {result.report["short_pairs"]} != {0}


def test_the_curve_starts_at_every_pair_and_says_where_the_work_is_done():
    result = probeselect.select(SMALL, coverage=3, separation=1, **QUICK)
    left = result.probes.sort_values("rank")["pairs_left"]
    drawn = figure_of(result.plot_ranking()).renderers[1].data_source.data
    assert drawn["pairs_left"].tolist() == [276, *left]
    enough = (left > 2.76).sum() + 1
    assert f"first {enough} of {result.size} probes do 99%" in ranking_caption(result._selection)[1]
    with pytest.raises(InputError, match="no curve"):
        probeselect.select(SMALL, separation=0, **QUICK).plot_ranking()
