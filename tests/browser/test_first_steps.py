"""From an empty page to a download, by the page's own suggestions."""

import re

import pytest
from playwright.sync_api import expect

from probeselect.samples import FOLDER
from tests.browser.accessibility import serious_faults
from tests.browser.driver import MAIN_DROP

STRAINS = ["".join(r.splitlines()[1:]) for r in (FOLDER / "small.fasta").read_text().split(">")[1:]]
ISOLATES = ["isolate-a", "isolat-é", "isolate-" + "c" * 110]


@pytest.fixture
def typed_strains(tmp_path):
    path = tmp_path / "typed.fasta"
    records = (f">s{at}|virus|{'ABC'[at // 4]}\n{bases}\n" for at, bases in enumerate(STRAINS[::2]))
    path.write_text("".join(records))
    return path


@pytest.fixture
def assemblies(tmp_path):
    """Simulated drafts as an assembler leaves them: a folder for each, with a log."""
    for name, bases in zip(ISOLATES, STRAINS[::8], strict=True):
        (folder := tmp_path / "assemblies" / name).mkdir(parents=True)
        contigs = (f">contig_{n}\n{bases[200 * n : 200 * n + 200]}\n" for n in range(3))
        (folder / "contigs.fasta").write_text("".join(contigs))
        (folder / "run.log").write_text("finished\n")
    return tmp_path / "assemblies"


def test_words_come_before_any_script_and_tables_wait_until_needed(visitor, server, page):
    html = page.request.get(server.url).text()
    assert html.index("The fewest probes") < re.search("<script[^>]* src=", html).start()
    visitor.open(server.url)
    expect(page.get_by_role("heading", level=1)).to_have_count(1)
    assert page.evaluate("typeof Tabulator") == "undefined"
    visitor.go_to("History")
    page.wait_for_function("typeof Tabulator === 'function'")


def test_sequences_get_their_classes_from_the_keyboard(dashboard, page, typed_strains):
    with page.expect_file_chooser() as chooser:
        dashboard.tab_to(page.get_by_role("button", name=MAIN_DROP))
        page.keyboard.press("Enter")
    chooser.value.set_files(typed_strains)
    expect(dashboard.text('Field 3 has 3 values: "A", "B", "C"')).to_be_visible()
    dashboard.tab_to(dashboard.button("Use field 3 as classes"))
    page.keyboard.press("Enter")
    expect(dashboard.text("3 classes to tell apart")).to_be_visible()
    dashboard.tab_to(dashboard.button("Find the panel"))
    page.keyboard.press("Enter")
    expect(dashboard.text("pair of different classes")).to_be_visible()
    assert all(set(probe["sequence"]) <= set("ACGT") for probe in dashboard.panel())


@pytest.mark.parametrize("way", ["chosen", "dropped"])
def test_a_folder_of_assemblies_gives_a_target_for_each(dashboard, page, assemblies, way):
    if way == "chosen":
        page.get_by_label("Folder of targets").set_input_files(assemblies)
    else:
        zone = page.get_by_role("button", name=MAIN_DROP)
        zone.click(trial=True)
        box, chromium = zone.bounding_box(), page.context.new_cdp_session(page)
        data = {"items": [], "files": [str(assemblies)], "dragOperationsMask": 1}
        for step in "dragEnter", "dragOver", "drop":
            event = {"type": step, "x": box["x"] + 20, "y": box["y"] + 20, "data": data}
            chromium.send("Input.dispatchDragEvent", event)
    expect(dashboard.text(re.compile("left out 3 files.*run.log"))).to_be_visible()
    dashboard.button("Make one target of each file").click()
    for name in ISOLATES:
        expect(page.get_by_role("cell", name=name, exact=True)).to_be_visible()
    if way == "dropped":
        dashboard.start()
        assert len(dashboard.panel()) >= 2


def test_a_genotype_table_gives_as_many_markers_as_asked_for(dashboard, page):
    dashboard.upload(FOLDER / "varieties.csv")
    dashboard.button("Read as genotypes").click()
    expect(dashboard.text("60 targets in rows, 150 markers")).to_be_visible()
    expect(dashboard.button("Read as genotypes")).to_be_hidden()
    dashboard.set("Most probes", 5)
    dashboard.hurry()
    dashboard.start()
    assert len(dashboard.panel()) == 5


def test_side_files_can_be_dropped_with_the_targets(dashboard, page, tmp_path):
    (host := tmp_path / "host.fasta").write_text(f">host\n{'ACGGT' * 20}\n")
    dashboard.upload(FOLDER / "small.fasta", FOLDER / "small.classes.tsv", host)
    page.get_by_label("Use of host.fasta").select_option("Background")
    expect(page.get_by_label("Use of host.fasta")).to_have_count(0)
    dashboard.button("Use the table as classes").click()
    expect(dashboard.text("classes to tell apart")).to_be_visible()
    expect(dashboard.text("24 sequences")).to_be_visible()
    expect(dashboard.text("Background: host.fasta is 1 file")).to_be_visible()


@pytest.mark.parametrize("query", ["", "?theme=dark"])
def test_the_form_fits_1024_px_with_no_serious_fault(visitor, server, page, typed_strains, query):
    page.set_viewport_size({"width": 1024, "height": 768})
    visitor.open(server.url + query)
    expect(page.locator("#opening")).to_have_count(0)
    assert not (faults := serious_faults(page)), "\n".join(faults)
    visitor.upload(typed_strains)
    expect(visitor.button("Use field 3 as classes")).to_be_visible()
    expect(visitor.button("Find the panel")).to_be_in_viewport(ratio=1)
    for title in "Classes", "How the files", "Probe chemistry", "Binding", "Search effort":
        visitor.unfold(title)
    visitor.set("Seed", "none")
    expect(visitor.text('"none" is not')).to_be_visible()
    assert page.locator(".main-scroll").evaluate("node => node.scrollWidth <= node.clientWidth")
    assert not (faults := serious_faults(page)), "\n".join(faults)
