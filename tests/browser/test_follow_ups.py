"""The first screen of a result, its evidence, and the runs that its buttons start."""

import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import serious_faults
from tests.browser.plots import click_at
from tests.decoding.exports import xponent

# As on a slow machine, the server is not told that the page is drawn until `sayDrawn()`.
SLOW_TO_DRAW = """
const send = WebSocket.prototype.send
let frames = []
WebSocket.prototype.send = function (frame) {
  if (frames.push(frame) < 3) return
  const message = frames, pass = () => message.forEach((part) => send.call(this, part))
  frames = []
  frame.includes("document_ready") ? (window.sayDrawn = pass) : pass()
}
"""


def test_a_page_that_is_slow_to_draw_loses_no_plot_and_no_click(sample_result, page):
    page.add_init_script(SLOW_TO_DRAW)
    page.reload()
    sample_result.go_to("Downloads")
    page.wait_for_function("window.sayDrawn !== undefined")
    page.wait_for_timeout(2000)
    page.evaluate("sayDrawn()")
    expect(page.locator("pre.command")).to_be_visible()
    sample_result.go_to("Overview")
    expect(page.locator(".window-plot canvas").first).to_be_visible()


@pytest.mark.parametrize(("width", "theme"), [(1366, "default"), (1024, "dark")])
def test_the_answer_is_on_the_first_screen_and_no_tab_has_a_serious_fault(
    sample_result, page, width, theme
):
    page.set_viewport_size({"width": width, "height": 768})
    dashboard = sample_result.open(f"{page.url}&theme={theme}")
    expect(page.locator(".window-plot canvas").first).to_be_visible()
    for part in (
        page.locator(".verdict h2"),
        page.locator(".verdict summary", has_text=re.compile("warnings?")),
        dashboard.button("Download CSV"),
        page.locator(".heat-map canvas").first,
    ):
        expect(part).to_be_in_viewport(ratio=1)
    tabs = page.get_by_role("tablist").last.get_by_role("tab")
    expect(tabs).to_have_text(["Overview", "Probes", "Quality", "Downloads", "Decode"])
    signs = [
        ".heat-map canvas",
        ".tabulator-cell",
        ".pair-probes .tabulator-cell",
        "pre",
        "textarea",
    ]
    for at, sign in enumerate(signs):
        tabs.nth(at).press("Enter")
        expect(page.locator(sign).filter(visible=True).first).to_be_visible()
        if at == 1:
            dashboard.press_in_table(dashboard.button("Show").first)
            expect(page.locator(".duplex").first).to_be_visible()
        assert not serious_faults(page), at


def test_a_probe_shows_its_duplexes_and_is_replaced_alone(sample_result, page):
    dashboard, before = sample_result, sample_result.panel()
    dashboard.go_to("Probes")
    dashboard.press_in_table(dashboard.button("Show").nth(2))
    expect(page.get_by_role("heading", name=before[2]["label"])).to_be_focused()
    exact = page.locator(".duplex").first
    expect(exact).to_contain_text(f"5'-{before[2]['sequence']}-3'")
    expect(exact).to_contain_text("|" * len(before[2]["sequence"]))
    expect(exact).to_contain_text(re.compile(r"Tm \d\d\.\d °C"))
    expect(page.locator(".duplex mark").first).to_be_visible()
    dashboard.start("Replace this probe")
    expect(dashboard.button("Replace this probe")).to_be_hidden()
    after = {row["probe"] for row in dashboard.panel()}
    assert {row["probe"] for row in before} - after == {before[2]["probe"]}


def test_a_size_is_picked_on_the_curve_and_a_short_pair_offers_its_remedy(sample_result, page):
    dashboard = sample_result
    left = next(row["pairs_left"] for row in dashboard.panel() if row["rank"] == "4")
    dashboard.set("Number of probes", "many")
    expect(dashboard.text("Give a whole number from 1 to")).to_be_visible()
    click_at(page, "Number of probes, taken", 4, int(left))
    expect(dashboard.text(f"Cut after 4 probes, this panel leaves {left} of")).to_be_visible()
    dashboard.start("Use this many")
    expect(dashboard.text("4 probes, the best found within the limit")).to_be_visible()
    page.locator(".verdict summary").press("Enter")
    expect(dashboard.text("No full panel was found within")).to_be_visible()
    dashboard.go_to("Quality")
    dashboard.press_in_table(dashboard.button("Why?").first)
    expect(page.locator(".evidence").get_by_text("Cause: the limit on probes.")).to_be_visible()
    assert not serious_faults(page)
    dashboard.start("Run again with Most probes: off")
    expect(dashboard.text("every pair has separation 2")).to_be_visible()


def test_an_instrument_file_that_names_probes_by_label_becomes_calls(sample_result, page, tmp_path):
    dashboard, labels = sample_result, [row["label"] for row in sample_result.panel()]
    dashboard.go_to("Downloads")
    content = dashboard.download(dashboard.button("Panel matrix (CSV)"))
    wells = pd.read_csv(io.BytesIO(content), index_col=0).fillna(0).astype(int).iloc[:3]
    (tmp_path / "by-label.csv").write_text(xponent(60 + 3_000 * wells.set_axis(labels, axis=1)))
    page.get_by_role("tab", name="Decode").last.click()
    dashboard.upload(tmp_path / "by-label.csv", into="Drop signals here")
    dashboard.set("Threshold", 500)
    dashboard.button("Decode signals").click()
    samples = pd.read_csv(io.BytesIO(dashboard.download(dashboard.button("Download samples"))))
    assert samples["call"].tolist() == wells.index.tolist()
    assert not serious_faults(page)
