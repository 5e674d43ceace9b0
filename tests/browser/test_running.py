import re

import numpy as np
import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import serious_faults
from tests.browser.driver import Dashboard


@pytest.fixture
def hard_matrix(tmp_path):
    """Random cells leave a gap between size and bound that no search closes in a test's time."""
    cells = np.random.default_rng(0).random((120, 1500)) < 0.15
    table = pd.DataFrame(cells.astype(int)).add_prefix("t", axis=0).add_prefix("p")
    table.to_csv(path := tmp_path / "hard.csv", index_label="target")
    return path


def start_a_long_search(dashboard, path):
    dashboard.upload(path)
    dashboard.unfold("Search effort")
    dashboard.set("Time limit (seconds)", 250)
    dashboard.start()


def best_size(dashboard):
    figure = dashboard.page.locator(".figures > div", has_text="best panel").locator("b")
    return int(figure.text_content())


def result_size(dashboard):
    verdict = dashboard.page.get_by_role("heading", level=2, name=re.compile(r"^\d+ probes"))
    return int(verdict.inner_text().split()[0])


def test_a_run_is_watched_reloaded_stopped_and_continued(dashboard, page, hard_matrix):
    start_a_long_search(dashboard, hard_matrix)
    seen = best_size(dashboard)
    clock = page.locator(".clock")
    for _ in range(3):
        expect(clock).not_to_have_text(clock.text_content())
    expect(page.locator(".run-progress")).to_contain_text(re.compile("about [345] min left"))
    assert 0 <= page.get_by_role("progressbar", name="of the run").evaluate("b => b.value") < 50
    assert not serious_faults(page)
    page.reload()
    assert best_size(dashboard) <= seen
    page.wait_for_function(
        """() => [...Bokeh.documents[0].all_models].some((model) =>
            model.data?.["Share (%)"]?.length > 2 && model.data["Share (%)"].at(-1) === 100)"""
    )
    dashboard.button("Stop").click()
    kept = result_size(dashboard)
    assert kept <= seen

    dashboard.start("Search longer")
    best_size(dashboard)
    dashboard.button("Stop").click()
    assert result_size(dashboard) <= kept


@pytest.mark.extended
def test_a_run_waits_in_line_and_an_interrupted_one_resumes(page, start_server, hard_matrix):
    server = start_server("--max-runs", 1)
    dashboard = Dashboard(page).open(server.url)
    start_a_long_search(dashboard, hard_matrix)
    best_size(dashboard)
    first = page.url
    dashboard.go_to("New panel")
    dashboard.start("Run a sample")
    expect(dashboard.text("Waiting: number 1 in line")).to_be_visible()
    dashboard.go_to("History")
    expect(page.get_by_role("row", name="hard.csv")).to_contain_text("probes")  # a panel is stored

    for worker in psutil.Process(server.process.pid).children():
        worker.kill()
    dashboard.open(first)
    expect(dashboard.text("ended unexpectedly")).to_be_visible()
    kept = result_size(dashboard)
    dashboard.start("Resume")
    best_size(dashboard)
    dashboard.button("Stop").click()
    assert result_size(dashboard) <= kept
