"""The flags of the commands that call a running service."""

from typing import Annotated
from urllib.parse import urlsplit

import typer

from rfifo.config.settings.identity import Role, sign_token
from rfifo.config.settings.serve import Settings
from rfifo.errors import UserError

_TOKEN_SECONDS = 7 * 86_400

TokenOption = Annotated[
    str | None,
    typer.Option(
        "--token",
        envvar="RFIFO_TOKEN",
        help="An operator's token; audit also takes a viewer's. Default: one signed with RFIFO_AUTH_SECRET.",
    ),
]


def service_url(url: str) -> str:
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.username:
            return url.rstrip("/")
    except ValueError:
        pass
    raise UserError("--url must look like http://127.0.0.1:8000.")


class Credentials:
    """Gives the token to call with, or None where there is neither a token nor a secret."""

    def __init__(self, token: str | None) -> None:
        if token and not (token.isascii() and token.strip().isprintable()):
            raise UserError("--token (RFIFO_TOKEN) is not a token. `rfifo token` prints one.")
        self._token = token and token.strip()
        self._settings = Settings.load()

    def __call__(self, role: Role, subject: str) -> str | None:
        if self._token or not self._settings.auth_secret:
            return self._token
        return sign_token(self._settings, role, subject, _TOKEN_SECONDS)
