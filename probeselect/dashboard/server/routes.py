"""Every address that the server answers."""

import logging
import re
from collections.abc import Callable
from typing import Any

from bokeh.server.auth_provider import AuthProvider
from bokeh.server.tornado import BokehTornado
from panel.io.resources import DIST_DIR
from tornado.httputil import HTTPHeaders, HTTPServerRequest
from tornado.web import OutputTransform, RedirectHandler, RequestHandler, StaticFileHandler

from probeselect.dashboard.server.connections import PageHandler, SocketHandler
from probeselect.dashboard.server.documents import application
from probeselect.dashboard.server.gate import Gate
from probeselect.dashboard.server.login import LoginHandler, LogoutHandler
from probeselect.dashboard.server.notices import Missing, UnknownHost
from probeselect.dashboard.server.static_files import script_routes
from probeselect.dashboard.server.throttle import Throttle
from probeselect.model.errors import InputError
from probeselect.runs.service import RunService

log = logging.getLogger(__name__)


class Site(BokehTornado):
    def __init__(self, page: Callable[[], Any], service: RunService, gate: Gate) -> None:
        super().__init__(
            application(page),
            prefix=gate.access.prefix,
            use_index=False,
            auth_provider=_Provider(),
            sign_sessions=True,
            secret_key=f"session {gate.secret}".encode(),
            # Otherwise they are copied into the page, where scripts could read the login.
            include_cookies=[],
            include_headers=[],
            # A page's session waits this long for its scripts to load.
            unused_session_lifetime_milliseconds=30_000,
            check_unused_sessions_milliseconds=5_000,
            keep_alive_milliseconds=25_000,
            cookie_secret=gate.secret,
            xsrf_cookie_name="probeselect-form",
            xsrf_cookie_kwargs=gate.cookie_options,
            default_handler_class=Missing,
            gate=gate,
            service=service,
        )
        self.add_transform(_SafetyHeaders)
        self.add_handlers(".*", self._routes(gate))

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> Any:
        if not self.settings["gate"].knows_host(request):
            return self.get_handler_delegate(request, UnknownHost)
        return super().find_handler(request, **options)

    def resources(self, absolute_url: Any = None) -> Any:
        """Bokeh's scripts, less that for WebGL, with which no plot is drawn."""
        resources = super().resources(absolute_url)
        return resources.clone(components=[c for c in resources.components if c != "bokeh-gl"])

    def log_request(self, handler: RequestHandler) -> None:
        """Log a request without its query, which may hold a provider's code."""
        status, request = handler.get_status(), handler.request
        level = logging.ERROR if status >= 500 else logging.DEBUG
        log.log(
            level, "%d %s %r address=%s", status, request.method, request.path, request.remote_ip
        )

    def _routes(self, gate: Gate) -> list[tuple]:
        """The server's routes.

        They come before Bokeh's own, and leave none of those in reach.
        """
        session = {
            "application_context": self.applications["/"],
            "bokeh_websocket_path": f"{self.prefix}/ws",
        }
        routes: list[tuple] = [
            ("/?", PageHandler, session),
            ("/ws", SocketHandler, session),
            ("/login", LoginHandler, {"throttle": Throttle()}),
            ("/logout", LogoutHandler),
            ("/health", _Health),
            (r"/(favicon\.ico)", StaticFileHandler, {"path": str(DIST_DIR / "images")}),
            *script_routes(),
            ("/(?:autoload.js|metadata)", Missing),
        ]
        if gate.access.oauth_provider:
            from probeselect.dashboard.server.oauth import oauth_route  # slow to import

            routes.append(oauth_route(gate.access))
        routes = [(re.escape(self.prefix) + path, *rest) for path, *rest in routes]
        return [*routes, ("/", RedirectHandler, {"url": gate.home, "permanent": False})]


class _Provider(AuthProvider):
    """Tells Panel that there are users, so that it binds each session to its own."""

    login_url = "/login"

    @staticmethod
    def get_user(handler: RequestHandler) -> None:
        """Name no user: handlers other than the page and its socket admit nobody."""


class _Health(RequestHandler):
    def get(self) -> None:
        try:
            self.settings["gate"].accounts.in_use()
            healthy = self.settings["service"].healthy()
        except InputError:
            healthy = False
        self.set_status(200 if healthy else 503)
        self.set_header("Cache-Control", "no-store")
        self.write({"status": "ok" if healthy else "failing"})

    head = get


class _SafetyHeaders(OutputTransform):
    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        headers["X-Frame-Options"] = "SAMEORIGIN"
        headers["Referrer-Policy"] = "same-origin"
        return status_code, headers, chunk
