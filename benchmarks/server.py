"""A real `probeselect serve` under a lab's load: the queue and uploads.

    python benchmarks/server.py [--users 20] [--runs 40] [--uploads 3] [--upload-mb 200]

Every run has its owner's page open on it. Those pages are bare websocket clients, so that the
machine's time goes to the server and not to dozens of browsers. Uploads use
Chromium, and are left out without it. All inputs are simulated.
"""

import argparse
import asyncio
import json
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import requests
from measuring import print_table
from pages import QUIET
from tornado.httpclient import HTTPRequest
from tornado.websocket import websocket_connect

from probeselect.candidates.simulator import simulate_family
from probeselect.model.settings import Settings
from probeselect.model.settings.server import MB, ServerSettings
from probeselect.model.user_file import UserFile
from probeselect.pipeline.inputs import Inputs
from probeselect.runs.accounts import Accounts
from probeselect.runs.job import Job
from probeselect.runs.service import RunService

PASSWORD = "benchmark password"
PATIENCE, PAGE_PATIENCE_MS = 900, 180_000
BURST_SECONDS = 0.1  # messages closer than this are parts of one update
READY = {"type": "event", "name": "document_ready", "values": {"type": "map"}}


@dataclass
class Page:
    """One run, and what its owner's page received, with the times."""

    user: str
    name: str
    targets: tuple[str, ...]
    run: str
    asked: float = 0
    heard: list[tuple[float, str]] = field(default_factory=list)


@contextmanager
def serving(folder: Path) -> Iterator[tuple[str, psutil.Process]]:
    log = folder / "server.log"
    command = [sys.executable, "-m", "probeselect", "serve", "--no-show", "--port", "0"]
    with log.open("w") as output:
        server = psutil.Popen([*command, "--data-dir", folder / "data"], stderr=output)
    try:
        while not (url := re.search(r"http://\S+", log.read_text())):
            if server.poll() is not None:
                sys.exit(log.read_text())
            time.sleep(0.1)
        yield url[0], server
    finally:
        server.terminate()
        server.wait()
    if "Traceback" in log.read_text():
        sys.exit(f"The server logged a fault:\n{log.read_text()}")


def log_in(url: str, user: str) -> requests.Session:
    browser = requests.Session()
    browser.trust_env = False
    token = re.findall(r'name="_xsrf" value="([^"]+)"', browser.get(url + "login").text)[0]
    form = {"name": user, "password": PASSWORD, "_xsrf": token}
    browser.post(url + "login", form, allow_redirects=False).raise_for_status()
    return browser


def submit(lab: RunService, user: str, number: int, targets: int) -> Page:
    family, _ = simulate_family(targets, seed=number)
    names = tuple(f"r{number}-{name}" for name in family.names)
    records = zip(names, family.sequences, strict=True)
    fasta = b"".join(b">%s\n%s\n" % (name.encode(), bases) for name, bases in records)
    name = f"simulated-{number}-of-{user}."
    job = Job(Inputs((UserFile("simulated.fasta", fasta),)), Settings(), name=name)
    return Page(user, name, names, lab.for_user(user).submit(job))


async def watch(url: str, browser: requests.Session, page: Page, opened: asyncio.Event) -> Any:
    """Open the run's page as BokehJS does, and listen until the run's end is shown."""
    page.asked = time.time()
    html = await asyncio.to_thread(browser.get, url, params={"run": page.run})
    cookies = "; ".join(f"{cookie.name}={cookie.value}" for cookie in browser.cookies)
    request = HTTPRequest(url.replace("http", "ws", 1) + "ws", headers={"Cookie": cookies})
    token = re.findall(r'"token":"([^"]+)"', html.text)[0]
    socket = await websocket_connect(request, subprotocols=["bokeh", token])

    def send(kind: str, content: dict[str, Any]) -> None:
        for part in {"msgid": kind, "msgtype": kind}, {}, content:
            socket.write_message(json.dumps(part))

    while (frame := await socket.read_message()) is not None:
        if isinstance(frame, bytes):
            continue
        if re.search(r'"msgtype": ?"ACK"', frame):
            send("PULL-DOC-REQ", {})
        elif frame.startswith(('{"doc"', '{"events"')):
            page.heard.append((time.time(), frame))
            if not opened.is_set():
                event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": READY}
                send("PATCH-DOC", {"events": [event]})
                opened.set()
            if "Run again" in frame:
                break
    opened.set()
    return socket


async def watch_all(url: str, browsers: dict[str, requests.Session], pages: list[Page]) -> None:
    watching = []
    for page in pages:
        opened = asyncio.Event()
        watching.append(asyncio.create_task(watch(url, browsers[page.user], page, opened)))
        await opened.wait()
    for socket in await asyncio.gather(*watching):
        socket.close()


