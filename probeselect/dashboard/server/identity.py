"""Asking a provider who a visitor is, through Authlib. Every call may wait on the network."""

import json
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import quote

import requests
from authlib.integrations.requests_client import OAuth2Session, OAuthError
from authlib.oidc.core import CodeIDToken
from joserfc import jwk, jws, jwt

from probeselect.dashboard.server.providers import Provider
from probeselect.model.errors import InputError
from probeselect.model.options import option

WAIT_SECONDS, CLOCK_LEEWAY = 15, 120
_SIGNATURES = [f"{kind}{bits}" for kind in ("RS", "PS", "ES", "HS") for bits in (256, 384, 512)]
_POST, _BASIC = "client_secret_post", "client_secret_basic"


class Attempt(NamedTuple):
    """The secrets that tie a provider's answer to the browser that asked."""

    state: str
    nonce: str
    verifier: str


class Identity(NamedTuple):
    name: str
    verified: bool  # false for an address that the provider has not checked


class Client:
    """This server, as it is registered at the provider."""

    def __init__(self, provider: Provider, key: str, secret: str) -> None:
        self._provider, self._key, self._secret = provider, key, secret

    @cached_property
    def configuration(self) -> dict[str, Any]:
        if self._provider.issuer is None:
            return self._provider.endpoints
        url = self._provider.issuer.rstrip("/") + "/.well-known/openid-configuration"
        try:
            found = _fetched(url) | self._provider.endpoints
            if lacking := {"issuer", "authorization_endpoint", "token_endpoint"} - found.keys():
                raise ValueError(f"it lacks {min(lacking)}")
        except (requests.RequestException, ValueError, TypeError) as error:
            raise InputError(
                f"{url} gave no OpenID configuration ({error}). Check {option('oauth_options')}."
            ) from None
        return found

    def login_url(self, back_to: str, attempt: Attempt) -> str:
        scopes = self._provider.scopes
        extra = self._provider.extra | ({"nonce": attempt.nonce} if "openid" in scopes else {})
        with OAuth2Session(
            self._key, scope=" ".join(scopes) or None, redirect_uri=back_to,
            code_challenge_method="S256",
        ) as session:  # fmt: skip
            url = self.configuration["authorization_endpoint"]
            return session.create_authorization_url(url, attempt.state, attempt.verifier, **extra)[
                0
            ]

    def identify(self, back_to: str, attempt: Attempt, code: str) -> Identity:
        """Raises if the provider does not confirm the login, or its ID token does not hold."""
        token, key = self._token(back_to, attempt, code), self._provider.name_claim
        claims = self._checked_claims(token, attempt) if token.get("id_token") else {}
        if key not in claims and (url := self.configuration.get("userinfo_endpoint")):
            subject, claims = claims.get("sub"), _fetched(url, token["access_token"])
            if subject and claims.get("sub", subject) != subject:
                raise ValueError("the ID token and the user's details are of different users")
        if not claims.get(key):
            raise ValueError(f'the provider gave no "{key}", only: {", ".join(claims)}')
        verified = key != "email" or str(claims.get("email_verified", True)).lower() == "true"
        return Identity(str(claims[key]), verified)

    def _token(self, back_to: str, attempt: Attempt, code: str) -> dict[str, Any]:
        """A provider may list both ways to send the secret, and yet hold each client to one."""

        def fetch(method: str) -> dict[str, Any]:
            client = self._key, self._secret
            # RFC 6749 has them escaped in the header, which Authlib leaves to its caller.
            key, secret = (quote(each, safe="") if method == _BASIC else each for each in client)
            with OAuth2Session(key, secret, method, redirect_uri=back_to) as session:
                return session.fetch_token(
                    self.configuration["token_endpoint"], code=code, code_verifier=attempt.verifier,
                    grant_type="authorization_code", timeout=WAIT_SECONDS,
                )  # fmt: skip

        listed = self.configuration.get("token_endpoint_auth_methods_supported", [_POST])
        first, second = (_POST, _BASIC) if _POST in listed else (_BASIC, _POST)
        try:
            return fetch(first)
        except OAuthError as refusal:
            if refusal.error not in ("invalid_client", "unauthorized_client", "invalid_request"):
                raise
        except (requests.HTTPError, ValueError):  # a refusal that is not JSON
            pass
        return fetch(second)

    def _checked_claims(self, token: dict[str, Any], attempt: Attempt) -> dict[str, Any]:
        """Where no keys are published, TLS vouches for the token (OpenID Connect Core, 3.1.3.7)."""
        known, signed = self.configuration, jws.extract_compact(token["id_token"].encode())
        if "jwks_uri" in known:
            shared = signed.headers()["alg"].startswith("HS")
            keys: Any = (
                jwk.OctKey.import_key(self._secret)
                if shared
                else jwk.KeySet.import_key_set(_fetched(known["jwks_uri"]))
            )
            allowed = jws.JWSRegistry(algorithms=_SIGNATURES, strict_check_header=False)
            jwt.decode(token["id_token"], keys, registry=allowed)
        expected = {"aud": {"essential": True, "value": self._key}}
        if "issuer" in known:
            expected["iss"] = {"essential": True, "value": known["issuer"]}
        given = {"client_id": self._key, "access_token": token["access_token"]}
        given |= {"nonce": attempt.nonce} if "openid" in self._provider.scopes else {}
        claims = CodeIDToken(json.loads(signed.payload), signed.headers(), expected, given)
        claims.validate(leeway=CLOCK_LEEWAY)
        return dict(claims)


def _fetched(url: str, access_token: str | None = None) -> Any:
    bearer = {"Authorization": f"Bearer {access_token}"} if access_token else {}
    answer = requests.get(
        url, headers={"Accept": "application/json", **bearer}, timeout=WAIT_SECONDS
    )
    answer.raise_for_status()
    return answer.json()
