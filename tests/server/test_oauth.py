import html
import re
import threading
from functools import partial
from urllib.parse import urljoin

import pytest
from joserfc import jwk

from probeselect.dashboard.server.providers import provider_for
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


@pytest.mark.parametrize(
    ("claim", "value"),
    [
        ("iss", "http://127.0.0.1:1"),
        ("aud", "another client"),
        ("aud", None),
        ("exp", 1_000_000),
        ("exp", None),
        ("nonce", "of another login"),
    ],
)
def test_an_id_token_that_is_not_for_this_login_is_refused(
    serve_oidc, provider, caplog, claim, value
):
    provider.in_token = {claim: value}
    visitor, answer = sign_on(serve_oidc(oauth_allow="*"))
    assert answer.status_code == 502
    assert re.search(f"did not confirm a login: .*{claim}", caplog.text)
    assert not visitor.is_let_in()


@pytest.mark.parametrize(
    ("signature", "holds"),
    [
        (("ES256", jwk.ECKey.generate_key("P-256")), False),
        (("HS256", jwk.OctKey.generate_key(256)), False),
        (("HS256", jwk.OctKey.import_key(CLIENT["oauth_secret"])), True),
    ],
)
def test_an_id_token_must_bear_the_providers_signature(serve_oidc, provider, signature, holds):
    provider.signature = signature
    assert sign_on(serve_oidc(oauth_allow="*"))[0].is_let_in() == holds


@pytest.mark.parametrize("scope", ["", "scope=read_user"])
def test_gitlab_names_a_user_with_either_kind_of_scope(serve_oidc, provider, scope):
    provider.claims, provider.in_token = {"nickname": "owner"}, {"nickname": None}
    options = f"url={provider.url} {scope}"
    url = serve_oidc(oauth_provider="gitlab", oauth_options=options, oauth_allow="owner")
    assert "user owner " in sign_on(url)[0].page_text()


def test_other_options_are_passed_on_to_the_provider(serve_oidc, provider):
    options = f"url={provider.url} prompt=login"
    url = serve_oidc(oauth_provider="okta", oauth_options=options, oauth_allow="*")
    assert sign_on(url)[0].is_let_in()
    assert provider.asked["prompt"] == "login"
    assert "url" not in provider.asked


@pytest.mark.parametrize("name", OAUTH_PROVIDERS)
def test_each_listed_provider_knows_its_address_from_the_options_that_it_needs(name):
    options = " ".join(f"{option}=given" for option in OAUTH_PROVIDERS[name])
    found = provider_for(AccessSettings(oauth_provider=name, oauth_options=options, **CLIENT))
    address = found.issuer or found.endpoints["token_endpoint"]
    assert "given" in address if options else address.startswith("https://")
