import io

import pandas as pd
from playwright.sync_api import expect

from probeselect.samples import FOLDER
from tests.decoding.exports import xponent

NAME = "<img src=x onerror=alert(1)>"


def downloaded(dashboard, name):
    return dashboard.download(dashboard.button(f"Download {name}"))


def test_a_design_is_validated_and_its_plate_is_kept_with_it(dashboard, page, tmp_path):
    dashboard.upload(FOLDER / "small.csv")
    dashboard.unfold("Classes")
    dashboard.upload(FOLDER / "small.classes.tsv", into="Classes")
    dashboard.hurry()
    dashboard.start()
    dashboard.wait_for_result()
    design = page.url
    page.get_by_role("tab", name="Downloads").click()
    content = dashboard.download(dashboard.button("Panel matrix (CSV)"))
    matrix = pd.read_csv(io.BytesIO(content), index_col=0)
    wells = pd.concat([matrix, 0 * matrix.iloc[:1]]).set_axis([NAME, *matrix.index[1:], "NTC"])
    wells.iloc[-1, 0] = 1
    (tmp_path / "batch.csv").write_text(xponent(60 + 3_000 * wells))

    page.get_by_role("tab", name="Decode").nth(1).click()
    dashboard.upload(tmp_path / "batch.csv", into="Drop signals here")
    dashboard.set("Threshold", "auto")
    dashboard.button("Decode signals").click()
    expect(dashboard.text('the negative control "NTC" lights')).to_be_visible()
    expect(page.locator(".plate td").first).to_contain_text(NAME)
    expect(page.locator(".plate td.doubtful").filter(has_text="NTC")).to_be_visible()
    expect(page.locator(".signal-plot canvas").first).to_be_visible()
    (tmp_path / "calls.html").write_bytes(downloaded(dashboard, "the plate"))

    dashboard.open(design)
    page.get_by_role("tab", name="Decode").nth(1).click()
    dashboard.choose("Earlier experiments", "batch.csv")
    assert len(pd.read_csv(io.BytesIO(downloaded(dashboard, "samples")))) == len(wells)

    dashboard.go_to("Quality")
    dashboard.unfold("Validate")
    dashboard.set("Folds", 2)
    dashboard.set("Higher demands to try", 1)
    dashboard.start("Validate the design")
    expect(dashboard.text("of 24 left-out targets called as their class")).to_be_visible()
    assert pd.read_csv(io.BytesIO(downloaded(dashboard, "demands")))["coverage"].tolist() == [2, 3]

    dashboard.go_to("History")
    dashboard.button("Open: batch.csv: calls").click()
    expect(page.locator(".plate td").first).to_contain_text(NAME)

    page.goto((tmp_path / "calls.html").as_uri())
    expect(page.locator(".plate td").first).to_contain_text(NAME)
    expect(page.locator("canvas").first).to_be_visible()
