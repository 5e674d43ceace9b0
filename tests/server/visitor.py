"""A browser without the rendering: cookies, the login form and the page's websocket."""

import asyncio
import json
import re
from urllib.parse import urlsplit

import requests
from tornado.httpclient import HTTPRequest
from tornado.websocket import websocket_connect

PASSWORD = "correct horse"
PULL = [json.dumps({"msgid": "1", "msgtype": "PULL-DOC-REQ"}), "{}", "{}"]


class Visitor(requests.Session):
    def __init__(self, url):
        super().__init__()
        self.url, self.trust_env = url, False

    def log_in(self, name, password=PASSWORD, *, at="", **options):
        form = self.get(self.url + at)
        token = re.search(r'name="_xsrf" value="([^"]+)"', form.text)[1]
        return self.post(form.url, {"name": name, "password": password, "_xsrf": token}, **options)

    def is_let_in(self):
        return self.get(self.url, allow_redirects=False).status_code == 200

    def session_token(self):
        return re.search(r'"token":"([^"]+)"', self.get(self.url).text)[1]

    async def connect(self, token, origin=None):
        headers = {
            "Cookie": "; ".join(f"{cookie.name}={cookie.value}" for cookie in self.cookies),
            "Origin": origin or f"http://{urlsplit(self.url).netloc}",
        }
        request = HTTPRequest(self.url.replace("http", "ws", 1) + "ws", headers=headers)
        return await websocket_connect(request, subprotocols=["bokeh", token])

    def page_text(self, token=None, **options):
        """What the server sends over the websocket, or None if it hangs up first."""

        async def pull():
            socket = await self.connect(token or self.session_token(), **options)
            try:
                return await pull_document(socket)
            finally:
                socket.close()

        return asyncio.run(pull())


async def pull_document(socket):
    if await read_content(socket) is None:
        return None
    for part in PULL:
        socket.write_message(part)
    return await read_content(socket)


async def read_content(socket):
    """A message is a header, metadata and the content."""
    for _ in range(3):
        if (part := await asyncio.wait_for(socket.read_message(), 60)) is None:
            break
    return part
