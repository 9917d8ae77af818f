"""The clients' way to the replicas. It keeps their connections, and times the changes that go through."""

import asyncio
import time
from collections import defaultdict
from typing import Any

import orjson

from tests.support.light_client import Connection

_TIMEOUT_SECONDS = 10


class Stopwatch:
    """Counts acknowledged changes, and times the longest wait for the next."""

    def __init__(self) -> None:
        self.count = 0
        self.restart()

    def restart(self) -> None:
        self._last, self._longest = time.monotonic(), 0.0

    def tick(self) -> None:
        self.count += 1
        self._longest, self._last = self.longest_gap, time.monotonic()

    @property
    def longest_gap(self) -> float:
        return max(self._longest, time.monotonic() - self._last)


class ReplicaPool:
    def __init__(self, ports: list[int]) -> None:
        self.ports = ports
        # The longest that a client rests between two actions.
        self.pause_seconds = 0.02
        # The index of the replica that runs an old version, if one does.
        self.on_old_version: int | None = None
        self.changes = Stopwatch()
        self.changes_at = [Stopwatch() for _ in ports]
        self._idle: dict[int, list[Connection]] = defaultdict(list)

    async def __aenter__(self) -> "ReplicaPool":
        return self

    async def __aexit__(self, *_: object) -> None:
        for connections in self._idle.values():
            while connections:
                connections.pop().close()
        await asyncio.sleep(0)

    async def call(
        self, replica: int, method: str, path: str, body: object = None, key: str | None = None
    ) -> tuple[int, Any]:
        """The status and the reply. Without a reply, it raises an OSError."""
        port = self.ports[replica]
        headers = f"Content-Type: application/json\r\nIdempotency-Key: {key}\r\n" if key else ""
        connection = await self._connection_to(port)
        try:
            async with asyncio.timeout(_TIMEOUT_SECONDS):
                status, reply = await connection.exchange(method, path, headers, body or None)
        except BaseException:
            connection.close()
            raise
        self._idle[port].append(connection)
        if method == "POST" and status < 300:
            self.changes.tick()
            self.changes_at[replica].tick()
        return status, orjson.loads(reply)

    async def _connection_to(self, port: int) -> Connection:
        while self._idle[port]:
            if not (connection := self._idle[port].pop()).is_closed:
                return connection
        return await Connection.to(port)
