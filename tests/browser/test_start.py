import gzip
import re
from pathlib import Path

import openpyxl
from playwright.sync_api import expect

from probeselect.samples import FOLDER
from tests.browser.driver import MAIN_DROP, Dashboard

MARKUP_NAMES = ["<b>x</b>", "![a](x)", "<img/src=x>"]


def test_the_sample_runs_from_the_keyboard_and_in_the_dark(dashboard, page):
    dashboard.tab_to(dashboard.button("Run a sample"))
    page.keyboard.press("Enter")
    expect(dashboard.text("every target has coverage 2")).to_be_visible()
    dashboard.button("Toggle theme").click()
    page.wait_for_url("**theme=dark*")
    page.reload()
    expect(page.locator(".page.mui-dark")).to_be_visible()
    assert all(set(probe["sequence"]) <= set("ACGT") for probe in dashboard.panel())


def test_a_matrix_goes_from_upload_to_csv(dashboard, page):
    dashboard.upload(FOLDER / "table1.csv")
    expect(dashboard.text(re.compile("4 targets.*6"))).to_be_visible()
    expect(page.get_by_text("Probe chemistry").filter(visible=True)).to_have_count(0)
    expect(page.get_by_role("combobox", name="Assay")).to_be_hidden()
    dashboard.choose("Targets are in", "columns")
    expect(dashboard.text(re.compile("6 targets.*4"))).to_be_visible()
    dashboard.choose("Targets are in", "rows")
    dashboard.choose("Preset", "Minimal")
    expect(dashboard.text("If it fails, the target is missed")).to_be_visible()
    dashboard.start()
    assert len(dashboard.panel()) == 3


def test_sequences_with_every_side_file(dashboard, tmp_path):
    text = (FOLDER / "small.fasta").read_text()
    (strains := tmp_path / "strains.fasta.gz").write_bytes(gzip.compress(text.encode()))
    dashboard.upload(strains)
    expect(dashboard.text("24 sequences")).to_be_visible()
    expect(dashboard.text("Probe chemistry")).to_be_visible()
    dashboard.unfold("Classes")
    dashboard.upload(FOLDER / "small.classes.tsv", into="Classes")
    expect(dashboard.text("classes to tell apart")).to_be_visible()
    dashboard.hurry()
    dashboard.start()
    expect(dashboard.text("pair of different classes")).to_be_visible()
    required, excluded, in_host = (probe["sequence"] for probe in dashboard.panel()[:3])
    required = required[:18]

    dashboard.button("Change settings").click()
    dashboard.unfold("Background")
    for label, name, content in [
        ("Required probes", "bought.fasta", f">bought\n{required}\n"),
        ("Excluded probes", "failed.fasta", f">failed\n{excluded}\n"),
        ("Background", "host.fasta", f">host\n{'A' * 30}{in_host}{'A' * 30}\n"),
    ]:
        (tmp_path / name).write_text(content)
        dashboard.upload(tmp_path / name, into=label)
    dashboard.start()
    chosen = {probe["sequence"] for probe in dashboard.panel()}
    assert chosen & {required, excluded, in_host} == {required}
    dashboard.go_to("Downloads")
    dashboard.button("Twist oligo pool").click()
    expect(dashboard.text(re.compile("Twist takes 20 to .*“Length"))).to_be_visible()


def test_pasted_sequences_with_classes_in_their_headers(dashboard, page):
    records = (FOLDER / "small.fasta").read_text().split(">")[1:5]
    bases = ["".join(record.splitlines()[1:]) for record in records]
    dashboard.button("Paste text").click()
    page.get_by_role("textbox", name="Sequences in FASTA").fill(
        "".join(f">s{at}|{'AB'[at % 2]}\n{letters}\n" for at, letters in enumerate(bases))
    )
    dashboard.button("Use this text").click()
    expect(dashboard.text("4 sequences")).to_be_visible()
    expect(dashboard.text('Field 2 has 2 values: "A", "B"')).to_be_visible()
    dashboard.set("Class field", -1)
    expect(dashboard.text("2 classes to tell apart: A: 2 B: 2")).to_be_visible()


