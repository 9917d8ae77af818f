"""Where Redis is, and how to connect to it."""

import difflib
import inspect
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from redis.asyncio.connection import (
    AbstractConnection,
    Connection,
    SSLConnection,
    UnixDomainSocketConnection,
    parse_url,
)
from redis.exceptions import RedisError

from rfifo.dispatch.store.connection.url import ENCODING_HINT, SETTING, Kind, Url, mistake, split_url
from rfifo.errors import UserError

# A host and port, or None for the one server that a plain URL names.
Node = tuple[str, int] | None

_CONNECTIONS = {"redis": Connection, "rediss": SSLConnection, "unix": UnixDomainSocketConnection}
_SENTINEL_OPTIONS = ("sentinel_username", "sentinel_password")


@dataclass(frozen=True)
class Address:
    kind: Kind
    options: dict[str, Any] = field(repr=False)
    seeds: tuple[tuple[str, int], ...] = ()
    group: str = ""
    sentinel_login: dict[str, Any] = field(default_factory=dict, repr=False)
    # About parts of the URL that have no effect.
    warnings: tuple[str, ...] = ()

    @classmethod
    def parse(cls, url: str, password: str | None = None, sentinel_password: str | None = None) -> "Address":
        """The passwords are for a URL that lacks them, and are not percent-encoded."""
        parts = split_url(url)
        options = _options(parts)
        sentinel_login = {key: options.pop(f"sentinel_{key}", None) for key in ("username", "password")}
        _add_password(options, password, "RFIFO_REDIS_PASSWORD")
        _add_password(sentinel_login, sentinel_password, "RFIFO_REDIS_SENTINEL_PASSWORD")
        if parts.kind == "single" and any(sentinel_login.values()):
            raise mistake("must start with redis+sentinel://, since a login for Sentinels is given.")
        if parts.transport == "unix":
            if not options.setdefault("path", parts.path):
                raise mistake("names no socket. It must look like unix:///PATH.")
            address = cls("single", options)
        else:
            address = _over_tcp(parts, options, sentinel_login)
        _check_connection(address)
        return address

    @property
    def checks_hostnames(self) -> bool:
        """Whether a server's certificate must name the host that was dialled."""
        return (
            self.options.get("connection_class") is SSLConnection
            and self.options.get("ssl_cert_reqs") != "none"
            and bool(self.options.get("ssl_check_hostname", True))
        )

    def connection(self, node: Node, *, to_sentinel: bool = False) -> AbstractConnection:
        """A connection that neither retries nor times out by itself: its user does both knowingly."""
        options: dict[str, Any] = {**self.options, "protocol": 2}
        options |= {"socket_timeout": None, "retry_on_timeout": False}
        # Otherwise redis-py names itself with CLIENT SETINFO, which the least ACL denies.
        options["driver_info"] = None
        if node:
            options["host"], options["port"] = node
        if to_sentinel:
            options |= {"db": 0, **self.sentinel_login}
        connection: AbstractConnection = options.pop("connection_class", Connection)(**options)
        return connection


def _options(url: Url) -> dict[str, Any]:
    """redis-py's options, from the query and the login."""
    kind = _CONNECTIONS[url.transport]
    known = {name for base in kind.__mro__ for name in inspect.signature(base).parameters} - {"kwargs"}
    known |= set(_SENTINEL_OPTIONS)
    options: dict[str, Any] = {}
    for number, (name, value) in enumerate(url.query, 1):
        if name.startswith("ssl_") and kind is not SSLConnection:
            raise mistake("has ssl_ options, so it must start with rediss.")
        if name not in known:
            nearest = difflib.get_close_matches(name, known, n=1, cutoff=0.75)
            hint = f"Did you mean {nearest[0]}?" if nearest else ENCODING_HINT
            raise mistake(f"has an unknown option, number {number} after its ?. {hint}")
        try:
            options = dict(parse_url(f"redis://?{urlencode({name: value})}")) | options
        except ValueError:
            raise mistake(f"has a value that does not suit its option {name}.") from None
    login = {"username": url.username, "password": url.password}
    return options | {key: value for key, value in login.items() if value} | {"connection_class": kind}


def _add_password(login: dict[str, Any], password: str | None, variable: str) -> None:
    if not password:
        return
    if login.get("password") not in (None, password):
        raise mistake(f"has one password, and {variable} another. Keep one of them.")
    login["password"] = password


def _over_tcp(url: Url, options: dict[str, Any], sentinel_login: dict[str, Any]) -> Address:
    group, database = "", url.path
    if url.kind != "single":
        group, _, database = url.path.strip("/").partition("/")
    ignored = url.kind == "cluster" and group not in ("", "0")
    if database := database.replace("/", ""):
        try:
            options.setdefault("db", int(database))
        except ValueError:
            ignored = True
    warnings = (
        (f"The path in {SETTING} is no database that can be chosen, and is ignored.",) if ignored else ()
    )

    if url.kind == "single":
        if len(url.hosts) > 1:
            raise mistake("names several hosts, so it must start with redis+sentinel:// or redis+cluster://.")
        place = dict(zip(("host", "port"), url.hosts[0], strict=True))
        options |= {key: value for key, value in place.items() if value is not None}
        return Address("single", options, warnings=warnings)
    default_port = 26379 if url.kind == "sentinel" else 6379
    seeds = tuple((host, port or default_port) for host, port in url.hosts if host)
    if not seeds:
        raise mistake("names no host.")
    if url.kind == "cluster":
        return Address("cluster", options, seeds, warnings=warnings)
    if not group:
        raise mistake("names no group. It must look like redis+sentinel://HOST:PORT,HOST:PORT/GROUP.")
    return Address("sentinel", options, seeds, group, sentinel_login, warnings)


def _check_connection(address: Address) -> None:
    options = sorted(name for name in address.options if name.startswith("ssl_"))
    if address.options.get("ssl_cert_reqs", "required") not in ("required", "optional", "none"):
        raise UserError("ssl_cert_reqs in --redis-url (RFIFO_REDIS_URL) must be required, optional or none.")
    try:
        connection = address.connection(None)
        if options and isinstance(connection, SSLConnection):
            connection.ssl_context.get()
    except (OSError, RedisError) as error:
        raise UserError(
            f"TLS can't be set up: {error}. Check {', '.join(options)} in --redis-url (RFIFO_REDIS_URL)."
        ) from None
    except (ValueError, TypeError):
        raise mistake("has an option whose value redis-py refuses.") from None
