"""A queue's log as those who follow it read it: streams, and the webhook with its cursor and lease.

A read that reaches the end has the next event announced on one of `channels`. Events are given only once the
replicas that the client waits for hold them.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import WEBHOOK_KEY, QueueKeys
from rfifo.dispatch.store.runner import Runner
from rfifo.dispatch.store.views import Event, event_view
from rfifo.dispatch.store.views.event import abridge

BATCH_SIZE = 100


class News(NamedTuple):
    events: list[Event]
    # The id to go on after. It is past any events that were left out.
    cursor: str
    was_trimmed: bool
    wait_seconds: float


class Batch(NamedTuple):
    """The wanted events among those from id `first` to id `last`. `missed` were trimmed just before them."""

    events: list[Event]
    first: str
    last: str
    missed: int


class NoBatch(NamedTuple):
    wait_seconds: float
    held_by_another: bool


class Backlog(NamedTuple):
    lag_seconds: float
    trimmed_events: int


@dataclass(frozen=True, slots=True)
class Outbox:
    runner: Runner

    @classmethod
    def of(cls, client: Client, keys: QueueKeys) -> Self:
        """For a caller that needs no copy of the queue's rules."""
        return cls(Runner(client, keys))

    @property
    def keys(self) -> QueueKeys:
        return self.runner.keys

    @property
    def channels(self) -> tuple[str, ...]:
        return self.keys.log, self.keys.wake

    async def follow(self, after: str | None, types: Sequence[str] | None = None) -> News:
        """The events after this id. With none, it finds the end of the log."""
        arguments = {"after": after, "limit": BATCH_SIZE, "types": types}
        _, _, (page, cursor, trimmed, wait_ms) = await self.runner.run("follow_log", arguments, confirm=True)
        return News(_shown(page), cursor, trimmed, wait_ms / 1000)

    async def take(
        self,
        holder: str,
        seconds: float,
        *,
        since: int,
        delivered: Batch | None = None,
        types: Sequence[str] | None = None,
    ) -> Batch | NoBatch:
        """Leases the webhook's next batch. A queue with no cursor yet starts at the time `since`."""
        arguments = {"since": since, "delivered": delivered and delivered.last, "types": types}
        leased, _, result = await self.runner.run(
            "outbox_take", _lease(holder, seconds) | arguments | {"limit": BATCH_SIZE}, confirm=True
        )
        return Batch(_shown(result[0]), *result[1:]) if leased else NoBatch(result[0] / 1000, result[1])

    async def hold(self, holder: str, seconds: float) -> bool:
        """Keeps the lease for this long from now. False if another has taken it."""
        _, _, held = await self.runner.run("outbox_hold", _lease(holder, seconds))
        return bool(held)

    async def backlog(self) -> Backlog:
        _, _, (lag_ms, trimmed) = await self.runner.run("outbox_backlog", {})
        return Backlog(lag_ms / 1000, trimmed)


async def webhook_set_at(client: Client, started: float) -> int:
    """When the store's first worker with a webhook started, in milliseconds by the clock of Redis.

    `started` is when this one did, by `time.monotonic`.
    """
    if stored := await client.command("GET", WEBHOOK_KEY):
        return int(stored)
    seconds, microseconds = await client.send(client.topology.node_for(WEBHOOK_KEY), ("TIME",))
    own = int((int(seconds) + int(microseconds) / 1e6 - (time.monotonic() - started)) * 1000)
    return int(await client.command("SET", WEBHOOK_KEY, own, "NX", "GET", confirm=True) or own)


def _lease(holder: str, seconds: float) -> dict[str, Any]:
    return {"holder": holder, "lease_ms": round(seconds * 1000)}


def _shown(page: list[Any]) -> list[Event]:
    return [abridge(event_view(*entry)) for entry in page]
