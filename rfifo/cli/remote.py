"""The flags of the commands that call a running service."""

import os
from typing import Annotated
from urllib.parse import urlsplit

import typer

from rfifo.cli.output import err
from rfifo.config.settings.identity import Role, sign_token
from rfifo.config.settings.serve import Settings
from rfifo.config.settings.urls import exact_url
from rfifo.config.settings.variables import TOKEN_VARIABLE, read_secret, trimmed
from rfifo.errors import UserError

_TOKEN_SECONDS = 7 * 86_400

TokenOption = Annotated[
    str | None,
    typer.Option(
        "--token",
        envvar=TOKEN_VARIABLE,
        help="An operator's token; a viewer's can read the log. Default: one signed with RFIFO_AUTH_SECRET.",
    ),
]


def service_url(url: str) -> str:
    """Routes are added to its end, so it may have no query. Errors show it, so it may hold no login."""
    if exact := exact_url(url):
        parts = urlsplit(exact)
        if "?" in exact:
            raise UserError("--url may have a path, but no query.")
        if parts.port != 0 and "@" not in parts.netloc:
            return exact.rstrip("/")
    raise UserError("--url must look like http://127.0.0.1:8000.")


def load_settings(**flags: object) -> Settings:
    settings = Settings.load(**flags)
    for warning in settings.unknown_variables():
        err.print(f"Warning: {warning}")
    return settings


class Credentials:
    """Gives the token to call with, or None where there is neither a token nor a secret."""

    def __init__(self, token: str | None) -> None:
        # Typer has put the variable where no flag was given.
        if not token or token == os.environ.get(TOKEN_VARIABLE):
            token = read_secret(TOKEN_VARIABLE)
        self._token = token and trimmed(token)
        if self._token and not (self._token.isascii() and self._token.isprintable()):
            raise UserError("--token (RFIFO_TOKEN) is not a token. `rfifo token` prints one.")
        self._settings = load_settings()

    def __call__(self, role: Role, subject: str) -> str | None:
        if self._token or not self._settings.auth_secret:
            return self._token
        return sign_token(self._settings, role, subject, _TOKEN_SECONDS)
