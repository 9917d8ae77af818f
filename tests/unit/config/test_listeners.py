"""Which sockets a host stands for. They are bound, and never listen."""

import errno
import socket

import pytest

from rfifo.errors import UserError
from rfifo.service.runtime.listeners import listeners
from tests.support.programs import need_ipv6

V4, V6 = socket.AF_INET, socket.AF_INET6


@pytest.fixture
def kernel_without(monkeypatch):
    def remove(*families):
        class Socket(socket.socket):
            def __init__(self, family):
                if family in families:
                    raise OSError(errno.EAFNOSUPPORT, "Address family not supported by protocol")
                super().__init__(family)

        monkeypatch.setattr(socket, "socket", Socket)

    need_ipv6()
    return remove


@pytest.mark.parametrize(
    ("host", "missing", "bound"),
    [
        ("*", [], ["0.0.0.0", "::"]),
        ("*", [V6], ["0.0.0.0"]),
        ("*", [V4], ["::"]),
        ("0.0.0.0", [], ["0.0.0.0"]),
        ("::", [], ["::"]),
        ("::1", [], ["::1"]),
    ],
)
def test_a_star_is_each_family_that_is_there_and_an_address_is_itself(kernel_without, host, missing, bound):
    kernel_without(*missing)
    with listeners(host, 0) as sockets:
        hosts, ports = zip(*(each.getsockname()[:2] for each in sockets), strict=True)
    assert (list(hosts), len(set(ports))) == (bound, 1)


@pytest.mark.parametrize(("host", "missing"), [("::1", [V6]), ("*", [V4, V6])])
def test_a_family_that_is_needed_and_missing_is_named(kernel_without, host, missing):
    kernel_without(*missing)
    with pytest.raises(UserError, match=r"Can't listen.*(family|neither)"), listeners(host, 0):
        pass


def test_a_port_that_is_taken_in_one_family_is_not_half_served():
    need_ipv6()
    with (
        socket.create_server(("::1", 0), family=V6) as other,
        pytest.raises(UserError, match="in use"),
        listeners("*", other.getsockname()[1]),
    ):
        pass
