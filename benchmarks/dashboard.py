"""The dashboard in Chromium: first paint, live updates, and a result with 4,000 targets.

    python benchmarks/dashboard.py [--search-seconds 15] [--paints 5] [--sequences FILE]

The targets are the 3,994 16S genes in PROBESELECT_DATA.
Times are as a user meets them, from a click until the content is on the screen.
"""

import argparse
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from measuring import data_file, print_table
from pages import LAPTOP, QUIET, measure_opening, open_page, timed
from playwright.sync_api import Page, sync_playwright
from server import serving

# What shows that each tab has been drawn.
TABS = {
    "Probes": ".probe-table .tabulator-cell",
    "Quality": "h3:text-matches('shortfalls?$|Nothing falls short')",
    "Downloads": "pre.command",
}


def update_times(page: Page) -> list[float]:
    """When the run's clock appeared, each time that it changed, and when the result replaced it."""
    clock, result = page.locator(".clock"), page.locator(".verdict")
    clock.wait_for()
    times, shown = [time.perf_counter()], clock.all_text_contents()
    while not result.count():
        page.wait_for_timeout(100)  # looking more often takes cores from the run
        if (now := clock.all_text_contents()) and now != shown:
            times.append(time.perf_counter())
            shown = now
    return [*times, time.perf_counter()]


def measure_run(page: Page, url: str, file: Path, search_seconds: float) -> None:
    open_page(page, url, "Run a sample")
    page.get_by_label("Drop sequences or a matrix here").set_input_files(file)
    preview = timed(page.get_by_text("The first 5 of").wait_for)
    page.get_by_role("button", name="Search effort").click()
    page.get_by_label("Time limit").fill(str(search_seconds))
    page.get_by_label("Time limit").press("Tab")
    page.get_by_role("button", name="Find the panel").click()
    times = update_times(page)
    gaps = [later - earlier for earlier, later in pairwise(times)]
    page.get_by_role("button", name="Download CSV").wait_for()
    print_table(
        [file.name, ""],
        [
            ["From choosing the file to its preview", f"{preview:.1f} s"],
            ["The run", f"{sum(gaps):.0f} s"],
            ["Updates a second during the run", f"{len(gaps) / sum(gaps):.1f}"],
            ["Longest wait between updates", f"{max(gaps):.2f} s"],
            ["Result", page.locator(".verdict h2").inner_text()],
        ],
    )


def measure_result(page: Page) -> None:
    page.set_default_timeout(60_000)
    received: list[int] = []
    page.on("websocket", lambda ws: ws.on("framereceived", lambda data: received.append(len(data))))
    rows = []

    def measure(view: str, action: Callable[[], object], sign: str) -> None:
        received.clear()
        seconds = timed(action) + timed(page.locator(sign).filter(visible=True).first.wait_for)
        page.wait_for_timeout(500)  # what is still on its way belongs to this view
        rows.append([view, f"{seconds:.2f}", f"{sum(received) / 1000:,.0f}"])

    measure("Verdict and heat map, from a reload", page.reload, ".heat-map canvas")
    for tab, sign in TABS.items():
        measure(tab, page.get_by_role("tab", name=tab).click, sign)
    for button in ("Download CSV", "Report (HTML)"):
        began = time.perf_counter()
        with page.expect_download() as started:
            page.get_by_role("button", name=button).click()
        size = Path(started.value.path()).stat().st_size
        rows.append([button, f"{time.perf_counter() - began:.2f}", f"{size / 1000:,.0f}"])
    print_table(["View of that result", "Seconds", "Received (kB)"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--search-seconds", type=float, default=15)
    parser.add_argument("--paints", type=int, default=5, help="0 leaves them out")
    parser.add_argument("--sequences", type=Path, help="other targets")
    options = parser.parse_args()
    genes = options.sequences or data_file("sequences", "bacteria_16S_3994.fasta.gz")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        sys.exit("Chromium is not on PATH.")
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as (url, _),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        if options.paints:
            measure_opening(browser, url, options.paints)
        page = browser.new_page(viewport=LAPTOP)
        measure_run(page, url, genes, options.search_seconds)
        measure_result(page)


if __name__ == "__main__":
    main()
