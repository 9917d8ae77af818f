"""Holds every queue's messages back while the receiver has asked for none, whichever worker it told."""

import asyncio
import math
import time
from contextlib import suppress

import structlog

from rfifo.dispatch.store.log.webhook_hold import WebhookHold
from rfifo.dispatch.store.refusals import StoreFull, StoreUnavailable
from rfifo.service.webhooks.answer import MAX_WAIT_SECONDS

# Under the lease on a batch, so that a refused message is not tried by a worker that has yet to hear.
_SYNC_SECONDS = 1.0

log = structlog.get_logger()


class Throttle:
    """Times are by `time.monotonic`. A 410 closes it until infinity, which only a worker's start undoes."""

    def __init__(self, hold: WebhookHold) -> None:
        self._hold = hold
        # What Redis last said, and what this worker was told but has not yet stored there.
        self._shared_until = self._own_until = 0.0
        self._has_started = False
        self._stop_is_logged = False
        self._syncing = asyncio.Lock()
        self._open = asyncio.Event()

    @property
    def is_open(self) -> bool:
        return self._open.is_set()

    @property
    def is_stopped(self) -> bool:
        return self._seconds_left == math.inf

    async def wait(self) -> None:
        await self._open.wait()

    async def close_for(self, seconds: float) -> None:
        """If Redis can't take it now, a later `sync` stores it."""
        self._own_until = max(self._own_until, time.monotonic() + seconds)
        self._settle()
        if not self._syncing.locked():
            await self.sync()

    async def sync(self) -> float:
        """Returns the seconds until it is due again."""
        async with self._syncing:
            with suppress(StoreUnavailable, StoreFull):
                await self._exchange()
        self._settle()
        return min(self._seconds_left or _SYNC_SECONDS, _SYNC_SECONDS)

    async def _exchange(self) -> None:
        if not self._has_started:
            if await self._hold.seconds_left() == math.inf:
                await self._hold.lift()
            self._has_started = True
        if told := self._own_until:
            await self._hold.extend(told - time.monotonic())
            self._shared_until = max(self._shared_until, told)
            if self._own_until == told:
                self._own_until = 0.0
        left = await self._hold.seconds_left()
        # Only a clock that stepped back leaves more than anyone may ask for.
        self._shared_until = time.monotonic() + (0 if MAX_WAIT_SECONDS + 1 < left < math.inf else left)

    @property
    def _seconds_left(self) -> float:
        return max(0.0, max(self._shared_until, self._own_until) - time.monotonic())

    def _settle(self) -> None:
        if self._seconds_left:
            self._open.clear()
        else:
            self._open.set()
        if self.is_stopped and not self._stop_is_logged:
            log.error(
                "The webhook is stopped, because its receiver answered 410 Gone. Events wait in the log.",
                cure="Restart any one replica to go on, or all of them with a new --webhook-url.",
            )
        self._stop_is_logged = self.is_stopped
