"""Logging in through a provider.

The name that it vouches for is held to the lab's accounts and gets the same cookie as a password
login, so removal and logout work alike. The provider's tokens are dropped.
"""

import asyncio
import json
import logging
import secrets
from typing import Any

from probeselect.dashboard.server.identity import Attempt, Client
from probeselect.dashboard.server.login import destination
from probeselect.dashboard.server.notices import NoticeHandler
from probeselect.dashboard.server.providers import provider_for
from probeselect.model.settings.access import AccessSettings

log = logging.getLogger(__name__)
_PENDING = "probeselect-oauth"


def oauth_route(access: AccessSettings) -> tuple:
    client = Client(provider_for(access), access.oauth_key or "", access.oauth_secret or "")
    if access.oauth_provider == "oidc":
        _ = client.configuration  # so that a mistyped issuer is an error at the start
    return "/oauth", OAuthHandler, {"client": client}


class OAuthHandler(NoticeHandler):
    def initialize(self, client: Client) -> None:
        self._client = client

    async def get(self) -> None:
        request = self.request
        root = self.gate.access.public_url or f"{request.protocol}://{request.host}"
        answered = {"code", "error"} & set(request.query_arguments)
        await (self._end_login if answered else self._begin_login)(root.rstrip("/") + "/oauth")

    async def _begin_login(self, back_to: str) -> None:
        attempt = Attempt(*(secrets.token_urlsafe(36) for _ in Attempt._fields))
        pending = json.dumps([destination(self), *attempt])
        self.set_signed_cookie(_PENDING, pending, expires_days=None, **self.gate.cookie_options)
        self.redirect(await asyncio.to_thread(self._client.login_url, back_to, attempt))

    async def _end_login(self, back_to: str) -> None:
        kept = self.get_signed_cookie(_PENDING, max_age_days=1 / 24)
        self.clear_cookie(_PENDING, **self.gate.cookie_options)
        page, *attempt = json.loads(kept) if kept else [""]
        if attempt[:1] != [self.get_query_argument("state", "")]:
            return self._refuse("This login did not start here, or took too long.")
        if error := self.get_query_argument("error", None):
            return self._refuse(f"The provider answered: {error[:100]}.")
        name, verified = await asyncio.to_thread(
            self._client.identify, back_to, Attempt(*attempt), self.get_query_argument("code")
        )
        if not verified:
            return self._refuse(f'The provider has not verified the address "{name}".')
        if (account := self.gate.provider_account(name)) is None:
            return self._refuse(f'"{name}" has no account here. Ask whoever runs this server.')
        self.gate.log_in(self, account)
        log.info("user=%r logged in address=%s", account.name, self.request.remote_ip)
        self.redirect(page)

    def log_exception(self, kind: Any, error: Any, traceback: Any) -> None:
        """Tornado's own line would hold the query, with the provider's code."""
        log.error("the provider did not confirm a login: %s: %s", kind.__name__, error)

    def write_error(self, status_code: int, **details: Any) -> None:
        self._refuse("The provider did not confirm the login. The server's log has the cause.", 502)

    def _refuse(self, problem: str, status: int = 403) -> None:
        log.warning("login refused address=%s reason=%r", self.request.remote_ip, problem)
        self.set_status(status)
        self.notice("Not logged in", problem=problem, link=("Try again", f"{self.gate.home}login"))
