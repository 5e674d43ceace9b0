import re

import pytest
from playwright.sync_api import expect

from probeselect.samples import FOLDER


@pytest.mark.extended
def test_runs_are_named_compared_reopened_rerun_and_deleted(dashboard, page, tmp_path):
    (path := tmp_path / "history.csv").write_bytes((FOLDER / "table1.csv").read_bytes())
    dashboard.run_file(path)
    first = page.url
    dashboard.button("Change settings").click()
    dashboard.choose("Preset", "Minimal")
    expect(dashboard.text("If it fails, the target is missed")).to_be_visible()
    dashboard.start()
    dashboard.wait_for_result()

    dashboard.go_to("History")
    name = "<b>history</b> ![a](x)"
    dashboard.button("Rename: history.csv: coverage 2, separation 2").click()
    dashboard.set("Name", name)
    dashboard.button("Rename").click()
    expect(dashboard.button(f"Open: {name}")).to_have_text(name)
    page.get_by_role("checkbox", name=name).check()
    expect(page.get_by_role("checkbox", name=name)).to_have_attribute("checked", "")  # redrawn
    page.get_by_role("checkbox", name="history.csv").check()
    expect(page.get_by_role("row", name=re.compile("^Panel 4 probes.* 3 probes"))).to_be_visible()

    dashboard.button(f"Open: {name}").click()
    page.wait_for_url(first)
    dashboard.go_to("History")
    dashboard.start("Run again: history.csv: coverage 1, separation 1")
    expect(dashboard.text("3 probes")).to_be_visible()
    dashboard.go_to("History")
    dashboard.button(f"Delete: {name}").click()
    dashboard.button("Delete").click()
    expect(dashboard.button(f"Open: {name}")).to_have_count(0)
    dashboard.open(first)
    expect(dashboard.text("There is no such run")).to_be_visible()
