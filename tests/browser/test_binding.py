"""The assay, the rule of binding, and the evidence that a run gives."""

import io
import json
import shlex
import shutil

import pandas as pd
from playwright.sync_api import expect

from probeselect.samples import FOLDER


def test_a_duplex_run_shows_its_evidence(dashboard, page, cli, tmp_path, monkeypatch):
    def field(label):
        return page.get_by_role("textbox", name=label, exact=True)

    dashboard.upload(shutil.copy(FOLDER / "small.fasta", tmp_path))
    dashboard.choose("Binding rule", "count")
    expect(field("Unsure within (mismatches)")).to_have_value("1")
    expect(field("Margin (°C)")).to_be_hidden()
    dashboard.choose("Binding rule", "duplex")
    expect(field("Unsure within (mismatches)")).to_be_hidden()
    dashboard.choose("Assay", "snp")
    dashboard.unfold("Probe chemistry")
    expect(field("Length (nt)")).to_have_value("14-22")
    dashboard.set("Margin (°C)", 8)
    dashboard.hurry()
    dashboard.start()
    panel = dashboard.download(dashboard.button("Download CSV"))
    margin = pd.read_csv(io.BytesIO(panel))["margin"].min()
    assert margin >= 8
    expect(page.locator(".figure", has_text="smallest margin")).to_contain_text(f"{margin:.1f}")

    dashboard.go_to("Downloads")
    sites = pd.read_csv(io.BytesIO(dashboard.download(dashboard.button("Sites (CSV)"))))
    report = json.loads(dashboard.download(dashboard.button("Run report (JSON)")))
    lowest = report["temperature_window"]["lowest_bound"]
    assert abs(sites.query("state == 'binds'")["tm"].min() - lowest) < 0.1
    dashboard.go_to("Overview")
    expect(page.locator(".figure", has_text="window")).to_contain_text(f"{lowest:.1f}")

    dashboard.go_to("Downloads")
    command = page.locator("pre.command").inner_text()
    assert "--assay snp --margin 8" in command
    monkeypatch.chdir(tmp_path)
    assert cli(*shlex.split(command)[1:]).status == 0
    assert (tmp_path / "panel.csv").read_bytes() == panel
