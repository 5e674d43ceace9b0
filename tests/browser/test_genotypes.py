"""A table of genotypes, a limit on probes and the ranking, on the page."""

import shlex
import shutil

from playwright.sync_api import expect

from probeselect.samples import FOLDER


def test_genotypes_from_the_upload_to_decoding(dashboard, page, cli, tmp_path, monkeypatch):
    dashboard.upload(shutil.copy(FOLDER / "varieties.csv", tmp_path))
    expect(dashboard.text("looks like a table of genotypes")).to_be_visible()
    page.get_by_role("switch", name="Genotypes").check()
    expect(dashboard.text("60 targets in rows, 150 markers")).to_be_visible()
    expect(dashboard.text("A target may go undetected")).to_be_visible()
    dashboard.set("Lowest call rate", 0.95)
    dashboard.set("Most probes", 6)
    dashboard.hurry()
    dashboard.start()
    expect(dashboard.text("6 probes, the best found within the limit")).to_be_visible()
    panel = dashboard.download(dashboard.button("Download CSV"))
    expect(page.locator(".ranking-plot canvas").first).to_be_visible()
    expect(dashboard.text("The calls of each target")).to_be_visible()
    dashboard.go_to("Probes")
    dashboard.button("Show").first.click()
    expect(page.locator('.evidence .tabulator-cell[tabulator-field="call"]').first).to_be_visible()
    dashboard.go_to("Quality")
    dashboard.button("Why?").first.click()
    expect(dashboard.button("Run again with Most probes: off")).to_be_visible()
    page.get_by_role("tab", name="Decode").last.click()
    dashboard.button("Try simulated signals").click()
    expect(dashboard.text("simulated calls: 3 samples")).to_be_visible()

    dashboard.go_to("Downloads")
    expect(page.locator("pre.command")).to_contain_text("--genotypes", use_inner_text=True)
    command = page.locator("pre.command").inner_text()
    monkeypatch.chdir(tmp_path)
    assert cli(*shlex.split(command)[1:]).status == 0
    assert (tmp_path / "panel.csv").read_bytes() == panel
