import re
from urllib.parse import urljoin

import pytest
from tornado.httpclient import HTTPClientError

from tests.server.visitor import PASSWORD, Visitor


def test_both_names_of_loopback_work(serve):
    url = serve()
    assert Visitor(url).page_text()
    assert Visitor(url.replace("127.0.0.1", "localhost")).page_text()


def test_another_host_name_is_not_served(serve):
    url = serve()
    answer = Visitor(url).get(url, headers={"Host": "lab.example.org"})
    assert answer.status_code == 421
    assert "--public-url" in answer.text


@pytest.mark.parametrize("origin", ["https://example.org", "http://127.0.0.1:1", "null"])
def test_another_sites_page_cannot_open_the_websocket(serve, origin):
    with pytest.raises(HTTPClientError, match="403"):
        Visitor(serve()).page_text(origin=origin)


def test_health_needs_no_login_and_follows_the_accounts_and_the_queue(serve, accounts):
    accounts.add("owner", PASSWORD)
    url = serve()
    assert Visitor(url).get(url + "health").json() == {"status": "ok"}
    kept = accounts.path.read_bytes()
    accounts.path.write_text("not a database")
    assert Visitor(url).get(url + "health").status_code == 503
    accounts.path.write_bytes(kept)
    serve.lab.close()
    assert Visitor(url).get(url + "health").status_code == 503


def test_a_public_url_moves_every_route_under_its_path(serve, accounts):
    accounts.add("owner", PASSWORD)
    url = serve(public_url="http://lab.example.org/tools/probes/")
    visitor = Visitor(url)
    assert visitor.get(url.removesuffix("tools/probes/")).url.startswith(url + "login")
    assert visitor.log_in("owner").url == url
    assert "logout /tools/probes/logout" in visitor.page_text(origin="http://lab.example.org")
    assert {cookie.path for cookie in visitor.cookies} == {"/tools/probes/"}
    for route in "health", "favicon.ico":
        assert visitor.get(url + route, headers={"Host": "lab.example.org"}).ok


def test_no_file_of_the_data_folder_and_no_embedding_is_served(serve):
    url = serve()
    for route in "accounts.sqlite", "static/runs.sqlite", "autoload.js", "metadata", "oauth":
        assert Visitor(url).get(url + route).status_code == 404


def test_a_fault_is_logged_and_not_shown(serve, caplog):
    shown = Visitor(serve(lambda: 1 / 0)).page_text()
    assert "could not be built" in shown
    assert "ZeroDivisionError" not in shown
    assert "ZeroDivisionError" in caplog.text


def test_the_servers_own_pages_load_nothing(serve, accounts):
    accounts.add("owner", PASSWORD)
    url = serve()
    visitor = Visitor(url)
    pages = [visitor.get(url + route) for route in ("login", "missing", "logout")]
    visitor.log_in("owner")
    accounts.path.write_text("not a database")
    pages.append(visitor.get(url))
    assert [page.status_code for page in pages] == [200, 404, 200, 500]
    for page in pages:
        assert "<header>probeselect</header>" in page.text
        assert not re.search(r"//|src=|url\(|Traceback", page.text)


def test_scripts_are_compressed_for_those_who_ask_and_may_be_kept(serve):
    url = serve()
    visitor = Visitor(url)
    scripts = re.findall(r'<script[^>]* src="([^"]+)"', visitor.get(url).text)
    assert len(scripts) >= 2
    for address in (urljoin(url, script) for script in scripts):
        packed = visitor.get(address, headers={"Accept-Encoding": "gzip"})
        plain = visitor.get(address, headers={"Accept-Encoding": "identity"})
        assert packed.content == plain.content
        assert int(packed.headers["Content-Length"]) < len(plain.content) / 2
        assert "Content-Encoding" not in plain.headers
        assert "max-age" in packed.headers["Cache-Control"]
        again = visitor.get(address, headers={"If-None-Match": packed.headers["Etag"]})
        assert again.status_code == 304
    for missing in "static/js/none.js", "static/extensions/none/none.js":
        assert visitor.get(url + missing).status_code == 404
