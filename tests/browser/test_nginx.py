"""The site file in deploy/, run by a real nginx with a self-signed certificate."""

import csv
import gzip
import io
import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from probeselect.samples import FOLDER
from tests.browser.conftest import free_port
from tests.browser.logins import add_users, log_in, log_out

DEPLOY = Path(__file__).parents[2] / "deploy"
MAIN = """
daemon off;
master_process off;
pid nginx.pid;
events {}
http {
    access_log access.log;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    include site.conf;
}
"""


@pytest.fixture
def nginx():
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not (program and shutil.which("openssl")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx or openssl is not installed")
    return program


@contextmanager
def proxy(nginx, folder, tls_port, server_port):
    """Only the site's addresses and certificate paths are changed."""
    site = (DEPLOY / "nginx.conf").read_text()
    for shipped, local in {
        "listen 80": f"listen 127.0.0.1:{free_port()}",
        "listen 443": f"listen 127.0.0.1:{tls_port}",
        "lab.example.org": "localhost",
        "127.0.0.1:5006": f"127.0.0.1:{server_port}",
        "/etc/ssl/certs/": "",
        "/etc/ssl/private/": "",
    }.items():
        assert shipped in site
        site = site.replace(shipped, local)
    folder.mkdir()
    (folder / "site.conf").write_text(site)
    (folder / "nginx.conf").write_text(MAIN)
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost"
    files = "-keyout probeselect.key -out probeselect.pem"
    subprocess.run(f"{certify} {files}".split(), cwd=folder, check=True, capture_output=True)
    with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            while not accepts(tls_port):
                assert process.poll() is None
                time.sleep(0.05)
            yield
        finally:
            process.terminate()


def accepts(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def test_login_upload_progress_and_download(nginx, start_server, page, tmp_path, cli):
    add_users(tmp_path / "data", "owner")
    tls_port = free_port()
    shipped = re.search(r"PUBLIC_URL=(\S+)", (DEPLOY / "probeselect.env").read_text())[1]
    url = shipped.replace("lab.example.org", f"localhost:{tls_port}")
    server = start_server("--public-url", url)
    # Blank lines take the file past nginx's limit on a request, and past one chunk.
    strains = tmp_path / "strains.fasta"
    records = gzip.decompress((FOLDER / "large.fasta.gz").read_bytes()).split(b">")[:33]
    strains.write_bytes(b">".join(records) + (b" " * 999 + b"\n") * 3000)
    asked, heard = [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("websocket", lambda opened: opened.on("framereceived", heard.append))

    with proxy(nginx, tmp_path / "nginx", tls_port, urlsplit(server.url).port):
        assert page.request.get(url + "health").json() == {"status": "ok"}
        user = log_in(page, url.rstrip("/"), "owner")
        assert all(cookie["secure"] and cookie["httpOnly"] for cookie in page.context.cookies())
        user.upload(strains)
        user.start()
        user.wait_for_result()
        assert any("Running" in str(frame) for frame in heard)
        page.reload()
        panel = user.download(user.button("Download CSV"))
        user.unfold("Progress")
        expect(user.text("First, probes are added")).to_be_visible()
        run = re.search(r"run=(\w+)", page.url)[1]
        log_out(page)

    assert not [u for u in asked if u.startswith("http") and not u.startswith(url.rstrip("/"))]
    assert list(csv.DictReader(io.StringIO(panel.decode("utf-8-sig"))))
    (tmp_path / "panel.csv").write_bytes(panel)
    assert cli("verify", strains, tmp_path / "panel.csv").status == 0
    log = server.log.read_text()
    assert f"user='owner' run={run} started" in log
    assert "Traceback" not in log
