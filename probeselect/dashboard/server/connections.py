"""The dashboard's page and its websocket, which last only as long as the login behind them."""

import asyncio
import logging
from contextlib import suppress
from typing import Any

import panel as pn
from panel.io.server import DocHandler, WSHandler
from panel.io.state import set_curdoc
from tornado.websocket import WebSocketClosedError

from probeselect.dashboard.server.gate import ANONYMOUS, Login
from probeselect.dashboard.server.notices import NoticeHandler
from probeselect.dashboard.server.session import Visit
from probeselect.model.errors import InputError

log = logging.getLogger(__name__)
CHECK_SECONDS = 1.0
MOST_EARLY_CHANGES = 1000
_POLICY_VIOLATION = 1008


class _Identified(NoticeHandler):
    login: Login | None = None

    def get_current_user(self) -> str | None:
        self.login = self.gate.identify(self)
        if self.login is None:
            return None
        logout = None if self.login is ANONYMOUS else f"{self.gate.home}logout"
        visit = Visit(self.settings["service"], self.login.user, logout)
        self.request.visit = visit  # type: ignore[attr-defined]
        return self.login.user


class PageHandler(_Identified, DocHandler):
    def get_login_url(self) -> str:
        return f"{self.gate.home}login"


class SocketHandler(_Identified, WSHandler):
    """The page's websocket.

    Panel itself refuses a socket with no user, or with another user's session.
    """

    _watch: asyncio.Task[None] | None = None
    _early: tuple[Any, ...] | None = ()  # changes that came before the page was drawn

    def check_origin(self, origin: str) -> bool:
        known = self.gate.knows_origin(self.request, origin)
        if not known:
            log.warning("websocket refused origin=%r; behind a proxy, set --public-url", origin)
        return known

    def open(self, *arguments: Any) -> None:
        super().open(*arguments)
        self._watch = asyncio.create_task(self._end_with_login())

    async def on_message(self, fragment: str | bytes) -> None:
        if self._admitted():
            await super().on_message(fragment)

    async def _handle(self, message: Any) -> Any:
        """Keep clicks until the page says that it is drawn, as Panel would drop their effects."""
        if self._early is None or message.msgtype != "PATCH-DOC":
            return await super()._handle(message)
        if '"document_ready"' not in message.content_json and len(self._early) < MOST_EARLY_CHANGES:
            self._early += (message,)
            return None
        early, self._early = self._early, None
        for change in (message, *early):
            if reply := await super()._handle(change):
                await self._schedule(reply)
        return None

    def ping(self, data: str | bytes = b"") -> None:
        """Leave a closing socket to `on_close`.

        Bokeh would part it from its session at once, and fail on each message still to be read.
        """
        with suppress(WebSocketClosedError):
            super().ping(data)

    def on_close(self) -> None:
        if self._watch:
            self._watch.cancel()
        super().on_close()

    def _admitted(self) -> bool:
        try:
            if self.login and not self.gate.holds(self.login):
                self.login = None
        except InputError as error:
            log.error("%s", error)
            self.login = None
        return self.login is not None

    async def _end_with_login(self) -> None:
        while self._admitted():
            await asyncio.sleep(CHECK_SECONDS)
        # The page that logs out must have left first, or the reload would overtake its leaving.
        await asyncio.sleep(CHECK_SECONDS)
        log.info("user=%r page closed, as its login ended", self.current_user)
        if self.connection:
            # A reload takes the results off the screen and leads to the login page.
            document = self.connection.session.document
            with set_curdoc(document):
                location = pn.state.location
            document.add_next_tick_callback(lambda: location.param.update(reload=True))
            await asyncio.sleep(CHECK_SECONDS)
        self.close(_POLICY_VIOLATION, "The login has ended.")
