import html
import re
import threading
from functools import partial
from urllib.parse import urljoin

import pytest

from probeselect.dashboard.server.oauth import oauth_handler
from probeselect.model.errors import InputError
from probeselect.model.settings.access import OAUTH_PROVIDERS, AccessSettings
from tests.server.provider import CLIENT, Provider
from tests.server.visitor import PASSWORD, Visitor


@pytest.fixture
def provider():
    with Provider() as provider:
        threading.Thread(target=provider.serve_forever, args=[0.02]).start()
        provider.claims = {"email": "Owner@example.org", "email_verified": True}
        yield provider
        provider.shutdown()


@pytest.fixture
def serve_oidc(serve, provider):
    return partial(serve, oauth_provider="oidc", oauth_options=f"issuer={provider.url}", **CLIENT)


def sign_on(url, at=""):
    visitor = Visitor(url)
    link = re.search(r'class="button" href="([^"]+)"', visitor.get(url + at).text)[1]
    return visitor, visitor.get(urljoin(url, html.unescape(link)))


@pytest.mark.parametrize("id_token", [True, False])
def test_an_added_user_logs_in_until_removed(serve_oidc, provider, accounts, id_token):
    provider.gives_id_token = id_token
    accounts.add("owner@example.org", None)
    url = serve_oidc()
    visitor, answer = sign_on(url, "?run=abc")
    assert answer.url == url + "?run=abc"
    assert "user owner@example.org logout /logout" in visitor.page_text()
    assert all(cookie.name.startswith("probeselect-") for cookie in visitor.cookies)
    accounts.remove("owner@example.org")
    assert not visitor.is_let_in()


def test_a_pattern_admits_while_it_is_set_and_removal_overrides_it(serve_oidc, accounts):
    url = serve_oidc(oauth_allow="*@other.example.org, *@EXAMPLE.org")
    visitor, _ = sign_on(url)
    assert visitor.is_let_in()
    visitor.url = serve_oidc()
    assert not visitor.is_let_in()
    accounts.remove("owner@example.org")
    assert sign_on(url)[1].status_code == 403


@pytest.mark.parametrize(
    ("claims", "reason"),
    [
        ({"email": "stranger@example.com"}, "has no account here"),
        ({"email": "stranger@example.org.example.com"}, "has no account here"),
        ({"email": "<b>x</b>@example.org"}, "has no account here"),
        ({"email": "colleague@example.org"}, "has no account here"),  # who has a password
        ({"email": "owner@example.org", "email_verified": False}, "has not verified"),
        ({"sub": "no address"}, "did not confirm"),
        (None, "access_denied"),
    ],
)
def test_others_are_told_why_not(serve_oidc, provider, accounts, claims, reason):
    accounts.add("colleague@example.org", PASSWORD)
    provider.claims = claims
    visitor, answer = sign_on(serve_oidc(oauth_allow="*@example.org"))
    assert reason in answer.text
    assert "<b>" not in answer.text
    assert not visitor.is_let_in()


def test_passwords_work_beside_the_provider(serve_oidc, accounts):
    url = serve_oidc()
    assert "<form" not in Visitor(url).get(url).text
    accounts.add("colleague", PASSWORD)
    assert Visitor(url).log_in("colleague").url == url


def test_a_login_begun_in_another_browser_is_refused(serve_oidc):
    url = serve_oidc(oauth_allow="*")
    at_provider = Visitor(url).get(url + "oauth", allow_redirects=False).headers["Location"]
    other = Visitor(url)
    assert "did not start here" in other.get(at_provider).text
    assert not other.is_let_in()


def test_a_wrong_client_secret_lets_nobody_in(serve_oidc, caplog):
    visitor, answer = sign_on(serve_oidc(oauth_allow="*", oauth_secret="mistyped"))
    assert answer.status_code == 502
    assert "invalid_grant" in caplog.text
    assert not visitor.is_let_in()


def test_endpoints_and_the_naming_claim_can_be_given(serve_oidc, provider):
    provider.claims = {"nickname": "owner"}
    options = f"AUTHORIZE_URL={provider.url}/authorization TOKEN_URL={provider.url}/token"
    url = serve_oidc(
        oauth_provider="generic", oauth_options=f"{options} USER_KEY=nickname", oauth_allow="owner"
    )
    assert "user owner " in sign_on(url)[0].page_text()


def test_a_wrong_issuer_is_an_error_at_the_start(serve_oidc, provider):
    with pytest.raises(InputError, match=r"gave no OpenID configuration.*404"):
        serve_oidc(oauth_options=f"issuer={provider.url}/wrong")


@pytest.mark.parametrize("name", [name for name in OAUTH_PROVIDERS if name != "oidc"])
def test_each_listed_provider_knows_its_endpoints_from_the_options_that_it_needs(name):
    options = " ".join(f"{option}=given" for option in OAUTH_PROVIDERS[name])
    handler = oauth_handler(AccessSettings(oauth_provider=name, oauth_options=options, **CLIENT))
    unbound = object.__new__(handler)
    for url in unbound._OAUTH_AUTHORIZE_URL, unbound._OAUTH_ACCESS_TOKEN_URL:
        assert "given" in url if options else url.startswith("https://")
