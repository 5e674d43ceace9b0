import pytest

from probeselect.dashboard.run.time_left import FINISHING, PREPARING, TimeLeft, time_left_words
from probeselect.model.monitor import COMPILING, SCOUTING, Monitor, Progress
from probeselect.model.settings import Settings
from probeselect.pipeline.confirming import CHECKING
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.solve import select_panel
from probeselect.runs.records import Event
from probeselect.samples import SAMPLES, sample_source
from probeselect.solvers.control import SEARCHING


def shares_shown(reports, seconds, **settings):
    """The bar at each whole second, for reports of (second, stage, fraction)."""
    estimate, shares, reports = TimeLeft(Settings(**settings)), [], list(reports)
    for now in range(seconds):
        while reports and reports[0][0] <= now:
            at, stage, fraction = reports.pop(0)
            estimate.add(Event(0, at, Progress(stage, fraction)))
        shares.append(estimate.estimate(now)[0])
    return shares


@pytest.mark.parametrize("pace", [1, 5])
def test_the_bar_follows_the_clock_through_a_long_silent_round(pace):
    told = [(at, SEARCHING, at / 36) for at in [*range(12), *range(28, 36)]]
    reports = [(at * pace, *rest) for at, *rest in [*told, (36, "Verifying", None)]]
    shares = shares_shown(reports, 40 * pace)
    assert shares == sorted(shares)
    for quarter in 1, 2, 3:
        assert shares[quarter * 10 * pace] == pytest.approx(quarter / 4, abs=0.2)
    assert shares[-1] < 1


def test_a_time_limit_sets_the_pace():
    shares = shares_shown([(0, SEARCHING, None)], 100, time_limit=100)
    assert shares[50] == pytest.approx(0.5, abs=0.06)


def test_compiling_holds_the_bar_and_does_not_slow_the_estimate():
    plain = [(0, SEARCHING, None), (5, SEARCHING, 0.25)]
    held = [
        (0, SEARCHING, None),
        (1, COMPILING, None),
        (61, SEARCHING, None),
        (65, SEARCHING, 0.25),
    ]
    shares = shares_shown(held, 70)
    assert shares[2] == shares[60]
    assert shares[69] == pytest.approx(shares_shown(plain, 10)[9])


def test_a_slow_start_does_not_slow_the_estimate():
    told = [(0, "Reading", None), (1, "Drawing candidates", None), (3, SEARCHING, 0.25)]
    late = shares_shown([(at + 4, *rest) for at, *rest in told], 10)
    assert late == pytest.approx([0] * 4 + shares_shown(told, 6))


@pytest.mark.parametrize(("effort", "skipped"), [(0, SCOUTING), (0.2, CHECKING)])
def test_the_stages_are_those_of_a_real_run(effort, skipped):
    stages = []
    inputs = Inputs((sample_source(SAMPLES["small"].file),))
    select_panel(inputs, Settings(effort=effort), Monitor(lambda now: stages.append(now.stage)))
    known = [stage for stage in (*PREPARING, SEARCHING, *FINISHING) if stage != skipped]
    assert [stage for stage in dict.fromkeys(stages) if stage in known] == known


def test_the_words_are_rough():
    assert [*map(time_left_words, (None, 2, 23, 55, 200, 9000))] == [
        "",
        "a few seconds left",
        "about 30 s left",
        "about 1 min left",
        "about 3 min left",
        "about 2 h left",
    ]
