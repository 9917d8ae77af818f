"""A network of TCP proxies on loopback, which can be cut between any parties. One thread serves them all.

A party is known by the address that it calls from, such as 127.0.0.5, or else by its Redis client name.
"""

import asyncio
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import uvloop

from tests.support.programs import free_port

_CLIENT_NAME = re.compile(rb"SETNAME\r\n\$\d+\r\n(.+?)\r\n")
_PULSE_SECONDS = 0.05


@dataclass
class Door:
    """A port that leads to a party's own. If it is pointed elsewhere, open connections stay as they are."""

    port: int
    party: str
    inner_port: int
    # Asked about each request. If true, the request is delivered, and a hang-up takes the reply's place.
    loses: Callable[[bytes], bool] | None = None
    lost: int = 0


class Network:
    def __init__(self) -> None:
        self.loop = uvloop.new_event_loop()
        self.wires: set[_Wire] = set()
        # While its thread does not run, every party is cut off from every other.
        self.longest_stall_seconds = 0.0
        self._cuts: list[Callable[[str, str], bool]] = []
        self._listeners: list[asyncio.Server] = []
        self._thread = threading.Thread(target=self.loop.run_forever, daemon=True)

    def __enter__(self) -> "Network":
        self.loop.call_soon(self._pulse, time.monotonic())
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.run(self._close())
        self.loop.call_soon_threadsafe(self.loop.stop)
        self._thread.join()
        self.loop.close()

    def run(self, coroutine: Any) -> Any:
        return asyncio.run_coroutine_threadsafe(coroutine, self.loop).result()

    def door(self, party: str, inner_port: int, port: int | None = None) -> Door:
        door = Door(port or free_port(), party, inner_port)
        listening = self.loop.create_server(lambda: _Wire(self, door), "127.0.0.1", door.port)
        self._listeners.append(self.run(listening))
        return door

    @contextmanager
    def cut(self, side: set[str], other: set[str] | None = None) -> Iterator[None]:
        """Between two sets of parties, or between one and all the rest.

        Nobody is told. As with TCP, what is sent on an open connection arrives when the cut heals.
        """

        def separates(inner: str, outer: str) -> bool:
            return inner in side and (outer in other if other else outer not in side)

        self._cuts = [*self._cuts, separates]
        self.run(self._apply_cuts())
        try:
            yield
        finally:
            self._cuts = [each for each in self._cuts if each is not separates]
            self.run(self._apply_cuts())

    def is_cut(self, one: str, another: str) -> bool:
        return any(separates(one, another) or separates(another, one) for separates in self._cuts)

    def _pulse(self, due: float) -> None:
        now = time.monotonic()
        self.longest_stall_seconds = max(self.longest_stall_seconds, now - due)
        self.loop.call_later(_PULSE_SECONDS, self._pulse, now + _PULSE_SECONDS)

    async def _apply_cuts(self) -> None:
        for wire in list(self.wires):
            wire.follow_cuts()

    async def _close(self) -> None:
        for listener in self._listeners:
            listener.close()
        tasks = asyncio.all_tasks() - {asyncio.current_task()}
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        for wire in list(self.wires):
            wire.abort()
        await asyncio.sleep(0.01)


class _Wire(asyncio.Protocol):
    """One connection through a door. The caller always speaks first."""

    def __init__(self, network: Network, door: Door) -> None:
        self._network, self._door = network, door
        self._target, self._port = door.party, door.inner_port
        self._source = ""
        self._server: Any = None
        self._dialling: asyncio.Task[None] | None = None
        self._early = b""
        self._doomed = False

    def connection_made(self, transport: Any) -> None:
        self._caller = transport
        self._address = (transport.get_extra_info("peername") or ["gone"])[0]
        self._network.wires.add(self)

    def data_received(self, data: bytes) -> None:
        if self._door.loses and self._door.loses(data):
            self._doomed = True
        if self._server:
            if not self._server.is_closing():
                self._server.write(data)
            return
        self._early += data
        if not self._source:
            named = _CLIENT_NAME.search(data) if self._address == "127.0.0.1" else None
            self._source = named[1].decode() if named else self._address
            if not self._network.is_cut(self._source, self._target):
                self._dialling = asyncio.create_task(self._dial())

    def reply(self, data: bytes) -> None:
        if self._doomed:
            self._door.lost += 1
            self.abort()
        elif not self._caller.is_closing():
            self._caller.write(data)

    def connection_lost(self, _error: Exception | None) -> None:
        self._network.wires.discard(self)
        for end in self._open_ends():
            end.close()

    def abort(self) -> None:
        for end in self._open_ends():
            end.abort()

    def follow_cuts(self) -> None:
        cut = self._network.is_cut(self._source, self._target)
        if self._server:
            for end in self._open_ends():
                (end.pause_reading if cut else end.resume_reading)()
        elif self._source and not self._dialling and not cut:
            # It was opened across the cut, so on a real network it would never have been made.
            self.abort()

    def _open_ends(self) -> list[Any]:
        return [end for end in (self._caller, self._server) if end and not end.is_closing()]

    async def _dial(self) -> None:
        try:
            server, _ = await self._network.loop.create_connection(
                lambda: _FarEnd(self), "127.0.0.1", self._port
            )
        except OSError:
            self.abort()
            return
        self._server = server
        if self._caller.is_closing() or server.is_closing():
            self.abort()
        else:
            server.write(self._early)
            self.follow_cuts()


class _FarEnd(asyncio.Protocol):
    def __init__(self, wire: _Wire) -> None:
        self._wire = wire

    def data_received(self, data: bytes) -> None:
        self._wire.reply(data)

    def connection_lost(self, error: Exception | None) -> None:
        self._wire.connection_lost(error)
