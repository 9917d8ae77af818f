"""Reads RFIFO_* variables, and the files that they name. No message repeats a value: it may be a secret."""

import difflib
import os
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from pydantic_settings import BaseSettings, EnvSettingsSource

from rfifo.errors import UserError

PREFIX = "RFIFO_"
FILE_SUFFIX = "_FILE"
TOKEN_VARIABLE = "RFIFO_TOKEN"
_MAX_FILE_BYTES = 65_536
_BYTE_ORDER_MARK = "\ufeff"
# Kubernetes gives every pod these for each Service in its namespace, and ours are named rfifo or rfifo-….
_SERVICE_LINK = re.compile(
    r".*_(SERVICE_HOST|SERVICE_PORT(_\w+)?|PORT_\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?)"
)
_LINKED_PORT = re.compile(r"(tcp|udp|sctp)://\S+:\d+")


def trimmed(text: str) -> str:
    """Without what editors and `echo` put around a value."""
    return text.removeprefix(_BYTE_ORDER_MARK).strip()


def read_secret(variable: str) -> str | None:
    """From the variable, or from the file that VARIABLE_FILE names, just as it is written."""
    environment = {name.upper(): value for name, value in os.environ.items() if value}
    file_variable = variable + FILE_SUFFIX
    if file_variable not in environment:
        return environment.get(variable)
    if variable in environment:
        raise UserError(f"{variable} and {file_variable} are both set. Keep one of them.")
    try:
        with Path(trimmed(environment[file_variable])).open("rb") as file:
            content = file.read(_MAX_FILE_BYTES + 1)
    except OSError as error:
        # Not even the path is shown: the secret itself is easily put in its place.
        raise UserError(f"{file_variable} must name a file that can be read: {error.strerror}.") from None
    if len(content) > _MAX_FILE_BYTES:
        raise UserError(
            f"{file_variable} names a file of over {_MAX_FILE_BYTES:,} bytes. Is it the right one?"
        )
    try:
        text = content.decode()
    except UnicodeDecodeError:
        raise UserError(f"{file_variable} names a file that is not UTF-8 text.") from None
    if not trimmed(text):
        raise UserError(f"{file_variable} names an empty file.")
    return text


def secret_variables(settings: type[BaseSettings]) -> dict[str, str]:
    """By setting. A secret is a setting that is never shown."""
    return {name: PREFIX + name.upper() for name, field in settings.model_fields.items() if not field.repr}


class SecretFiles(EnvSettingsSource):
    """The source of the secrets. Where a flag gives one, its file is not even read."""

    def __call__(self) -> dict[str, Any]:
        wanted = secret_variables(self.settings_cls).items()
        secrets = {name: read_secret(variable) for name, variable in wanted if name not in self.current_state}
        return {name: secret for name, secret in secrets.items() if secret}


def unknown_variables(known: Collection[str]) -> list[str]:
    """A warning for each RFIFO_* variable that nothing reads."""
    endings = [name.removeprefix(PREFIX) for name in known]
    found = []
    for name, value in sorted(os.environ.items()):
        # A line of an env file that lacks its "=" has its value in the name.
        shown = re.split(r"[^\w-]", name)[0]
        if not name.upper().startswith(PREFIX) or name.upper() in known or is_service_link(name, value):
            continue
        [nearest] = difflib.get_close_matches(shown.upper().removeprefix(PREFIX), endings, n=1, cutoff=0)
        shown += "" if shown == name else "…"
        found.append(f"{shown} is not a setting, and is ignored. The nearest is {PREFIX}{nearest}.")
    return found


def is_service_link(name: str, value: str) -> bool:
    return bool(_SERVICE_LINK.fullmatch(name) or (name.endswith("_PORT") and _LINKED_PORT.fullmatch(value)))
