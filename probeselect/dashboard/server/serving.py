"""The server's life, from warming up to shutdown."""

import asyncio
import logging
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from typing import Any

from bokeh.server.server import BaseServer
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop

from probeselect.dashboard.page import build_page
from probeselect.dashboard.server.gate import Gate
from probeselect.dashboard.server.logs import start_logging
from probeselect.dashboard.server.routes import Site
from probeselect.dashboard.server.sending import send_all_queued_updates
from probeselect.dashboard.server.session import current_visit
from probeselect.dashboard.server.warming import warm_up
from probeselect.runs.service import RunService

log = logging.getLogger(__name__)
_LARGEST_FORM = 64_000  # uploads come over the websocket, so only the login has a body


def run_server(
    service: RunService, gate: Gate, sockets: list[socket.socket], on_ready: Callable[[], None]
) -> None:
    """Serve until SIGINT or SIGTERM."""
    start_logging(gate.access.log_level)
    send_all_queued_updates()
    asyncio.run(_serve(service, gate, sockets, on_ready))


def open_browser(url: str) -> None:
    """Open the page, except on a machine with no screen, where a text browser would take over the
    terminal.
    """
    screen = {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & set(os.environ)
    if screen or sys.platform != "linux":
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()


async def _serve(
    service: RunService, gate: Gate, sockets: list[socket.socket], on_ready: Callable[[], None]
) -> None:
    site = Site(_page, service, gate)
    behind_proxy = gate.access.public_url is not None
    http = HTTPServer(site, xheaders=behind_proxy, max_body_size=_LARGEST_FORM)
    server = BaseServer(IOLoop.current(), site, http)
    stop = _stop_on_signals()
    try:
        service.start()
        warm_up(service)
        server.start()
        http.add_sockets(sockets)
        on_ready()
        await stop.wait()
        log.info("stopping")
        server.stop()
    finally:
        service.close()


def _page() -> Any:
    visit = current_visit()
    assert visit, "only a handler that has identified its visitor makes a session"
    return build_page(visit.service.for_user(visit.user))


def _stop_on_signals() -> asyncio.Event:
    """Have SIGINT and SIGTERM stop the server. A second signal ends the process at once."""
    stop, loop = asyncio.Event(), asyncio.get_running_loop()

    def on_signal(number: int, frame: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        loop.call_soon_threadsafe(stop.set)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, on_signal)
    return stop
