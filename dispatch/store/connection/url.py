"""Splits a Redis URL as its writer meant it, even where a password is not percent-encoded.

No error repeats any part of the URL, since a mistake can put a password in any of them.
"""

import re
from dataclasses import dataclass, field
from typing import Literal
from urllib.parse import unquote, unquote_plus, urlsplit

from rfifo.errors import UserError

Kind = Literal["single", "sentinel", "cluster"]
Transport = Literal["redis", "rediss", "unix"]

SETTING = "--redis-url (RFIFO_REDIS_URL)"
ENCODING_HINT = "If a password has special characters, percent-encode them, or use RFIFO_REDIS_PASSWORD."
_FORMS = (
    "redis://HOST:PORT, rediss://HOST:PORT, unix:///PATH, "
    "redis+sentinel://HOST:PORT,HOST:PORT/GROUP or redis+cluster://HOST:PORT,HOST:PORT"
)
_SCHEME = re.compile(
    r"(?:redis|valkey)(?P<tls>s)?(?:\+(?P<kind>sentinel|cluster))?|(?:(?:redis|valkey)\+)?unix"
)
_QUERY_START = re.compile(r"\?(?=&*\w+=)")


@dataclass(frozen=True, repr=False)
class Url:
    """Each part is decoded."""

    transport: Transport
    kind: Kind
    username: str = ""
    password: str = ""
    hosts: list[tuple[str | None, int | None]] = field(default_factory=list)
    path: str = ""
    query: list[tuple[str, str]] = field(default_factory=list)


def mistake(cause: str) -> UserError:
    return UserError(f"{SETTING} {cause}")


def split_url(text: str) -> Url:
    # As in any URL, line ends don't count. A template leaves one after a password that came from a file.
    scheme, separator, rest = re.sub(r"[\t\r\n]", "", text).strip().partition("://")
    transport, kind = _read_scheme(scheme, bool(separator))
    rest, query = [*_QUERY_START.split(rest, maxsplit=1), ""][:2]
    login, place = _split_socket_login(rest) if transport == "unix" else rest.rpartition("@")[::2]
    username, _, password = login.partition(":")
    hosts, slash, path = re.split(r"[?#]", place)[0].partition("/")
    return Url(
        transport,
        kind,
        _decoded(username),
        _decoded(password),
        [] if transport == "unix" else [_read_host(host) for host in hosts.split(",")],
        unquote(slash + path),
        _read_query(query),
    )


def _read_scheme(scheme: str, is_there: bool) -> tuple[Transport, Kind]:
    if scheme.startswith(("'", '"')):
        raise mistake("starts with a quotation mark. Take the quotes away.")
    found = _SCHEME.fullmatch(scheme.lower()) if is_there else None
    if not found:
        raise mistake(f"has {'an unknown' if is_there else 'no'} scheme. It must look like {_FORMS}.")
    if found[0].endswith("unix"):
        return "unix", "single"
    kinds: dict[str, Kind] = {"sentinel": "sentinel", "cluster": "cluster"}
    return "rediss" if found["tls"] else "redis", kinds.get(found["kind"], "single")


def _split_socket_login(rest: str) -> tuple[str, str]:
    """A socket's path may have an @ of its own."""
    if rest.startswith("/"):
        return "", rest
    login, at, path = rest.partition("@/")
    return (login, f"/{path}") if at else rest.rpartition("@")[::2]


def _read_host(text: str) -> tuple[str | None, int | None]:
    try:
        parts = urlsplit(f"//{text.strip()}")
        return parts.hostname and unquote(parts.hostname), parts.port
    except ValueError:
        if text.count(":") > 1 or "[" in text or "]" in text:
            raise mistake(
                "has a host that can't be read. An IPv6 address goes in brackets: [::1]:6379."
            ) from None
        raise mistake(
            f"has a port that is not a number up to 65535, or no @HOST after its login. {ENCODING_HINT}"
        ) from None


def _read_query(query: str) -> list[tuple[str, str]]:
    options = []
    for option in query.split("&"):
        name, _, value = option.partition("=")
        is_last = "#" in option and not (name.endswith("password") and "#" not in name)
        if value := value.partition("#")[0] if is_last else value:
            options.append((unquote_plus(name), _decoded(value.replace("+", " "))))
        if is_last:
            break
    return options


def _decoded(text: str) -> str:
    """A % that can't be the start of an escape stands for itself."""
    try:
        return unquote(text, errors="strict")
    except UnicodeDecodeError:
        return text
