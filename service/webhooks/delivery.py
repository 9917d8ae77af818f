"""Delivers one queue's events in order. Every worker has a delivery for it, and a lease lets one send."""

import asyncio
import random
import secrets
from contextlib import suppress

from rfifo.dispatch.store.log.outbox import Batch, NoBatch, Outbox
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.service.webhooks.answer import Answer
from rfifo.service.webhooks.message import Message
from rfifo.service.webhooks.sender import Sender
from rfifo.service.webhooks.throttle import Throttle

# How long a worker that died while sending holds its queue up.
_LEASE_SECONDS = 3.0
_RENEW_SECONDS = 1.0
# A worker that finds the lease taken ignores news for this long, so a busy queue does not wake them all.
_STANDBY_SECONDS = 0.5
_FIRST_RETRY_SECONDS = 0.1
# An offer lives for seconds, so a receiver that is back must not be kept waiting.
_MAX_RETRY_SECONDS = 2.0


class Delivery:
    def __init__(
        self, outbox: Outbox, sender: Sender, throttle: Throttle, types: list[str] | None, since: int
    ) -> None:
        self._outbox = outbox
        self._sender = sender
        self._throttle = throttle
        self._types = types
        self._since = since
        self._id = secrets.token_hex(6)
        self._delivered: Batch | None = None
        self._retry_seconds = _FIRST_RETRY_SECONDS

    async def step(self) -> float:
        """Tries one message. Returns the seconds until the next step, which news may cut short."""
        # What was delivered is recorded first, however long the wait.
        if not self._delivered:
            await self._throttle.wait()
        clock = asyncio.get_running_loop().time
        leased_at = clock()
        batch = await self._outbox.take(
            self._id, _LEASE_SECONDS, since=self._since, delivered=self._delivered, types=self._types
        )
        self._delivered = None
        if isinstance(batch, NoBatch):
            return await _stand_by(batch)
        if clock() >= leased_at + _LEASE_SECONDS:
            # This process was frozen, and the batch may be another's by now.
            return 0
        if not self._throttle.is_open:
            return 0
        answer = await self._send_while_leased(batch, leased_at)
        if answer.taken:
            self._delivered, self._retry_seconds = batch, _FIRST_RETRY_SECONDS
            return 0
        if answer.wait_seconds:
            await self._throttle.close_for(answer.wait_seconds)
        await self._back_off(spent_seconds=clock() - leased_at)
        return 0

    async def _send_while_leased(self, batch: Batch, leased_at: float) -> Answer:
        clock = asyncio.get_running_loop().time
        sending = asyncio.create_task(self._sender.send(Message.of(self._outbox.keys, batch)))
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout_at(leased_at + _LEASE_SECONDS) as lease:
                    while not (await asyncio.wait([sending], timeout=_RENEW_SECONDS))[0]:
                        asked_at = clock()
                        with suppress(StoreUnavailable):
                            if not await self._outbox.hold(self._id, _LEASE_SECONDS):
                                break
                            lease.reschedule(asked_at + _LEASE_SECONDS)
            return sending.result() if sending.done() else Answer(taken=False)
        finally:
            sending.cancel()

    async def _back_off(self, spent_seconds: float) -> None:
        """The lease covers the pause, so that no other worker tries sooner."""
        pause = max(0, self._retry_seconds * random.uniform(0.5, 1) - spent_seconds)
        self._retry_seconds = min(2 * self._retry_seconds, _MAX_RETRY_SECONDS)
        if await self._outbox.hold(self._id, pause + _LEASE_SECONDS):
            await asyncio.sleep(pause)


async def _stand_by(answer: NoBatch) -> float:
    deaf_seconds = min(answer.wait_seconds, _STANDBY_SECONDS) if answer.held_by_another else 0
    await asyncio.sleep(deaf_seconds)
    return answer.wait_seconds - deaf_seconds
