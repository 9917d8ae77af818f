"""Keeps the places on drivers' streams fresh.

A place moves up with no change to the driver's record, so no message announces it. Instead, a worker makes a
round of each queue: it reads its streamed drivers together, and hands each stream its state. New rules,
a pause and a resume concern every driver, so each starts a round at once.
"""

import asyncio
import itertools
import math
import random
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import structlog

from rfifo.dispatch.store.commands import DRIVERS_IN_A_SCRIPT
from rfifo.dispatch.store.connection.subscriptions import Subscriptions
from rfifo.dispatch.store.queries import Queries
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.dispatch.store.views import Driver
from rfifo.service.streams.sse import REFRESH_SECONDS, Stream, states

log = structlog.get_logger()

# The streams that a round has not served in this time read for themselves.
_LATE_SECONDS = 0.75
ROUND_SECONDS = REFRESH_SECONDS - _LATE_SECONDS


class _Follower(asyncio.Event):
    """What wakes one stream. `set` has it read for itself, and `hand` spares it that."""

    def __init__(self, queries: Queries, driver: Driver) -> None:
        super().__init__()
        self.driver = driver
        self._queries = queries
        # How often it was told to read, and how many of those times its state takes in.
        self.told, self._heeded = 1, 0

    @property
    def is_behind(self) -> bool:
        return self._heeded != self.told

    def set(self) -> None:
        self.told += 1
        super().set()

    def hand(self, driver: Driver) -> None:
        self.driver = driver
        super().set()

    async def read(self) -> Driver:
        if self.is_behind:
            told = self.told
            self.driver = await self._queries.driver(self.driver["driver_id"])
            self._heeded = told
        return self.driver


class _Round:
    def __init__(self, queries: Queries, subscriptions: Subscriptions, seconds: float) -> None:
        self.followers: set[_Follower] = set()
        self._queries = queries
        self._mark: object = None
        self.task = asyncio.create_task(self._repeat(subscriptions, seconds))

    async def _repeat(self, subscriptions: Subscriptions, seconds: float) -> None:
        loop, announced = asyncio.get_running_loop(), asyncio.Event()
        # After a restart all streams open at once. Their queues' rounds should not stay together.
        due = loop.time() + random.uniform(0, seconds)
        with subscriptions.listen(self._queries.keys.queue, announced):
            while True:
                try:
                    async with asyncio.timeout_at(due):
                        await announced.wait()
                except TimeoutError:
                    due = loop.time() + seconds
                announced.clear()
                await self._try_one()

    async def _try_one(self) -> None:
        unserved = set(self.followers)
        asyncio.get_running_loop().call_later(_LATE_SECONDS, _tell_to_read, unserved)
        try:
            with suppress(StoreUnavailable, Refused):
                await self._make(unserved)
        except Exception:
            log.exception("A round of streams failed", queue=self._queries.keys.queue)

    async def _make(self, unserved: set[_Follower]) -> None:
        mark, to_read = await self._queries.line_mark(), []
        for follower in self.followers:
            if follower.is_behind:
                # Its own read may be older than the mark, or newer than the round's.
                follower.set()
            # Out of the line, time alone ends a ban and a record.
            elif mark == self._mark and follower.driver["position"]:
                follower.hand(follower.driver)
            else:
                to_read.append((follower, follower.told))
        unserved.intersection_update(follower for follower, _ in to_read)
        rest = iter(to_read)
        while batch := list(itertools.islice(rest, DRIVERS_IN_A_SCRIPT)):
            drivers = await self._queries.drivers_by_id([each.driver["driver_id"] for each, _ in batch])
            for (follower, told), driver in zip(batch, drivers, strict=True):
                unserved.discard(follower)
                if driver is None:
                    follower.set()
                elif follower.told == told:
                    follower.hand(driver)
        self._mark = mark


def _tell_to_read(followers: set[_Follower]) -> None:
    for follower in followers:
        follower.set()


class DriverRounds:
    def __init__(self, subscriptions: Subscriptions, seconds: float = ROUND_SECONDS) -> None:
        self._subscriptions = subscriptions
        self._seconds = seconds
        self._rounds: dict[str, _Round] = {}

    def stream(self, queries: Queries, first: Driver) -> Stream:
        follower, channel = _Follower(queries, first), queries.keys.driver(first["driver_id"])
        in_rounds = self._including(queries, follower)
        # The round wakes it, so it needs no timer of its own.
        return Stream((channel,), states(follower.read, first, math.inf), follower, in_rounds)

    @contextmanager
    def _including(self, queries: Queries, follower: _Follower) -> Iterator[None]:
        queue = queries.keys.queue
        if queue not in self._rounds:
            self._rounds[queue] = _Round(queries, self._subscriptions, self._seconds)
        followers = self._rounds[queue].followers
        followers.add(follower)
        try:
            yield
        finally:
            followers.remove(follower)
            if not followers:
                self._rounds.pop(queue).task.cancel()
