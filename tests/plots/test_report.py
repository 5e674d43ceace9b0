from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

from probeselect.plots.report import html_report
from probeselect.plots.summary import summary_html
from tests.plots.outcomes import ODD_NAMES, odd_outcome, outcome_of, random_outcome


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.texts = [], [], []
        self.feed(html if isinstance(html, str) else html.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        if self.cdata_elem is None:
            self.texts.append(data)

    @property
    def text(self):
        return "".join(self.texts)


def test_names_stay_text_and_nothing_is_linked():
    report = Parsed(html_report(odd_outcome(), "probeselect select '<i>a</i>'"))
    assert all(name in report.texts for name in ODD_NAMES)
    assert "probeselect select '<i>a</i>'" in report.texts
    assert not {"img", "i"} & set(report.tags)
    assert report.addresses == ["data:,"]


@pytest.mark.parametrize(
    "outcome",
    [
        outcome_of([[1]]),
        outcome_of(np.zeros((3, 0))),
        outcome_of([[1, 0], [1, 1]], coverage=0),
        outcome_of([[1, 0], [1, 1]], separation=0),
        outcome_of([[1, 0], [1, 1]], classes=("a", "a")),
        outcome_of([[1, 0], [0, 1]], virtual=[0, 1]),
    ],
    ids=["one cell", "no probes", "no coverage", "no separation", "one class", "all virtual"],
)
def test_the_smallest_outcomes_have_a_report(outcome):
    assert outcome.verdict() in Parsed(html_report(outcome)).texts


def test_every_probe_is_listed_and_a_cut_table_says_so():
    outcome = random_outcome(50, 520, separation=100, coverage=100, virtual=range(200, 520))
    report = Parsed(html_report(outcome))
    assert {f"p{number}" for number in range(1, 521)} <= set(report.texts)
    assert f"The first 500 of {len(outcome.verification.shortfalls):,} rows" in report.text


def test_the_summary_counts_real_probes_only():
    outcome = outcome_of([[1, 0, 0], [0, 1, 1]], virtual=[1, 2], coverage=1, separation=1)
    text = Parsed(summary_html(outcome)).text
    assert "1probe to order" in text
    assert "1 of 2targets are bound by at least 1 real probe" in text


def test_a_stopped_search_is_flagged_unless_it_had_its_proof():
    stopped = replace(outcome_of([[1, 0], [0, 1]]), stopped=True)
    assert "a smaller one may exist" in summary_html(stopped)
    assert "a smaller one may exist" not in summary_html(replace(stopped, lower_bound=2))
