"""The simulator's connection to its server. It sends commands in batches, and reads their events back."""

import socket
from collections import deque
from collections.abc import Awaitable
from typing import Any, NamedTuple

import hiredis
import orjson

from rfifo.dispatch.store.connection.address import Address, Node
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.connection.link import Command, pack
from rfifo.dispatch.store.keys import SUFFIXES, QueueKeys
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.dispatch.store.scripting.scripts import LIBRARY, Script

# A trip that is refused for want of room goes unserved, as in service, and its rider may still cancel it. An
# answer can meet an offer that was just withdrawn, whose record may be gone. Any other refusal is a bug.
_EXPECTED = ("ok", "created", "too_many_waiting_trips", "offer_withdrawn", "unknown_offer", "unknown_trip")
_EXPECTED_REPLIES = tuple(f'["{outcome}"'.encode() for outcome in _EXPECTED)
_READ_BYTES = 1 << 16

Fields = dict[str, Any]


class LoggedEvent(NamedTuple):
    type: bytes
    at_ms: int
    fields: Fields


class _Posted(Exception):
    """Ends a command at the point where it would wait for its reply."""


class Wire(Client):
    """One blocking socket keeps commands in order, with no task for each and no real-time limit.

    An ordinary call waits for its reply, and may be made only while no batch is unread.
    """

    def __init__(self, address: Address) -> None:
        super().__init__(address)
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.connect(address.options["path"])
        self._reader = hiredis.Reader()
        self._posting = False
        self._batch: list[bytes] = []
        self._unread_sizes: deque[int] = deque()
        # Timing each command that a script calls takes about a tenth of the server's work.
        self._exchange(("CONFIG", "SET", "latency-tracking", "no", "slowlog-log-slower-than", -1))
        # A script that had to be sent again would run out of turn.
        self._exchange(("FUNCTION", "LOAD", "REPLACE", LIBRARY.source))

    async def send(self, node: Node, command: Command, *, confirm: bool = False, moved: bool = False) -> Any:
        return self._exchange(command)

    async def run(self, script: Script, key: str, arguments: bytes, *, confirm: bool = False) -> Any:
        assert script.function
        command = ("FCALL", script.function, b"1", key, arguments)
        if not self._posting:
            return self._exchange(command)
        self._batch.append(pack(command))
        raise _Posted

    async def post(self, call: Awaitable[object]) -> None:
        """Adds the call's script to the batch. What it did will show in the batch's events."""
        self._posting = True
        try:
            await call
        except _Posted:
            return
        finally:
            self._posting = False

    def send_batch(self, keys: QueueKeys) -> None:
        log = keys.queue + SUFFIXES["log"]
        take_events = pack(("XRANGE", log, "-", "+")), pack(("XTRIM", log, "MAXLEN", 0))
        self._socket.sendall(b"".join((*self._batch, *take_events)))
        self._unread_sizes.append(len(self._batch))
        self._batch.clear()

    def read_batch(self) -> list[LoggedEvent]:
        """The events up to the end of the oldest unread batch."""
        for _ in range(self._unread_sizes.popleft()):
            reply = self._reply()
            if not reply.startswith(_EXPECTED_REPLIES):
                raise Refused(orjson.loads(reply)[0])
        entries, _trimmed = self._reply(), self._reply()
        if not entries:
            return []
        # Every entry has the same fields, each after its name.
        kind, at, fields = (entries[0][1].index(name) + 1 for name in (b"type", b"at", b"facts"))
        return [LoggedEvent(entry[kind], int(entry[at]), orjson.loads(entry[fields])) for _, entry in entries]

    async def aclose(self) -> None:
        self._socket.close()
        await self.close()

    def _exchange(self, command: Command) -> Any:
        self._socket.sendall(pack(command))
        return self._reply()

    def _reply(self) -> Any:
        while (reply := self._reader.gets()) is False:
            received = self._socket.recv(_READ_BYTES)
            if not received:
                raise StoreUnavailable("the simulator's server stopped")
            self._reader.feed(received)
        if isinstance(reply, hiredis.ReplyError):
            raise reply
        return reply
