import os
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from probeselect.dashboard.server.listening import check_exposure
from probeselect.model.settings.access import AccessSettings
from probeselect.model.settings.server import ServerSettings
from tests.server.visitor import PASSWORD, Visitor

ROOT = Path(__file__).parents[2]


@pytest.fixture
def refusal(cli, accounts, monkeypatch):
    def run(*options):
        ran = cli("serve", "--no-show", "--data-dir", accounts.path.parent, *options)
        assert ran.status == 2, ran.err
        return ran.err

    monkeypatch.setattr("probeselect.dashboard.server.serving.run_server", None)
    return run


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        yield taken.getsockname()[1]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_it_starts_with_no_settings_and_ends_cleanly(tmp_path, ending):
    environment = {**os.environ, "PROBESELECT_DATA_DIR": str(tmp_path), "PROBESELECT_SHOW": "0"}
    command = [sys.executable, "-m", "probeselect", "serve", "--port", "0"]
    with psutil.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as server:
        try:
            url = next(m[0] for line in server.stderr if (m := re.search(r"http://\S+", line)))
            assert Visitor(url).page_text()
            workers = server.children(recursive=True)
            server.send_signal(ending)
            assert server.wait(60) == 0
        finally:
            if server.poll() is None:
                server.kill()
        assert not [worker for worker in workers if worker.is_running()]
        assert not re.search("Traceback|ERROR|WARNING", server.stderr.read())
    assert (tmp_path / "runs.sqlite").exists()


def test_a_busy_port_is_named_and_a_flag_beats_the_environment(refusal, busy_port, monkeypatch):
    monkeypatch.setenv("PROBESELECT_PORT", str(busy_port))
    assert f"Port {busy_port} is in use" in refusal()
    assert '"many" is not a whole number' in refusal("--port", "many")


@pytest.mark.parametrize(
    "options", [("--address", "0.0.0.0"), ("--address", "::"), ("--public-url", "https://lab/")]
)
def test_other_machines_are_not_served_without_login(refusal, options, monkeypatch):
    monkeypatch.setattr("probeselect.dashboard.server.listening.listen", None)
    assert "probeselect users add" in refusal(*options)


def test_an_unreachable_scheduler_is_named_at_the_start(refusal, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("probeselect.runs.cluster.link.CONNECT_SECONDS", 1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert f"no Dask scheduler answers at {address}" in refusal(
            "--port=0", "--scheduler", address
        )


def test_a_user_or_the_flag_lifts_that_refusal(accounts):
    check_exposure(AccessSettings(address="0.0.0.0", allow_anonymous=True), accounts)
    accounts.add("owner", PASSWORD)
    access = AccessSettings(address="0.0.0.0")
    check_exposure(access, accounts)
    assert access.exposed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--public-url lab.example.org/x", "is not an address such as"),
        ("--public-url https://lab.example.org/(.*)", "is not an address such as"),
        ("--oauth-key k", "need --oauth-provider"),
        ("--oauth-provider github", "PROBESELECT_OAUTH_SECRET"),
        ("--oauth-provider oidc --oauth-key k --oauth-secret s", '"issuer=..."'),
        ("--oauth-provider github --oauth-key k --oauth-secret s --oauth-options x", "NAME=VALUE"),
    ],
)
def test_unfit_settings_are_explained(refusal, options, message):
    assert message in refusal(*options.split())


def test_the_deployment_files_and_manual_name_real_settings():
    known = {name.upper() for name in AccessSettings.specs() | ServerSettings.specs()} | {"NAME"}
    for path in [*(ROOT / "deploy").iterdir(), ROOT / "docs/deployment.md", ROOT / "docs/runs.md"]:
        assert set(re.findall(r"PROBESELECT_(\w+)", path.read_text())) <= known | {"SHOW"}, path
