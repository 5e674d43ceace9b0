"""The libraries' scripts, styles and fonts: compressed once, and kept by the browser."""

import asyncio
import gzip
from functools import lru_cache
from pathlib import Path
from typing import Any

from bokeh.embed.bundle import extension_dirs
from bokeh.server.views.multi_root_static_handler import MultiRootStaticHandler
from bokeh.server.views.static_handler import StaticHandler
from panel.io.resources import COMPONENT_PATH
from panel.io.server import ComponentResourceHandler
from tornado.web import HTTPError, StaticFileHandler

_TEXT = (".js", ".mjs", ".css", ".svg")
_UNVERSIONED_SECONDS = 3600


def script_routes() -> list[tuple]:
    return [
        ("/static/extensions/(.*)", _Extensions, {"root": extension_dirs}),
        ("/static/(.*)", _Bokeh),
        (f"/{COMPONENT_PATH}(.*)", _Components),
    ]


def compressed(path: Path) -> bytes:
    return _compressed(path.resolve(), path.stat().st_mtime_ns)


@lru_cache(maxsize=128)
def _compressed(path: Path, modified: int) -> bytes:
    return gzip.compress(path.read_bytes(), 6)


class _Compressing(StaticFileHandler):
    """A mix-in. Which files may be served is still decided by the handler that follows it."""

    async def get(self, path: str, include_body: bool = True) -> None:
        asked = self.request.headers
        takes_gzip = "gzip" in asked.get("Accept-Encoding", "") and "Range" not in asked
        if not (takes_gzip and path.endswith(_TEXT)):
            return await super().get(path, include_body)
        self.path = self.parse_url_path(path)
        absolute = self.get_absolute_path(self.root, self.path)
        self.absolute_path = self.validate_absolute_path(self.root, absolute)
        if self.absolute_path is None:
            raise HTTPError(404)
        self.modified = self.get_modified_time()
        self.set_headers()
        self.set_header("Etag", f"W/{self.compute_etag()}")
        if self.should_return_304():
            return self.set_status(304)
        content = await asyncio.to_thread(compressed, Path(self.absolute_path))
        self.set_header("Content-Encoding", "gzip")
        self.set_header("Content-Length", len(content))
        if include_body:
            self.write(content)

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Vary", "Accept-Encoding")

    def get_cache_time(self, path: str, modified: Any, mime_type: str) -> int:
        """An address with a query has the file's version in it, so its content never changes."""
        return self.CACHE_MAX_AGE if self.request.query else _UNVERSIONED_SECONDS


class _Extensions(_Compressing, MultiRootStaticHandler):
    pass


class _Bokeh(_Compressing, StaticHandler):
    pass


class _Components(_Compressing, ComponentResourceHandler):
    pass
