"""Single sign-on against oidc-provider, a certified implementation of OpenID Connect."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urljoin

import pytest

from tests.server.provider import CLIENT
from tests.server.visitor import Visitor

SCRIPT = Path(__file__).with_name("real_provider.mjs")


@pytest.fixture
def node():
    if not (shutil.which("node") and (SCRIPT.parents[2] / "node_modules/oidc-provider").is_dir()):
        lacking = "needs Node.js and `npm install --no-save oidc-provider@8`"
        (pytest.fail if os.environ.get("PROBESELECT_ALL_TESTS") else pytest.skip)(lacking)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(["node", SCRIPT], text=True, **pipes) as process:
        yield process
        process.kill()


@pytest.mark.parametrize("method", ["client_secret_basic", "client_secret_post"])
def test_a_name_with_an_apostrophe_logs_in_however_the_secret_must_be_sent(
    serve, accounts, node, method
):
    issuer = next(line.strip() for line in node.stdout if line.startswith("http"))
    # Not `oidc`, which asks at once: the provider must first be told the server's address.
    options = f"AUTHORIZE_URL={issuer}/auth TOKEN_URL={issuer}/token USER_URL={issuer}/me"
    plain = serve(oauth_provider="generic", oauth_options=options, oauth_allow="*", **CLIENT)
    preset = serve(
        oauth_provider="gitlab", oauth_options=f"url={issuer} USER_KEY=email", oauth_allow="*",
        **CLIENT,
    )  # fmt: skip
    client = {
        "client_id": CLIENT["oauth_key"],
        "client_secret": CLIENT["oauth_secret"],
        "redirect_uris": [plain + "oauth", preset + "oauth"],
        "token_endpoint_auth_method": method,
    }
    with node.stdin:
        json.dump(client, node.stdin)
    assert "ready\n" in node.stdout

    for url in plain, preset:  # the second looks up the configuration, and checks the signature
        visitor = Visitor(url)
        answer = visitor.get(url + "oauth")
        for prompt in "login", "consent":
            action = urljoin(answer.url, re.search(r'action="([^"]+)"', answer.text)[1])
            form = {"prompt": prompt, "login": "o'owner@example.org", "password": "any"}
            answer = visitor.post(action, form)
        assert answer.url == url, answer.text
        assert visitor.is_let_in()
    assert [user.name for user in accounts.users()] == ["o'owner@example.org"]
