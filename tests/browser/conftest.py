"""A real `probeselect serve` process, and Chromium pages that must stay quiet and at home."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import PATIENCE_MS, Dashboard

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


class Server(NamedTuple):
    url: str
    data_dir: Path
    log: Path
    process: subprocess.Popen


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running(command, port, data_dir):
    log = data_dir.with_name(f"server-{port}.log")
    environment = {**os.environ, "PROBESELECT_DATA_DIR": str(data_dir)}
    with log.open("w") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", *map(str, command), "--port", str(port)],
            stdout=output,
            stderr=subprocess.STDOUT,
            env=environment,
        )
    try:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not _listening(port):
            assert process.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield Server(f"http://localhost:{port}/", data_dir, log, process)
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def serve_command(data_dir, *options):
    return ["probeselect", "serve", "--no-show", "--data-dir", data_dir, *options]


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """Shared by all tests, so its history holds their runs too."""
    data_dir = tmp_path_factory.mktemp("server") / "data"
    with running(serve_command(data_dir), free_port(), data_dir) as started:
        yield started


@pytest.fixture
def start_server(browser, tmp_path):
    """Start a server of the test's own, with more options or with another `python -m` command."""
    with ExitStack() as servers:

        def start(*options, command=None, data_dir=tmp_path / "data"):
            command = command or serve_command(data_dir, *options)
            return servers.enter_context(running(command, free_port(), data_dir))

        yield start


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    """Fails the test on a console error or a request beyond loopback. See `page.problems`."""
    context = browser.new_context(
        viewport={"width": 1280, "height": 900}, ignore_https_errors=True, reduced_motion="reduce"
    )
    context.set_default_timeout(PATIENCE_MS)
    page = context.new_page()
    page.problems = problems = []

    def check_request(request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https", "ws", "wss") and address.hostname not in (
            "localhost",
            "127.0.0.1",
        ):
            problems.append(f"request to {request.url}")

    def check_message(message):
        if message.type == "error":
            problems.append(f"console: {message.text} ({message.location['url']})")

    page.on("request", check_request)
    page.on("websocket", check_request)
    page.on("console", check_message)
    page.on("pageerror", lambda error: problems.append(f"uncaught: {error}"))
    yield page
    found = list(problems)
    context.close()
    assert not found


@pytest.fixture
def visitor(page, server):
    """Of the shared server, where a traceback in the log fails the test."""
    logged = server.log.stat().st_size
    yield Dashboard(page)
    assert "Traceback" not in (log := server.log.read_bytes()[logged:].decode()), log


@pytest.fixture
def dashboard(visitor, server):
    """The start page, open."""
    return visitor.open(server.url)


@pytest.fixture(scope="session")
def sample_address():
    return []


@pytest.fixture
def sample_result(visitor, server, sample_address):
    """The result of the sample, open. It is run once, by the first test that needs it."""
    if sample_address:
        visitor.open(*sample_address).wait_for_result()
    else:
        visitor.open(server.url).run_sample()
        sample_address.append(visitor.page.url)
    return visitor
