import numpy as np

from probeselect.dashboard.results.probes import ProbeTable
from probeselect.dashboard.results.view import ResultsView
from tests.plots.outcomes import outcome_of, random_outcome


def test_search_finds_probes_by_name_and_by_the_targets_they_bind():
    outcome = outcome_of(np.eye(3), targets=["HXB2 (b)", "c", "d"], probes=["one", "two", "[x"])
    probes = ProbeTable(outcome)
    for query, found in {"hxb2 (": ["one"], "TW": ["two"], "[": ["[x"], "?": []}.items():
        probes.search(query)
        assert probes.table.value["probe"].tolist() == found
    probes.search("")
    assert len(probes.table.value) == 3


def test_earlier_locks_are_ticked_and_virtual_probes_have_no_box():
    probes = ProbeTable(outcome_of(np.eye(3), virtual=[2]), ["p2"], ["p9"], on_resolve=print)
    assert probes.table.value["lock"].tolist() == [0, 1, -1]
    assert probes.table.value["ban"].tolist() == [0, 0, -1]


def test_a_tab_is_built_once_and_only_when_opened():
    built = []
    extra = ("Extra", lambda: built.append("extra") or "content")
    tabs = ResultsView(random_outcome(5, 5), extra_tabs=[extra]).tabs
    assert built == []
    for active in (len(tabs) - 1, 0, len(tabs) - 1):
        tabs.active = active
    assert built == ["extra"]
