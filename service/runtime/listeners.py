"""The sockets that the service listens on."""

import errno
import socket
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from rfifo.config.settings.serve import EVERY_ADDRESS
from rfifo.errors import UserError

_DEAD_PEER_MS = 30_000
_FAMILY_IS_MISSING = (errno.EAFNOSUPPORT, errno.EPROTONOSUPPORT, errno.EADDRNOTAVAIL)
# A port that the system picked as free in one family may be taken in the other.
_FREE_PORT_TRIES = 10


@contextmanager
def listeners(host: str, port: int) -> Iterator[list[socket.socket]]:
    """One socket or, for every address, one for each family that the machine has, all on one port."""
    try:
        sockets = _bind_each_family(port) if host == EVERY_ADDRESS else [_bind(host, port)]
    except OSError as error:
        raise UserError(
            f"Can't listen on {host}:{port}: {error.strerror}. Change --host or --port."
        ) from error
    try:
        yield sockets
    finally:
        for each in sockets:
            each.close()


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _bind_each_family(port: int, tries: int = _FREE_PORT_TRIES) -> list[socket.socket]:
    sockets: list[socket.socket] = []
    with ExitStack() as on_failure:
        for host in ("0.0.0.0", "::"):
            try:
                shared_port = sockets[0].getsockname()[1] if sockets else port
                sockets.append(on_failure.enter_context(_bind(host, shared_port, own_family_only=True)))
            except OSError as error:
                if error.errno == errno.EADDRINUSE and not port and tries:
                    return _bind_each_family(port, tries - 1)
                if error.errno not in _FAMILY_IS_MISSING:
                    raise
        if not sockets:
            raise OSError(errno.EAFNOSUPPORT, "The machine has neither IPv4 nor IPv6")
        on_failure.pop_all()
    return sockets


def _bind(host: str, port: int, *, own_family_only: bool = False) -> socket.socket:
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if own_family_only and listener.family == socket.AF_INET6:
            listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        if sys.platform == "linux":
            # Connections inherit it. A phone that vanished, or stopped reading, then frees its stream.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _DEAD_PEER_MS)
        listener.bind((host, port))
    except OSError:
        listener.close()
        raise
    return listener
