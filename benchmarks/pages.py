"""What the benchmarks that use a browser share."""

from __future__ import annotations

import socket
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING

from measuring import print_table

if TYPE_CHECKING:
    from playwright.sync_api import Browser, BrowserContext, Page, ViewportSize

PATIENCE_MS = 1_800_000
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
LAPTOP: ViewportSize = {"width": 1366, "height": 768}
_FIRST = "The server's first visitor (once)"
_EMPTY_PAGE = "import panel as pn\npn.pane.Str('empty').servable()\n"
# Timed in the page, since Playwright's own waiting looks only every so often.
_WATCH = """(selector) => { window.opened = new Promise((resolve, reject) => {
  setTimeout(() => reject("the page did not open"), 30000)
  const within = (root) => root.querySelector(selector) ?? [...root.querySelectorAll("*")]
    .reduce((found, node) => found ?? (node.shadowRoot && within(node.shadowRoot)), null)
  const timer = setInterval(() => {
    const uncovered = document.body && !document.getElementById("opening")
    if (uncovered && within(document)?.checkVisibility({visibilityProperty: true})) {
      clearInterval(timer)
      const [words] = performance.getEntriesByName("first-contentful-paint")
      resolve([words?.startTime ?? performance.now(), performance.now()])
    }
  }, 10)
})}"""


def timed(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def open_page(page: Page, url: str, button: str) -> None:
    """Until the page can be used: the button is there and takes clicks."""
    page.set_default_timeout(PATIENCE_MS)
    page.goto(url, wait_until="commit")
    page.get_by_role("button", name=button).click(trial=True)


@contextmanager
def empty_panel_page() -> Iterator[str]:
    """The address of a `panel serve` whose page has one word."""
    with tempfile.TemporaryDirectory() as folder, socket.socket() as probe:
        (script := Path(folder) / "empty.py").write_text(_EMPTY_PAGE)
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        options = ["--address", "127.0.0.1", "--port", str(port)]
        command = [sys.executable, "-m", "panel", "serve", script, *options]
        server = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            while server.poll() is None:
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield f"http://localhost:{port}/empty"
        finally:
            server.terminate()
            server.wait()


def opening_times(context: BrowserContext, url: str, selector: str) -> list[float]:
    """The seconds until a new tab shows any words, and until that element is in view."""
    with closing(context.new_page()) as page:
        page.add_init_script(f"({_WATCH})({selector!r})")
        page.goto(url, wait_until="commit")
        return [milliseconds / 1000 for milliseconds in page.evaluate("window.opened")]


def measure_opening(browser: Browser, url: str, repeats: int) -> None:
    """Time the start page of a server that nobody has visited, in turns with an empty page."""
    times = defaultdict(list)
    with empty_panel_page() as empty:
        for turn in range(repeats + 1):
            for address, selector in (empty, "pre"), (url, "button.zone"):
                with closing(browser.new_context(viewport=LAPTOP)) as context:
                    for visit in ("Empty browser cache", "Second visit") if turn else (_FIRST,):
                        times[visit, address].append(opening_times(context, address, selector))
    rows = []
    for visit in _FIRST, "Empty browser cache", "Second visit":
        words, usable = map(median, zip(*times[visit, url], strict=True))
        plain = median(shown for _, shown in times[visit, empty])
        rows.append([visit, *(f"{s:.2f}" for s in (plain, words, usable)), f"{usable / plain:.1f}"])
    header = ["Empty Panel page (s)", "First words (s)", "Upload usable (s)", "Ratio (target: 2.5)"]
    print_table([f"Start page, median of {repeats}", *header], rows)
