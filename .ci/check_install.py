"""Run the main job from an installed copy, in an empty folder: shell, Python and dashboard."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from threading import Thread

from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import PATIENCE_MS, Dashboard


def check_shell_and_python(environment: Path) -> None:
    def run(program: str, *arguments: str) -> str:
        command = [environment / "bin" / program, *arguments]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()

    sample = run("python", "-c", "import probeselect; print(probeselect.sample_path('table1.csv'))")
    assert Path(sample).is_relative_to(environment), sample
    run("probeselect", "select", sample, "-o", "panel.csv", "--report", "run.json")
    run("probeselect", "verify", sample, "panel.csv")
    assert json.loads(Path("run.json").read_text())["size"] == 4
    size = (
        f"import probeselect; print(probeselect.select({sample!r}, coverage=1, separation=1).size)"
    )
    assert run("python", "-c", size) == "3"


def check_dashboard(environment: Path) -> None:
    options = ["--no-show", "--port", "0", "--data-dir", "data", "--log-level", "error"]
    command = [environment / "bin" / "probeselect", "serve", *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            url = next(found[0] for line in server.stderr if (found := re.search(r"http\S+", line)))
            Thread(target=sys.stderr.writelines, args=[server.stderr], daemon=True).start()
            expect.set_options(timeout=PATIENCE_MS)
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page()
                page.on("pageerror", lambda error: print("In the page:", error, file=sys.stderr))
                page.set_default_timeout(PATIENCE_MS)
                dashboard = Dashboard(page).open(url)
                dashboard.run_sample()
                panel = dashboard.download(dashboard.button("Download CSV"))
        finally:
            server.terminate()
    assert len(re.findall(rb"^\w+,[ACGT]+,false", panel, re.MULTILINE)) > 1, panel


if __name__ == "__main__":
    installed = Path(sys.argv[1]).resolve()
    os.environ.pop("PYTHONPATH", None)  # the installed copy must not see the checkout
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        check_shell_and_python(installed)
        check_dashboard(installed)
