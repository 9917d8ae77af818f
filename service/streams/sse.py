"""Server-sent events. A stream holds no backlog: when woken, it reads the current state and sends that."""

import asyncio
import time
from collections import Counter
from collections.abc import AsyncGenerator, Awaitable, Callable
from contextlib import AbstractContextManager, aclosing, nullcontext, suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import orjson
from prometheus_client import Gauge
from starlette.types import Receive, Send

from rfifo.config.settings.serve import Settings
from rfifo.dispatch.store.connection.subscriptions import Subscriptions
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.service.access.tokens import Caller
from rfifo.service.problems import Problem
from rfifo.service.streams.sent_state import SentState, State

# A stream that nothing has woken for this long reads anyway. What it then sends keeps proxies connected.
REFRESH_SECONDS = 15.0
RETRY_SECONDS = 2.0
KEEP_ALIVE = b":\n\n"
# A comment too, so that an app which does not know it takes it for a keep-alive.
STORE_DOWN = b": store_unavailable\n\n"
_FINAL = ("cancelled", "unfulfilled")
# The id that follows a final state. An EventSource sends it back when it connects again.
_ENDED = "ended"
_HEADERS = [
    (b"content-type", b"text/event-stream; charset=utf-8"),
    (b"cache-control", b"no-store, no-transform"),
    (b"x-accel-buffering", b"no"),
]


class Chunk(NamedTuple):
    """What to send, and the seconds until the next read if no news comes first."""

    text: bytes
    pause: float


@dataclass(frozen=True, slots=True)
class Stream:
    """What a route returns to have something followed. The channels say when to ask for the next chunk."""

    channels: tuple[str, ...]
    chunks: AsyncGenerator[Chunk]
    wake: asyncio.Event = field(default_factory=asyncio.Event)
    while_open: AbstractContextManager[None] = field(default_factory=nullcontext)

    @classmethod
    def of_record(cls, channel: str, read: Callable[[], Awaitable[State]], first: State) -> "Stream":
        return cls((channel,), states(read, first))

    def only_while(self, allowed: Callable[[], Awaitable[bool]]) -> "Stream":
        """Ends in place of sending a chunk that is no longer allowed."""

        async def allowed_chunks() -> AsyncGenerator[Chunk]:
            async with aclosing(self.chunks) as chunks:
                async for chunk in chunks:
                    if not await allowed():
                        return
                    yield chunk

        return replace(self, chunks=allowed_chunks())


class Streams:
    def __init__(self, settings: Settings, subscriptions: Subscriptions, open_streams: Gauge) -> None:
        self.stopping = False
        self._settings = settings
        self._subscriptions = subscriptions
        self._gauge = open_streams
        self._wakes: set[asyncio.Event] = set()
        self._held: Counter[tuple[str, str | None]] = Counter()

    def stop(self) -> None:
        """Ends every stream, so that its app connects to another replica."""
        self.stopping = True
        for wake in self._wakes:
            wake.set()

    async def serve(self, stream: Stream, caller: Caller, receive: Receive, send: Send) -> None:
        holder = (caller.role, caller.subject)
        if self.stopping:
            raise Problem("shutting_down")
        if len(self._wakes) >= self._settings.max_streams or (
            caller.actor and self._held[holder] >= self._settings.streams_per_caller
        ):
            raise Problem("too_many_streams")

        wake = stream.wake
        hung_up = asyncio.create_task(_until_disconnect(receive, wake))
        self._wakes.add(wake)
        self._held[holder] += 1
        try:
            listening = self._subscriptions.listen_to_all(stream.channels, wake)
            with listening, stream.while_open, self._gauge.track_inprogress():
                await send({"type": "http.response.start", "status": 200, "headers": _HEADERS})
                await self._follow(stream, caller.expires_at, wake, hung_up, send)
                await send({"type": "http.response.body"})
        finally:
            hung_up.cancel()
            self._wakes.remove(wake)
            self._held[holder] -= 1
            if not self._held[holder]:
                del self._held[holder]

    async def _follow(
        self, stream: Stream, ends_at: float, wake: asyncio.Event, hung_up: asyncio.Task[None], send: Send
    ) -> None:
        loop = asyncio.get_running_loop()
        with suppress(Refused):
            async with aclosing(stream.chunks) as chunks:
                async for text, pause in chunks:
                    await send({"type": "http.response.body", "body": text, "more_body": True})
                    due = min(pause, ends_at - time.time())
                    # Whatever is further off can wait for the next refresh.
                    timer = loop.call_later(due, wake.set) if due <= REFRESH_SECONDS else None
                    await wake.wait()
                    if timer:
                        timer.cancel()
                    if self.stopping or hung_up.done() or time.time() >= ends_at:
                        return
                    wake.clear()


async def states(
    read: Callable[[], Awaitable[State]], state: State, refresh_seconds: float = REFRESH_SECONDS
) -> AsyncGenerator[Chunk]:
    sent = SentState()
    while not _is_final(state):
        yield Chunk(data_line(state) if sent.take(state, time.monotonic()) else KEEP_ALIVE, refresh_seconds)
        while True:
            try:
                state = await read()
                break
            except StoreUnavailable:
                yield Chunk(STORE_DOWN, RETRY_SECONDS)
    yield Chunk(data_line(state) + f"id: {_ENDED}\n\n".encode(), 0)


def has_seen_the_end(state: State, last_event_id: str | None) -> bool:
    return last_event_id == _ENDED and _is_final(state)


def _is_final(state: State) -> bool:
    return state["status"] in _FINAL or bool(state.get("completed_at"))


def data_line(document: State) -> bytes:
    return b"data: %b\n\n" % orjson.dumps(document, None, orjson.OPT_UTC_Z)


async def _until_disconnect(receive: Receive, wake: asyncio.Event) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
    wake.set()