def measure_queue(url: str, lab: RunService, users: list[str], runs: int, targets: int) -> bool:
    browsers = {user: log_in(url, user) for user in users}
    first = submit(lab, users[0], runs, 8)  # it may have the kernels to compile
    asyncio.run(asyncio.wait_for(watch_all(url, browsers, [first]), PATIENCE))
    lab.for_user(users[0]).delete(first.run)

    began = time.time()
    pages = [submit(lab, users[number % len(users)], number, targets) for number in range(runs)]
    asyncio.run(asyncio.wait_for(watch_all(url, browsers, pages), PATIENCE))
    seconds, done, sound = time.time() - began, 0, 0
    gaps: list[float] = []
    endings: list[float] = []
    for page in pages:
        workspace = lab.for_user(page.user)
        run, times = workspace.get(page.run), [at for at, _ in page.heard]
        shown = set(re.findall(r"simulated-\d+-of-\w+\.", "".join(text for _, text in page.heard)))
        done += run.state == "done" and "Run again" in page.heard[-1][1]
        sound += (
            run.has_result
            and tuple(workspace.selection(page.run).panel.targets) == page.targets
            and shown == {page.name}
            and {r.id for r in workspace.list()} == {p.run for p in pages if p.user == page.user}
        )
        if run.started and run.finished and times[0] < run.finished:
            start = max(run.started, times[0])
            waits = np.diff([start, *(at for at in times if start < at < run.finished)])
            gaps += list(waits[waits > BURST_SECONDS])
            endings.append(times[-1] - run.finished)

    print_table(
        ["Users", "Runs, each with a page open", "Finished and shown", "Mixed up", "Seconds"],
        [[len(users), runs, done, runs - sound, f"{seconds:.0f}"]],
    )
    delays = {
        "All page updates (target: 95% under 1 s)": gaps + endings,
        "From one update of a running page to the next": gaps,
        "From the end of a run to its result on the page": endings,
        "Opening a page under this load": [page.heard[0][0] - page.asked for page in pages],
    }
    print_table(
        ["Delay", "Count", "Median (s)", "95th percentile (s)", "Longest (s)"],
        [
            [name, len(found), *(f"{s:.2f}" for s in np.percentile(found, [50, 95, 100]))]
            for name, found in delays.items()
            if found
        ],
    )
    return done == sound == runs


def measure_uploads(page: Any, server: psutil.Process, file: Path, count: int) -> None:
    def memory() -> str:
        return f"{server.memory_info().rss / MB:.0f}"

    before, highest = memory(), 0
    arrived, previewed = [], []
    remove = page.get_by_role("button", name=f"Remove {file.name}")
    for _ in range(count):
        began = time.perf_counter()
        page.get_by_label("Drop sequences or a matrix here").set_input_files(file)
        for sign, times in (remove, arrived), (page.get_by_text("The first 5 of"), previewed):
            while not sign.is_visible():
                if time.perf_counter() - began > PAGE_PATIENCE_MS / 1000:
                    sys.exit("The upload did not reach its preview.")
                highest = max(highest, int(memory()))
                page.wait_for_timeout(50)
            times.append(time.perf_counter() - began)
        remove.click()
        remove.wait_for(state="detached")
    page.wait_for_timeout(1000)
    uploads = f"{count} of {file.stat().st_size / MB:.0f} MB"
    seconds = [f"{np.median(times):.1f}" for times in (arrived, previewed)]
    header = ["Uploads", "Arrived (s)", "Previewed (s)", "Server before (MB)", "Highest (MB)"]
    print_table([*header, "After (MB)"], [[uploads, *seconds, before, highest, memory()]])


def measure_in_chromium(
    url: str, server: psutil.Process, user: str, folder: Path, options: argparse.Namespace
) -> None:
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        print("Chromium is not on PATH, so uploads are not measured.\n")
        return
    from playwright.sync_api import sync_playwright

    cookies = [{"name": c.name, "value": c.value, "url": url} for c in log_in(url, user).cookies]
    family, _ = simulate_family(100, 10_000)  # 1 MB, which is repeated under new names
    records = enumerate(list(family.sequences) * max(1, round(options.upload_mb)))
    file = folder / "simulated.fasta"
    file.write_bytes(b"".join(b">s%d\n%s\n" % record for record in records))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        context = browser.new_context()
        context.add_cookies(cookies)
        page = context.new_page()
        page.set_default_timeout(PAGE_PATIENCE_MS)
        page.goto(url)
        page.get_by_role("button", name="Run a sample").wait_for()
        measure_uploads(page, server, file, options.uploads)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--users", type=int, default=20)
    parser.add_argument("--runs", type=int, default=40, help="0 leaves out the queue")
    parser.add_argument("--targets", type=int, default=24, help="sequences in each run")
    parser.add_argument("--uploads", type=int, default=3, help="0 leaves out the uploads")
    parser.add_argument("--upload-mb", type=float, default=200)
    options = parser.parse_args()
    users, sound = [f"user{number}" for number in range(options.users)], True
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for user in users:
            Accounts(folder / "data").add(user, PASSWORD)
        with serving(folder) as (url, server):
            if options.uploads:
                measure_in_chromium(url, server, users[0], folder, options)
            if options.runs:
                with closing(RunService(ServerSettings(data_dir=folder / "data"))) as lab:
                    sound = measure_queue(url, lab, users, options.runs, options.targets)
    sys.exit(0 if sound else "Runs were lost or mixed up.")


if __name__ == "__main__":
    main()
