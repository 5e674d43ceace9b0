"""The server's life, from the listening socket to shutdown."""

import asyncio
import signal
import webbrowser
from collections.abc import Callable

from bokeh.server.auth_provider import AuthProvider
from panel.io.server import get_server
from tornado.web import RequestHandler

from probeselect.dashboard.page import build_page
from probeselect.dashboard.server.session import Visit, current_workspace
from probeselect.model.settings.access import AccessSettings
from probeselect.model.settings.server import ServerSettings
from probeselect.runs.lab import Lab
from probeselect.runs.workspace import LOCAL_USER


def serve(
    settings: ServerSettings, access: AccessSettings, *, show: bool, say: Callable[[str], None]
) -> None:
    lab = Lab(settings)
    lab.start()
    try:
        asyncio.run(_run(lab, access, show, say))
    finally:
        lab.close()


async def _run(lab: Lab, access: AccessSettings, show: bool, say: Callable[[str], None]) -> None:
    def get_user(handler: RequestHandler) -> str:
        handler.request.visit = Visit(lab, LOCAL_USER, None)  # type: ignore[attr-defined]
        return LOCAL_USER

    class Local(AuthProvider):
        login_url = "/login"
        endpoints = ()

        @property
        def get_user(self) -> Callable[[RequestHandler], str]:
            return get_user

    server = get_server(
        lambda: build_page(current_workspace()),
        port=access.port,
        address="127.0.0.1",
        title="probeselect",
        websocket_origin=[f"{host}:{access.port}" for host in ("localhost", "127.0.0.1")],
        auth_provider=Local(),
        liveness="health",
    )
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    server.start()
    url = f"http://localhost:{server.port}/"
    say(f"probeselect is at {url} (Ctrl-C stops it).")
    if show:
        webbrowser.open(url)
    await stop.wait()
    server.stop()
