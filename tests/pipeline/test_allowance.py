import math

import pytest

from probeselect.model.settings import Settings
from probeselect.pipeline import allowance


@pytest.fixture
def wait(monkeypatch):
    """Lets so many seconds pass, or as many as the allowance gives. Returns how many did."""
    ticks = [0]
    monkeypatch.setattr(allowance, "working_clock", lambda: ticks[0] / 100)

    def wait(seconds=math.inf, until=lambda: False):
        began = ticks[0]
        while ticks[0] - began < 100 * seconds and not until():
            ticks[0] += 1
        return (ticks[0] - began) / 100

    return wait


def test_scouting_search_and_repairs_together_keep_within_the_time_limit(wait):
    time = allowance.Allowance(Settings(time_limit=10))
    with time.scouting():
        spent = [wait(until=time.is_spent)]
    wait(100)  # confirming is not searching
    assert time.start_search(may_repair=True) == math.inf
    spent.append(wait(until=time.is_spent))
    for _ in range(3):
        with time.repairing():
            spent.append(wait(until=time.is_spent))
    assert min(spent) > 0
    assert 9.8 < sum(spent) <= 10


@pytest.mark.parametrize(
    ("posing", "may_repair", "search"),
    [(0, True, 8.5), (1, True, 5), (60, True, 4), (60, False, 10)],
)
def test_an_input_slow_to_pose_keeps_more_time_for_repairs(wait, posing, may_repair, search):
    time = allowance.Allowance(Settings(time_limit=10))
    with time.posing():
        wait(posing)
    time.start_search(may_repair)
    assert wait(until=time.is_spent) == pytest.approx(search, abs=0.02)
