"""Logging in with a password, and logging out."""

import asyncio
import logging
import math
import re
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

from tornado.web import HTTPError

from probeselect.dashboard.server.notices import NoticeHandler
from probeselect.dashboard.server.throttle import Throttle
from probeselect.model.errors import InputError
from probeselect.model.wording import counted
from probeselect.runs.accounts import Kind, plain_name
from probeselect.runs.passwords import password_matches

log = logging.getLogger(__name__)
# One at a time and off the event loop: a flood of logins costs one core, and pages stay live.
_hashing = ThreadPoolExecutor(1, thread_name_prefix="passwords")


def destination(handler: NoticeHandler) -> str:
    """The dashboard, with the query (such as a run's address) that led to the login."""
    query = handler.get_query_argument("next", "").partition("?")[2]
    return handler.gate.home + (f"?{query}" if re.fullmatch(r"[!-~]{1,1000}", query) else "")


class LoginHandler(NoticeHandler):
    def initialize(self, throttle: Throttle) -> None:
        self._throttle = throttle

    def get(self) -> None:
        if self.gate.identify(self):
            self.redirect(destination(self))
        else:
            self._ask()

    async def post(self) -> None:
        typed = self.get_body_argument("name", "")
        try:
            self.check_xsrf_cookie()
        except HTTPError:
            return self._refuse(403, typed, "The form was out of date. Allow cookies and retry.")
        account = self.gate.accounts.find(typed)
        address = self.request.remote_ip or ""
        # With the stamp in the key, a new password lifts the block.
        key = account.stamp if account else plain_name(typed) or ""
        who = account.name if account else "?"  # an unknown name may be a misplaced password
        if wait := self._throttle.begin(key, address):
            log.warning("user=%r login throttled address=%s", who, address)
            self.set_header("Retry-After", math.ceil(wait))
            minutes = counted(math.ceil(wait / 60), "minute")
            return self._refuse(429, typed, f"Too many wrong passwords. Try again in {minutes}.")
        # Read as sent: Tornado's own getter would alter spaces and control characters.
        password = self.request.body_arguments.get("password", [b""])[-1].decode(errors="replace")
        matches = await asyncio.get_running_loop().run_in_executor(
            _hashing, password_matches, password, account.password if account else None
        )
        if account is None or not matches:
            log.warning("user=%r login failed address=%s", who, address)
            return self._refuse(403, typed, "Wrong user name or password.")
        self._throttle.succeed(key, address)
        self.gate.log_in(self, account)
        log.info("user=%r logged in address=%s", who, address)
        self.redirect(destination(self), status=303)

    def _refuse(self, status: int, name: str, problem: str) -> None:
        self.set_status(status)
        self._ask(name, problem)

    def _ask(self, name: str = "", problem: str = "") -> None:
        link, form = None, True
        if self.gate.access.oauth_provider:
            start = f"{self.gate.home}oauth?{urlencode({'next': destination(self)})}"
            link = "Log in with single sign-on", start
            form = any(user.kind == Kind.PASSWORD for user in self.gate.accounts.users())
        self.notice("Log in", form=form, name=name[:254], problem=problem, link=link)


class LogoutHandler(NoticeHandler):
    def get(self) -> None:
        foreign = self.request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if foreign or not self.gate.login_required:
            return self.redirect(self.gate.home)
        if login := self.gate.identify(self):
            try:
                self.gate.log_out(self, login)
            except InputError as error:  # a full disk; this browser is logged out all the same
                log.error("user=%r logout not recorded: %s", login.user, error)
            log.info("user=%r logged out", login.user)
        self.notice(
            "Logged out",
            text="Your runs are kept, and those under way go on.",
            link=("Log in again", f"{self.gate.home}login"),
        )
