"""A mock OpenID Connect provider on loopback, which logs in whoever its `claims` describe."""

import json
import secrets
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwk, jwt

CLIENT = {"oauth_key": "client", "oauth_secret": "a secret + 100% of it: thirty-two bytes"}
ACCESS_TOKEN = "the-access-token"
KEY = jwk.ECKey.generate_key("P-256")


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Endpoints)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.claims, self.codes, self.gives_id_token = None, {}, True
        self.in_token, self.signature = {}, ("ES256", KEY)  # a claim of None is left out
        self.asked = {}


class _Endpoints(BaseHTTPRequestHandler):
    def do_GET(self):
        address, provider = urlsplit(self.path), self.server
        if address.path.removeprefix("/oauth2/default") == "/.well-known/openid-configuration":
            names = "authorization", "token", "userinfo"
            found = {f"{name}_endpoint": f"{provider.url}/{name}" for name in names}
            self._answer(200, found | {"issuer": provider.url, "jwks_uri": f"{provider.url}/keys"})
        elif address.path == "/keys":
            self._answer(200, {"keys": [KEY.as_dict(private=False)]})
        elif address.path == "/authorization":
            self._authorize(dict(parse_qsl(address.query)))
        elif self.headers["Authorization"] != f"Bearer {ACCESS_TOKEN}":
            self._answer(404, {})
        elif address.path != "/api/v4/user":
            self._answer(200, provider.claims)
        elif "read_user" in provider.asked["scope"]:  # as GitLab has it
            self._answer(200, {"username": provider.claims["nickname"]})
        else:
            self._answer(403, {"error": "insufficient_scope"})

    def do_POST(self):
        provider = self.server
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        issued_for = provider.codes.pop(form["code"], None)
        if issued_for != form["redirect_uri"] or form["client_secret"] != CLIENT["oauth_secret"]:
            return self._answer(400, {"error": "invalid_grant"})
        now, answer = int(time.time()), {"access_token": ACCESS_TOKEN, "token_type": "Bearer"}
        if provider.gives_id_token and "openid" in provider.asked.get("scope", ""):
            claims = {"iss": provider.url, "aud": CLIENT["oauth_key"], "sub": "1", "iat": now}
            claims |= {"exp": now + 60, "nonce": provider.asked["nonce"]}
            claims |= provider.claims | provider.in_token
            claims = {name: value for name, value in claims.items() if value is not None}
            algorithm, key = provider.signature
            answer["id_token"] = jwt.encode({"alg": algorithm}, claims, key)
        self._answer(200, answer)

    def _authorize(self, query):
        assert query["client_id"] == CLIENT["oauth_key"]
        code, self.server.asked = secrets.token_hex(), query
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
