"""What a user does on the dashboard, for the browser tests."""

import csv
import io
from contextlib import suppress
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import Error, expect

PATIENCE_MS = 120_000  # a first run compiles the kernels
MAIN_DROP = "Drop sequences or a matrix here, or click to choose"
FOLDED = {
    "Length (nt)": "Probe chemistry",
    "Binding rule": "Binding",
    "Margin (°C)": "Binding",
    "Lowest call rate": "Markers",
    "Targets in one sample": "Search effort",
}


class Dashboard:
    def __init__(self, page):
        self.page = page

    def open(self, url):
        self.page.goto(url)
        expect(self.page.get_by_role("tab", name="New panel")).to_be_visible()
        return self

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def text(self, text):
        return self.page.get_by_text(text).filter(visible=True).first

    def go_to(self, tab):
        self.page.get_by_role("tab", name=tab).click()

    def unfold(self, title):
        fold = self.page.get_by_role("button", name=title).and_(
            self.page.locator("[aria-expanded]")
        )
        if fold.get_attribute("aria-expanded") == "false":
            fold.click()

    def tab_to(self, control):
        expect(control).to_be_visible()
        for _ in range(30):
            self.page.keyboard.press("Tab")
            if control.evaluate("node => node.matches(':focus')"):
                return
        raise AssertionError("the Tab key does not reach it")

    def press_in_table(self, control, key="Enter"):
        """A new table draws its controls up to three times, and a key between two is lost."""
        for _ in range(4):
            node = control.element_handle()
            node.evaluate("node => node.addEventListener('click', () => { node.pressed = true })")
            with suppress(Error):  # it has been replaced already
                node.press(key)
            if node.evaluate("node => node.pressed"):
                return
        raise AssertionError(f"the {key} key does not work it")

    def upload(self, *paths, into=MAIN_DROP):
        self.page.get_by_label(into, exact=True).set_input_files(paths)
        expect(self.button(f"Remove {Path(paths[-1]).name}")).to_be_visible()

    def set(self, label, value):
        if label in FOLDED:
            self.unfold(FOLDED[label])
        field = self.page.get_by_role("textbox", name=label, exact=True)
        field.fill(str(value))
        field.press("Tab")

    def choose(self, label, option):
        if label in FOLDED:
            self.unfold(FOLDED[label])
        self.page.get_by_role("combobox", name=label).click()
        self.page.get_by_role("menuitem", name=option).first.click()

    def hurry(self):
        """Spend little effort on a search that will not end in a proof."""
        self.unfold("Search effort")
        self.set("Effort", 0.02)

    def start(self, action="Find the panel"):
        """Click, and wait until the address names a new run."""
        before = self._run_id(self.page.url)
        self.button(action).click()
        self.page.wait_for_url(lambda url: self._run_id(url) not in (None, before))

    @staticmethod
    def _run_id(url):
        return parse_qs(urlsplit(url).query).get("run")

    def wait_for_result(self):
        expect(self.button("Run again")).to_be_visible()

    def run_sample(self):
        self.start("Run a sample")
        self.wait_for_result()

    def run_file(self, path):
        self.upload(path)
        self.start()
        self.wait_for_result()

    def download(self, control):
        """Click it, and return the bytes of the file."""
        with self.page.expect_download() as started:
            control.click()
        return Path(started.value.path()).read_bytes()

    def panel(self):
        """The rows of the downloaded CSV."""
        content = self.download(self.button("Download CSV"))
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