def test_names_in_a_workbook_stay_text(dashboard, page, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["target", "<i>p</i>", "q", "r"])
    for at, name in enumerate(MARKUP_NAMES):
        book.active.append([name, *(int(at == column) for column in range(3))])
    book.save(path := tmp_path / "&lt;u&gt; ![f](y).xlsx")
    dashboard.upload(path)
    for name in [*MARKUP_NAMES, "<i>p</i>"]:
        expect(page.get_by_text(name, exact=True)).to_be_visible()
    dashboard.start()
    expect(page.get_by_role("heading", level=1, name=path.name)).to_be_visible()
    dashboard.wait_for_result()
    expect(page.locator("img")).to_have_count(0)


def test_a_bad_file_or_value_is_a_sentence_and_the_inputs_stay(dashboard, page, tmp_path):
    dashboard.upload(FOLDER / "table1.csv")
    dashboard.button("Remove table1.csv").click()
    dashboard.button("Find the panel").click()
    expect(dashboard.text("Add your targets first")).to_be_visible()
    dashboard.set("Coverage", 101)
    expect(dashboard.text('"101" is not a whole number from 0 to 100')).to_be_visible()
    dashboard.set("Coverage", 1)
    (path := tmp_path / "signal.csv").write_text("target,p1,p2\na,1,0.82\nb,0.1,1\n")
    dashboard.upload(path)
    expect(dashboard.text(re.compile('signal.csv.*"0.82".*“Threshold”'))).to_be_visible()
    dashboard.start()
    expect(dashboard.text("Your files and settings are kept")).to_be_visible()

    page.reload()
    dashboard.button("Change settings").click()
    expect(dashboard.button("Remove signal.csv")).to_be_visible()
    expect(page.get_by_role("textbox", name="Coverage")).to_have_value("1")
    expect(dashboard.text(re.compile("0.82.*“Threshold”"))).to_be_visible()
    dashboard.set("Threshold", 0.5)
    dashboard.set("Separation", 1)
    dashboard.start()
    assert len(dashboard.panel()) == 2


def test_an_existing_panel_is_checked_and_the_matrix_is_made(dashboard, tmp_path):
    dashboard.button("Load a sample").click()
    dashboard.page.get_by_role("menuitem", name="Table 1").click()
    dashboard.choose("Task", "Check a panel")
    (panel := tmp_path / "panel.csv").write_text("probe\np1\n")
    dashboard.upload(panel, into="The panel to check")
    dashboard.start("Check the panel")
    expect(dashboard.text("Failed")).to_be_visible()
    assert b"pair" in dashboard.download(dashboard.button("Shortfalls (CSV)"))
    assert len(dashboard.download(dashboard.button("Panel matrix (CSV)")).splitlines()) == 1 + 4

    dashboard.go_to("New panel")
    dashboard.button("Remove table1.csv").click()
    dashboard.upload(FOLDER / "small.fasta")
    dashboard.choose("Task", "candidate matrix")
    dashboard.start("Make the matrix")
    matrix = gzip.decompress(dashboard.download(dashboard.button("Download the matrix")))
    assert len(matrix.splitlines()) == 1 + 24


def test_chunks_arrive_intact_and_the_server_refuses_one_too_many(page, start_server, tmp_path):
    server = start_server("--max-upload-mb", 6)
    dashboard = Dashboard(page).open(server.url)
    (large := tmp_path / "large.bin").write_bytes(bytes(9_000_000))
    page.get_by_label(MAIN_DROP, exact=True).set_input_files(large)
    expect(dashboard.text("larger than the 6 MB")).to_be_visible()
    (fitting := tmp_path / "fitting.bin").write_bytes(bytes(range(251)) * 20_000)
    dashboard.upload(fitting)
    stored = [path.read_bytes() for path in (server.data_dir / "uploads").iterdir()]
    assert stored == [fitting.read_bytes()]


def test_panel_serve_runs_the_same_page(page, start_server):
    app = Path(__file__).parents[2] / "app.py"
    server = start_server(command=["panel", "serve", app, "--address", "127.0.0.1"])
    dashboard = Dashboard(page).open(server.url + "app")
    dashboard.run_file(FOLDER / "table1.csv")
    page.reload()
    assert len(dashboard.panel()) == 4


def test_a_message_may_be_shown_before_it_is_first_drawn(dashboard, page):
    shown = page.evaluate("""async () => {
      const pane = new Bokeh.Models["panel.models.markup.HTML"]({text: "Solved", visible: false})
      const view = await Bokeh.require("core/build_views").build_view(pane, {parent: null})
      pane.visible = true
      view.render_to(document.body)
      return view.container.textContent
    }""")
    assert shown == "Solved"
