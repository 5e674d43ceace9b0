"""What is known of each login provider, from its preset and the lab's options."""

from dataclasses import dataclass, field, replace

from probeselect.model.settings.access import AccessSettings

OPENID = ("openid", "email", "profile")
# Options that stand for entries of an OpenID configuration.
_ENDPOINTS = {
    "AUTHORIZE_URL": "authorization_endpoint",
    "TOKEN_URL": "token_endpoint",
    "USER_URL": "userinfo_endpoint",
}
_OURS = {*_ENDPOINTS, "USER_KEY", "scope", "issuer", "url", "server", "subdomain", "tenant"}


@dataclass(frozen=True)
class Provider:
    issuer: str | None = None  # where its OpenID configuration is looked up
    endpoints: dict[str, str] = field(default_factory=dict)  # these overrule that
    scopes: tuple[str, ...] = OPENID
    name_claim: str = "email"
    extra: dict[str, str] = field(default_factory=dict)  # passed on with the request to log in


def provider_for(access: AccessSettings) -> Provider:
    options = access.provider_options
    preset = _preset(access.oauth_provider, options)
    given = {key: options[name] for name, key in _ENDPOINTS.items() if name in options}
    return replace(
        preset,
        endpoints=preset.endpoints | given,
        scopes=tuple(options["scope"].split(",")) if "scope" in options else preset.scopes,
        name_claim=options.get("USER_KEY", preset.name_claim),
        extra={name: value for name, value in options.items() if name not in _OURS},
    )


def _preset(name: str | None, options: dict[str, str]) -> Provider:
    site = options.get("url", "gitlab.com").rstrip("/")
    site = site if "://" in site else f"https://{site}"
    match name:
        case "oidc":
            return Provider(options["issuer"])
        case "google":
            return Provider("https://accounts.google.com")
        case "azurev2":
            return Provider(f"https://login.microsoftonline.com/{options['tenant']}/v2.0")
        case "okta":
            return Provider(f"{site}/oauth2/{options.get('server', 'default')}")
        case "auth0":
            return Provider(f"https://{options['subdomain']}.auth0.com")
        case "gitlab" if {"read_user", "read_api", "api"} & {*options.get("scope", "").split(",")}:
            return Provider(site, {"userinfo_endpoint": f"{site}/api/v4/user"}, (), "username")
        case "gitlab":  # its API is closed to OpenID's scopes, where the user name has this title
            return Provider(site, name_claim="nickname")
        case "github":
            return _plain("github.com/login/oauth", "api.github.com/user", "login")
        case "bitbucket":
            return _plain("bitbucket.org/site/oauth2", "api.bitbucket.org/2.0/user", "username")
    return Provider(endpoints={"issuer": options["issuer"]} if "issuer" in options else {})


def _plain(root: str, user: str, name_claim: str) -> Provider:
    """A provider of OAuth without OpenID."""
    addresses = (f"https://{each}" for each in (f"{root}/authorize", f"{root}/access_token", user))
    return Provider(None, dict(zip(_ENDPOINTS.values(), addresses, strict=True)), (), name_claim)
