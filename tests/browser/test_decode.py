import io
import re

import pandas as pd
from playwright.sync_api import expect

from probeselect.samples import FOLDER

PASTE = "Or paste cells from a spreadsheet"


def downloaded(dashboard, name):
    return pd.read_csv(io.BytesIO(dashboard.download(dashboard.button(f"Download {name}"))))


def test_signals_are_decoded_and_a_panel_is_simulated(dashboard, page):
    dashboard.upload(FOLDER / "table1.csv")
    dashboard.set("Targets in one sample", 2)
    dashboard.start()
    expect(dashboard.text("mixtures of up to 2 targets")).to_be_visible()
    page.get_by_role("tab", name="Decode").nth(1).click()  # the result's own
    dashboard.button("Try simulated signals").click()
    expect(dashboard.text("simulated blank")).to_be_visible()

    page.get_by_role("tab", name="Decode").first.click()
    dashboard.choose("Panel", "table1.csv")
    dashboard.button("Decode signals").click()
    expect(dashboard.text("Drop a file of signals, or paste them.")).to_be_visible()
    matrix = pd.read_csv(FOLDER / "table1.csv", index_col=0)
    name = "<img src=x onerror=alert(1)>"
    page.get_by_label(PASTE).fill(matrix.iloc[0].rename(name).to_csv(sep="\t"))
    dashboard.set("Most targets in a sample", 1)
    dashboard.button("Decode signals").click()
    expect(dashboard.text(f"Holds {matrix.index[0]}: ")).to_be_visible()
    expect(page.locator(".tabulator-cell").filter(has_text=name)).to_be_visible()
    assert downloaded(dashboard, "calls").iloc[0].tolist()[:2] == [name, matrix.index[0]]

    dashboard.choose("Panel", "Sample panel")
    expect(dashboard.button("Download calls")).to_be_hidden()
    dashboard.set("Most targets in a sample", "")
    dashboard.upload(FOLDER / "small.intensities.csv", into="Drop signals here")
    dashboard.button("Decode signals").click()
    expect(dashboard.text("is not 0 or 1")).to_be_visible()
    dashboard.set("Threshold", 500)
    dashboard.button("Decode signals").click()
    expect(dashboard.text("Nothing known fits.")).to_be_visible()
    samples = downloaded(dashboard, "samples")
    dashboard.choose("Sample", samples["sample"][4])
    expect(page.locator('[tabulator-field="targets"].tabulator-cell').first).to_have_text(
        samples["call"][4]
    )

    dashboard.set("Samples of each size", 100_000)
    dashboard.button("Simulate").click()
    expect(dashboard.text(re.compile(r"Simulating: \d+%"))).to_be_visible()
    dashboard.button("Stop").click()
    expect(dashboard.button("Stop")).to_be_hidden()
    dashboard.set("Samples of each size", 20)
    dashboard.button("Simulate").click()
    expect(page.locator(".accuracy-plot canvas").first).to_be_visible()
    assert downloaded(dashboard, "accuracy")["trials"].tolist() == [20] * 5
