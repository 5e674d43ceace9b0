import io
import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from probeselect.formats.writers.exports import EXPORTS
from probeselect.samples import FOLDER
from tests.browser.plots import hover_values, point_at
from tests.plots.outcomes import ODD_NAMES


def cells(page, column, within="body"):
    return page.locator(within).locator(f'.tabulator-cell[tabulator-field="{column}"]:visible')


def test_each_view_of_the_sample(sample_result, page):
    dashboard = sample_result
    panel = dashboard.panel()
    expect(page.get_by_role("heading", name=re.compile(f"^{len(panel)} probes"))).to_be_visible()

    point_at(page, "Probes", 2, 3)
    expect(hover_values(page).last).to_have_text(re.compile("binds|clear|unsure"))
    assert hover_values(page).nth(1).inner_text() in {row["label"] for row in panel}
    point_at(page, "Position", int(panel[0]["position"]), int(panel[0]["targets_bound"]))
    expect(hover_values(page).filter(has_text=panel[0]["sequence"])).to_be_visible()
    expect(page.locator(".window-plot canvas").first).to_be_visible()

    dashboard.go_to("Probes")
    by_tm = sorted(float(row["tm"]) for row in panel)
    for expected in (by_tm[0], by_tm[-1]):
        dashboard.press_in_table(dashboard.button("Tm (°C)"))
        either_rounding = "|".join(f"{expected + nudge:.1f}" for nudge in (-0.001, 0.001))
        expect(cells(page, "tm").first).to_have_text(re.compile(either_rounding))
    page.get_by_label("Search by probe, sequence or target").fill(panel[3]["sequence"].lower())
    expect(cells(page, "label")).to_have_text([panel[3]["label"]])
    expect(cells(page, "probe")).to_have_text([panel[3]["probe"]])
    dashboard.unfold("Melting temperatures")
    expect(page.locator(".tm-plot canvas").first).to_be_visible()

    dashboard.go_to("Quality")
    dashboard.button("Show").nth(2).click()
    first, second, count = (
        cells(page, column).nth(2).inner_text() for column in ("first", "second", "separation")
    )
    expect(dashboard.text(f'{count} probes tell "{first}" from "{second}".')).to_be_visible()
    expect(cells(page, "label", ".pair-probes")).to_have_count(int(count))
    page.get_by_role("combobox", name="Second target").fill(first)
    page.get_by_role("option", name=first, exact=True).click()
    expect(dashboard.text("Pick two different targets.")).to_be_visible()

    dashboard.button("Coverage").click()
    lowest = cells(page, "target").first.inner_text()
    point_at(page, "Probes that bind", 1, 1)
    expect(hover_values(page).first).to_have_text(lowest)


def test_lock_and_ban_then_solve_again(sample_result, page):
    dashboard = sample_result
    before, first_run = dashboard.panel(), page.url
    kept, dropped = before[1], before[4]
    dashboard.go_to("Probes")

    def box(kind, probe):
        return page.get_by_role("checkbox", name=f"{kind} {probe['label']}", exact=True)

    expect(dashboard.button("Solve again")).to_be_disabled()
    dashboard.press_in_table(box("Ban", kept), "Space")
    expect(dashboard.text("0 locked, 1 banned.")).to_be_visible()
    expect(box("Ban", kept)).to_be_focused()
    box("Lock", kept).click()
    expect(box("Ban", kept)).not_to_be_checked()

    # A tick must follow its probe when the rows are filtered and sorted.
    dashboard.button("Binds").click()
    page.get_by_label("Search by probe, sequence or target").fill(dropped["probe"])
    expect(dashboard.text(f" of {len(before)} probes")).to_be_visible()
    box("Ban", dropped).click()
    expect(dashboard.text("1 locked, 1 banned.")).to_be_visible()
    dashboard.button("Solve again").click()
    page.wait_for_url(lambda url: url != first_run)
    dashboard.wait_for_result()
    dashboard.go_to("Probes")
    expect(dashboard.text("1 locked, 1 banned.")).to_be_visible()
    expect(dashboard.button("Solve again")).to_be_disabled()

    after = [row["probe"] for row in dashboard.panel()]
    assert kept["probe"] in after
    assert dropped["probe"] not in after
    dashboard.go_to("Downloads")
    expect(page.locator("pre.command")).to_contain_text(
        f"{dropped['sequence']} > banned-probes.csv"
    )


