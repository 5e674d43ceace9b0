"""A mock OpenID Connect provider on loopback, which logs in whoever its `claims` describe."""

import json
import secrets
from base64 import urlsafe_b64encode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

CLIENT = {"oauth_key": "client", "oauth_secret": "client secret"}
ACCESS_TOKEN = "the-access-token"


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Endpoints)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.claims, self.codes, self.gives_id_token = None, {}, True


class _Endpoints(BaseHTTPRequestHandler):
    def do_GET(self):
        address, provider = urlsplit(self.path), self.server
        if address.path == "/.well-known/openid-configuration":
            names = "authorization", "token", "userinfo"
            self._answer(200, {f"{name}_endpoint": f"{provider.url}/{name}" for name in names})
        elif address.path == "/authorization":
            self._authorize(dict(parse_qsl(address.query)))
        elif self.headers["Authorization"] == f"Bearer {ACCESS_TOKEN}":
            self._answer(200, provider.claims)
        else:
            self._answer(404, {})

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        issued_for = self.server.codes.pop(form["code"], None)
        if issued_for != form["redirect_uri"] or form["client_secret"] != CLIENT["oauth_secret"]:
            return self._answer(400, {"error": "invalid_grant"})
        claims = urlsafe_b64encode(json.dumps(self.server.claims).encode()).decode().rstrip("=")
        identity = {"id_token": f"e30.{claims}.c2ln"} if self.server.gives_id_token else {}
        self._answer(200, {"access_token": ACCESS_TOKEN, **identity})

    def _authorize(self, query):
        assert query["client_id"] == CLIENT["oauth_key"]
        code = secrets.token_hex()
        self.server.codes[code] = query["redirect_uri"]
        outcome = {"code": code} if self.server.claims else {"error": "access_denied"}
        back = f"{query['redirect_uri']}?{urlencode({**outcome, 'state': query['state']})}"
        self._answer(302, {}, Location=back)

    def _answer(self, status, content, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())

    def log_message(self, *details):
        pass
