import re

import pytest
from playwright.sync_api import expect

from probeselect.samples import FOLDER
from tests.browser.plots import click_at


def verdict(page, text):
    return page.get_by_role("heading", name=re.compile(text))


@pytest.mark.extended
def test_a_sweep_opens_its_panels_and_fits_a_budget(dashboard, page):
    dashboard.run_file(FOLDER / "table1.csv")
    dashboard.unfold("Explore")
    dashboard.set("Coverages to try", "1, two")
    dashboard.button("Run the sweep").click()
    expect(dashboard.text('"1, two" is not a list of whole numbers')).to_be_visible()
    dashboard.set("Coverages to try", "1 - 2")
    dashboard.set("Separations to try", "1, 2")
    dashboard.button("Run the sweep").click()
    expect(dashboard.text("Solved 4 of 4 panels.")).to_be_visible()
    table = dashboard.download(dashboard.button("Download the table")).decode().splitlines()
    assert table[-1].startswith("auto,2,2,4,")

    page.reload()
    dashboard.unfold("Explore")
    page.get_by_label("Budget (probes)").fill("2")
    expect(dashboard.text("None of these fits: the smallest has 3 probes.")).to_be_visible()
    page.get_by_label("Budget (probes)").fill("4")
    expect(dashboard.text("is coverage 2 and separation 2, with 4 probes.")).to_be_visible()
    dashboard.button("Open this panel").click()
    expect(page).to_have_url(re.compile("point=3"))
    expect(verdict(page, "^4 probes.*coverage 2.*separation 2")).to_be_visible()

    dashboard.button("All panels of this run").click()
    click_at(page, "Separation", 0.97, 3)  # coverage 1 is set a little to the left
    expect(verdict(page, "^3 probes.*coverage 1.*separation 1")).to_be_visible()


@pytest.mark.extended
def test_methods_are_compared_and_a_row_opens_by_keyboard(dashboard, page):
    dashboard.run_file(FOLDER / "table1.csv")
    dashboard.unfold("Explore")
    dashboard.button("Compare methods").click()
    expect(dashboard.text(re.compile(r"Solved (\d+) of \1 panels"))).to_be_visible()
    row = page.locator(".compare tr").filter(has_text="grdm")
    expect(row.get_by_role("cell").nth(2)).to_have_text("4")
    row.get_by_role("button", name="Open").press("Enter")
    expect(dashboard.text("method grdm")).to_be_visible()

    dashboard.button("All panels of this run").click()
    click_at(page, "Probes in the panel", 1, 0)
    expect(verdict(page, r"^\d probes")).to_be_visible()


@pytest.mark.extended
def test_a_stopped_sweep_keeps_its_panels(sample_result, page):
    dashboard = sample_result
    dashboard.unfold("Explore")
    dashboard.set("Coverages to try", "1-20")
    dashboard.set("Separations to try", "1-20")
    dashboard.button("Run the sweep").click()
    buttons = dashboard.button("Open")
    buttons.first.focus()
    expect(buttons.nth(buttons.count())).to_be_visible()
    expect(page.locator(".sweep button:focus")).to_have_text("Open")  # a redraw keeps the focus
    dashboard.button("Stop").click()
    expect(dashboard.text(re.compile(r"Stopped after \d+ of 400 panels"))).to_be_visible()
    dashboard.button("Open").first.click()
    expect(verdict(page, "every target has coverage 1")).to_be_visible()
