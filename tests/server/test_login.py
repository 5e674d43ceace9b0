import asyncio
import logging
import time

import pytest
from bokeh.util.token import get_token_payload
from tornado.httpclient import HTTPClientError

from probeselect.dashboard.server import throttle
from tests.server.visitor import PASSWORD, Visitor, pull_document, read_content


@pytest.fixture
def url(serve, accounts):
    accounts.add("owner", PASSWORD)
    accounts.add("colleague", PASSWORD)
    return serve()


def logged_in(url, name="owner"):
    visitor = Visitor(url)
    assert visitor.log_in(name).url == url
    return visitor


def test_without_users_there_is_no_login(serve):
    assert "user (local) logout None" in Visitor(serve()).page_text()


def test_each_user_gets_their_own_workspace(url):
    assert "user owner logout /logout" in logged_in(url, " Owner").page_text()
    assert "user colleague " in logged_in(url, "colleague").page_text()


def test_a_wrong_password_and_an_unknown_name_read_alike(url, caplog):
    for name, password in ("owner", "wrong"), ("<b>nobody</b>", PASSWORD), ("(local)", ""):
        visitor = Visitor(url)
        answer = visitor.log_in(name, password)
        assert answer.status_code == 403
        assert "Wrong user name or password" in answer.text
        assert "<b>" not in answer.text
        assert not visitor.is_let_in()
    assert "user='owner' login failed address=127.0.0.1" in caplog.text
    assert "nobody" not in caplog.text


def test_a_password_is_taken_as_typed(serve, accounts):
    accounts.add("owner", " caf\u00e9\tau lait ")
    visitor = Visitor(serve())
    assert visitor.log_in("owner", "caf\u00e9 au lait").status_code == 403
    assert visitor.log_in("owner", " cafe\u0301\tau lait ").status_code == 200


def test_a_login_posted_from_elsewhere_is_refused(url):
    visitor = Visitor(url)
    assert visitor.post(url + "login", {"name": "owner", "password": PASSWORD}).status_code == 403
    assert not visitor.is_let_in()


@pytest.mark.parametrize(
    ("start", "end"),
    [("?run=abc", "/?run=abc"), ("login?next=//localhost/x", "/"), ("login?next=/?a%0Ab", "/")],
)
def test_login_leads_back_to_the_dashboard_only(url, start, end):
    answer = Visitor(url).log_in("owner", at=start, allow_redirects=False)
    assert answer.headers["Location"] == end


def test_guessing_is_throttled_until_a_new_password(url, accounts):
    for _ in range(throttle.PER_PAIR):
        assert Visitor(url).log_in("owner", "wrong").status_code == 403
    blocked = Visitor(url).log_in("OWNER", headers={"X-Real-IP": "127.0.0.9"})
    assert blocked.status_code == 429
    assert "Try again in 15 minutes" in blocked.text
    logged_in(url, "colleague")
    accounts.set_password("owner", PASSWORD)
    logged_in(url)


def test_a_login_outlasts_a_restart_but_not_its_term(url, serve):
    visitor = logged_in(url)
    visitor.url = serve(login_days=0.001)
    assert visitor.is_let_in()
    later = time.time() + 100
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(time, "time", lambda: later)
        assert not visitor.is_let_in()


def test_the_cookie_is_signed_and_kept_from_scripts(url):
    visitor = Visitor(url)
    header = visitor.log_in("owner", allow_redirects=False).headers["Set-Cookie"]
    assert "HttpOnly" in header
    assert "SameSite=Lax" in header
    assert not get_token_payload(visitor.session_token())["cookies"]
    for cookie in visitor.cookies:
        cookie.value = cookie.value[:-5] + "0000" + cookie.value[-1]
    assert not visitor.is_let_in()


def test_logout_ends_that_login_alone_even_for_a_copy_of_the_cookie(url):
    visitor, copy, elsewhere = logged_in(url), Visitor(url), logged_in(url)
    copy.cookies.update(visitor.cookies)
    visitor.get(url + "logout", headers={"Sec-Fetch-Site": "cross-site"})
    assert copy.is_let_in()
    assert "Logged out" in visitor.get(url + "logout").text
    assert [v.is_let_in() for v in (visitor, copy, elsewhere)] == [False, False, True]


def assert_open_page_ends(visitor, change):
    async def watch():
        socket = await visitor.connect(visitor.session_token())
        assert await pull_document(socket)
        change()
        heard = []
        while content := await read_content(socket):
            heard.append(content)
        assert socket.close_code == 1008
        assert '"reload"' in "".join(heard)

    asyncio.run(watch())
    assert not visitor.is_let_in()


@pytest.mark.parametrize(
    "change",
    [
        lambda accounts: accounts.remove("owner"),
        lambda accounts: accounts.set_password("owner", PASSWORD),
        lambda accounts: (accounts.remove("owner"), accounts.add("owner", PASSWORD)),
        lambda accounts: [accounts.remove(user.name) for user in accounts.users()],
        lambda accounts: accounts.path.unlink(),
    ],
    ids=["removed", "new password", "name reused", "all removed", "file lost"],
)
def test_access_ends_on_open_pages_too(url, accounts, change):
    assert_open_page_ends(logged_in(url), lambda: change(accounts))


def test_the_first_user_locks_a_running_server(serve, accounts):
    assert_open_page_ends(Visitor(serve()), lambda: accounts.add("owner", PASSWORD))


def test_a_page_session_is_of_no_use_to_anyone_else(url):
    token = logged_in(url).session_token()
    colleague = logged_in(url, "colleague")
    assert colleague.page_text(token) is None
    assert colleague.get(url, params={"bokeh-token": token}).status_code == 403
    with pytest.raises(HTTPClientError, match="403"):
        Visitor(url).page_text(token)


def test_the_log_holds_no_password(url, caplog):
    caplog.set_level(logging.DEBUG)
    logged_in(url)
    assert "user='owner' logged in" in caplog.text
    assert "horse" not in caplog.text