def test_each_download(dashboard, page):
    dashboard.upload(FOLDER / "small.fasta")
    dashboard.set("Length (nt)", "20-27")  # some suppliers make nothing shorter
    dashboard.hurry()
    dashboard.start()
    panel = dashboard.panel()
    assert dashboard.panel() == panel  # a second click downloads again
    dashboard.go_to("Downloads")
    for key, export in EXPORTS.items():
        content = dashboard.download(dashboard.button(export.label))
        if export.file_name.endswith(".xlsx"):
            content = (
                pd.read_excel(io.BytesIO(content), header=None, engine="openpyxl").to_csv().encode()
            )
        marks = dict.fromkeys(("matrix", "sites"), panel[-1]["probe"])
        marks |= {"shortfalls": "achieved", "report": "input_sha256"}
        assert marks.get(key, panel[-1]["sequence"]).encode() in content, key
    command = page.locator("pre.command").inner_text()
    assert command.startswith("probeselect select small.fasta")
    assert command in dashboard.download(dashboard.button("Shell script")).decode()


def test_names_stay_text_in_every_view_and_in_the_report(dashboard, page, tmp_path):
    binds = np.eye(len(ODD_NAMES), dtype=int)
    binds[1] = binds[0]
    binds[:, 1] = 1
    matrix = tmp_path / "odd.csv"
    pd.DataFrame(binds, ODD_NAMES, ODD_NAMES).to_csv(matrix, index_label="target")
    dashboard.run_file(matrix)
    expect(page.get_by_role("heading", name="cannot be told apart at all")).to_be_visible()

    def check_heat_map():
        seen = set()
        for row in range(len(ODD_NAMES)):
            point_at(page, "Probes", 0, row)
            seen.add(hover_values(page).first.inner_text())
        assert seen == set(ODD_NAMES)

    def check_no_markup():
        expect(page.locator("img[src='x'], b:text-is('x'), mjx-container")).to_have_count(0)

    check_heat_map()
    dashboard.go_to("Probes")
    expect(cells(page, "probe")).to_have_text(list(ODD_NAMES))
    label = cells(page, "label").first.inner_text()
    page.get_by_role("checkbox", name=f"Lock {label}").click()
    expect(dashboard.button(label)).to_be_visible()
    dashboard.button("Show").first.click()
    expect(page.locator(".evidence").get_by_text("It binds")).to_contain_text("<b>x</b>")
    check_no_markup()
    dashboard.go_to("Quality")
    expect(dashboard.text("![a](x)")).to_be_visible()
    dashboard.button("Why?").first.click()
    expect(dashboard.text(re.compile('^Why ".*" falls? short'))).to_be_visible()
    for section, text in {
        "Coverage": "Coverage of each target",
        "Separation": 'No probe tells "<b>x</b>" from "![a](x)".',
    }.items():
        dashboard.button(section).click()
        expect(dashboard.text(text)).to_be_visible()
        check_no_markup()
    expect(cells(page, "target").filter(has_text=ODD_NAMES[2])).to_be_visible()

    dashboard.go_to("Downloads")
    expect(dashboard.button(EXPORTS["fasta"].label)).to_be_disabled()
    report = tmp_path / "report.html"
    report.write_bytes(dashboard.download(dashboard.button("Report (HTML)")))
    requests = []
    page.goto("about:blank")
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())
    check_heat_map()
    check_no_markup()
    expect(page.get_by_role("cell", name=ODD_NAMES[2], exact=True).first).to_be_visible()
    assert requests == [report.as_uri()]
