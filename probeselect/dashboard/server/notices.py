"""The server's own small pages. They load nothing, so they work with no internet."""

from pathlib import Path
from typing import Any

from tornado.template import Loader
from tornado.web import HTTPError, RequestHandler

from probeselect.dashboard.server.gate import Gate

_TEMPLATES = Loader(str(Path(__file__).parent))
_BLANK = {"text": "", "problem": "", "form": False, "name": "", "link": None}
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
_ERRORS = {
    403: ("Not allowed", "This address is not open to you."),
    404: ("Not found", "There is no page at this address."),
    500: ("Something went wrong", "The server's log has the cause. Your runs are kept."),
}


class NoticeHandler(RequestHandler):
    @property
    def gate(self) -> Gate:
        gate: Gate = self.settings["gate"]
        return gate

    def notice(self, heading: str, **content: Any) -> None:
        self.set_header("Cache-Control", "no-store")
        self.set_header("Content-Security-Policy", _POLICY)
        # Not `render`, which looks up the user: that may be the very thing that failed.
        page = _TEMPLATES.load("notice.html")
        self.finish(page.generate(heading=heading, handler=self, **(_BLANK | content)))

    def write_error(self, status_code: int, **details: Any) -> None:
        heading, text = _ERRORS.get(status_code, ("Not understood", "The request was not valid."))
        self.notice(heading, text=text, link=("Open the dashboard", self.gate.home))


class Missing(NoticeHandler):
    def prepare(self) -> None:
        raise HTTPError(404)


class UnknownHost(NoticeHandler):
    def prepare(self) -> None:
        self.set_status(421)
        self.notice(
            "Unknown address",
            text=f'This server does not answer to "{self.request.host}". '
            "Behind a proxy, start it with --public-url.",
        )
