"""Sends the commands of many callers to one server, joined into pipelines."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import hiredis
from redis.asyncio.connection import AbstractConnection
from redis.exceptions import RedisError, ResponseError

from rfifo.dispatch.store.refusals import StoreUnavailable

# From the moment of the call, so that a caller has a refusal within two seconds.
TIMEOUT_SECONDS = 1.5
_REPLICA_WAIT_MS = 700
# Small enough that Redis works on one pipeline while Python works on the replies of another.
_MAX_PIPELINE = 32

Command = tuple[str | bytes | int, ...]
# The packed command, its reply, when it was asked for, and whether replicas must have it first.
_Call = tuple[bytes, asyncio.Future[Any], float, bool]
# The stub of hiredis allows only commands of one word.
pack: Callable[[Command], bytes] = hiredis.pack_command  # type: ignore[assignment]


class Unconfirmed(StoreUnavailable):
    """The command ran, but too few replicas said in time that they have it."""


class Link:
    """Each lane is a connection with one pipeline under way. With one lane, commands keep their order."""

    def __init__(self, connect: Callable[[], AbstractConnection], lanes: int, replicas: int = 0) -> None:
        self._replicas = replicas
        self._pending: deque[_Call] = deque()
        self._has_work = asyncio.Event()
        self._closed = False
        # A connection that was opened in an earlier generation is not used again.
        self.generation = 0
        self._lanes = [asyncio.create_task(self._run_lane(connect())) for _ in range(lanes)]

    def send(self, command: Command, *, confirm: bool = False) -> asyncio.Future[Any]:
        """Sends the command once. Fails with the server's ResponseError, or with StoreUnavailable."""
        if self._closed:
            raise StoreUnavailable("the connection is closed")
        reply = asyncio.get_running_loop().create_future()
        self._pending.append((pack(command), reply, time.monotonic(), confirm))
        self._has_work.set()
        return reply

    def reconnect(self) -> None:
        """Each lane dials again before its next pipeline: the address may lead to another server by now."""
        self.generation += 1

    async def close(self) -> None:
        self._closed = True
        for lane in self._lanes:
            lane.cancel()
        await asyncio.gather(*self._lanes, return_exceptions=True)
        _fail(list(self._pending), "the connection is closed")

    async def _run_lane(self, connection: AbstractConnection) -> None:
        calls: list[_Call] = []
        generation = self.generation
        try:
            while True:
                while not self._pending:
                    self._has_work.clear()
                    await self._has_work.wait()
                calls = [self._pending.popleft() for _ in range(min(len(self._pending), _MAX_PIPELINE))]
                time_left = calls[0][2] + TIMEOUT_SECONDS - time.monotonic()
                if time_left <= 0:
                    _fail(calls, "Redis is too busy")
                    continue
                try:
                    async with asyncio.timeout(time_left):
                        # The server closed it while it was idle, which shows before anything is sent.
                        if generation == self.generation and await _is_stale(connection):
                            self.reconnect()
                        if generation != self.generation:
                            generation = self.generation
                            await hang_up(connection)
                        await self._exchange(connection, calls)
                except Exception as error:
                    # A server that lacks AUTH quotes the password that came with it.
                    reason = str(error).partition(", with args beginning with")[0]
                    # Whatever went wrong, replies can no longer be matched to calls on this connection.
                    _fail(calls, reason or "Redis did not answer in time")
                    if generation == self.generation:
                        self.reconnect()
                    await hang_up(connection)
        finally:
            _fail(calls, "the connection is closed")
            await hang_up(connection)

    async def _exchange(self, connection: AbstractConnection, calls: list[_Call]) -> None:
        waits = self._replicas > 0 and any(call[3] for call in calls)
        packed = [call[0] for call in calls]
        if waits:
            # WAIT covers the writes of its own connection, so it travels in the same pipeline.
            packed.append(pack(("WAIT", self._replicas, _REPLICA_WAIT_MS)))
        await connection.send_packed_command(b"".join(packed), check_health=False)

        replies: list[Any] = []
        for _ in packed:
            try:
                replies.append(await connection.read_response())
            except ResponseError as error:
                replies.append(error)
        confirmed = not waits or (isinstance(replies[-1], int) and replies[-1] >= self._replicas)

        for (_, future, _, confirm), reply in zip(calls, replies, strict=False):
            if future.done():
                continue
            if isinstance(reply, ResponseError):
                future.set_exception(reply)
            elif confirm and not confirmed:
                future.set_exception(Unconfirmed("too few replicas confirmed the change"))
            else:
                future.set_result(reply)


async def hang_up(connection: AbstractConnection) -> None:
    with suppress(RedisError, OSError):
        await connection.disconnect(nowait=True)


async def _is_stale(connection: AbstractConnection) -> bool:
    try:
        return connection.is_connected and await connection.can_read()
    except RedisError:
        return True


def _fail(calls: list[_Call], reason: str) -> None:
    for _, future, _, _ in calls:
        if not future.done():
            future.set_exception(StoreUnavailable(reason))
