"""Issuers that sign for all their customers with the same keys, so that a signature alone proves nothing."""

import re
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from rfifo.config.settings.serve import Settings
from rfifo.config.settings.urls import exact_url
from rfifo.errors import UserError

_FLAGS = {
    "auth_issuer": "--auth-issuer (RFIFO_AUTH_ISSUER)",
    "auth_audience": "--auth-audience (RFIFO_AUTH_AUDIENCE)",
}
_BOTH = ("auth_issuer", "auth_audience")
# Where every customer's tokens have the same `iss`, it tells nobody apart.
_AUDIENCE = ("auth_audience",)


class _Issuer(NamedTuple):
    name: str
    needs: tuple[str, ...]
    # Each matches the start of "host/path", for its keys or its `iss`.
    addresses: tuple[str, ...]


_ISSUERS = (
    _Issuer(
        "Firebase",
        _BOTH,
        (
            # A customer's own service account has keys of its own beside these.
            r"[^/]*\.googleapis\.com/.*/securetoken@system\.gserviceaccount\.com",
            r"(identitytoolkit|firebaseappcheck)\.googleapis\.com/",
            r"www\.googleapis\.com/identitytoolkit/",
            r"(securetoken|session\.firebase)\.google\.com/",
        ),
    ),
    _Issuer(
        "Google",
        _AUDIENCE,
        (
            r"www\.googleapis\.com/oauth2/",
            r"(oauth2\.googleapis|accounts\.google)\.com/",
            r"www\.gstatic\.com/iap/",
            r"cloud\.google\.com/iap",
        ),
    ),
    _Issuer(
        "Microsoft",
        _BOTH,
        (
            r"login\.(microsoftonline\.(com|us)|microsoft\.com|live\.com)/",
            r"login\.(partner\.microsoftonline|chinacloudapi)\.cn/",
            r"(login|sts)\.windows\.net/",
            r"[^/]*\.ciamlogin\.com/",
        ),
    ),
    _Issuer("Apple", _AUDIENCE, (r"(appleid|account)\.apple\.com/",)),
    _Issuer("Facebook", _AUDIENCE, (r"(www|limited)\.facebook\.com/",)),
    _Issuer("Cognito's identity pools", _AUDIENCE, (r"cognito-identity\.([^/]*\.)?amazonaws\.com/",)),
    _Issuer("GitHub Actions", _AUDIENCE, (r"token\.actions\.githubusercontent\.com/",)),
    _Issuer("GitLab", _AUDIENCE, (r"gitlab\.com/",)),
    _Issuer("Salesforce", _AUDIENCE, (r"(login|test)\.salesforce\.com/",)),
)


def checked_jwks_url(settings: Settings) -> str | None:
    """The address to fetch keys from. Raises if the settings would let a stranger's tokens pass."""
    if not settings.jwks_url:
        return None
    if not (url := exact_url(settings.jwks_url)):
        raise UserError("--jwks-url (RFIFO_JWKS_URL): must be an http:// or https:// URL.")
    # The `iss` counts too, since the keys may come through a proxy of the platform's own.
    given = [_host_and_path(each) for each in (url, exact_url(settings.auth_issuer or "")) if each]
    for issuer in _ISSUERS:
        missing = [_FLAGS[name] for name in issuer.needs if not getattr(settings, name)]
        if missing and any(re.match(known, each) for known in issuer.addresses for each in given):
            raise UserError(
                f"The keys of {issuer.name} sign other customers' tokens too, which would pass here. "
                f"Set {' and '.join(missing)}."
            )
    return url


def _host_and_path(url: str) -> str:
    parts = urlsplit(url)
    return f"{(parts.hostname or '').rstrip('.')}/{unquote(parts.path).lstrip('/')}".lower()
