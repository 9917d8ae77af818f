"""Delivers one queue's events in order. Every worker has a delivery for it, and a lease lets one send."""

import asyncio
import random
import secrets
from contextlib import suppress

from rfifo.dispatch.store.log.outbox import Batch, NoBatch, Outbox
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.service.webhooks.message import Message
from rfifo.service.webhooks.sender import Sender

# How long a worker that died while sending holds its queue up.
_LEASE_SECONDS = 3.0
_RENEW_SECONDS = 1.0
# A worker that finds the lease taken ignores news for this long, so a busy queue does not wake them all.
_STANDBY_SECONDS = 0.5
_FIRST_RETRY_SECONDS = 0.1
_MAX_RETRY_SECONDS = 30.0


class Delivery:
    def __init__(self, outbox: Outbox, sender: Sender, types: list[str] | None, since: int) -> None:
        self._outbox = outbox
        self._sender = sender
        self._types = types
        self._since = since
        self._id = secrets.token_hex(6)
        self._delivered: Batch | None = None
        self._retry_seconds = _FIRST_RETRY_SECONDS

    async def step(self) -> float:
        """Tries one message. Returns the seconds until the next step, which news may cut short."""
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
        if await self._send_while_leased(batch, leased_at):
            self._delivered, self._retry_seconds = batch, _FIRST_RETRY_SECONDS
        else:
            await self._back_off()
        return 0

    async def _send_while_leased(self, batch: Batch, leased_at: float) -> bool:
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
            return sending.done() and sending.result()
        finally:
            sending.cancel()

    async def _back_off(self) -> None:
        """The lease covers the pause, so that no other worker tries sooner."""
        pause = self._retry_seconds * random.uniform(0.5, 1)
        self._retry_seconds = min(2 * self._retry_seconds, _MAX_RETRY_SECONDS)
        if await self._outbox.hold(self._id, pause + _LEASE_SECONDS):
            await asyncio.sleep(pause)


async def _stand_by(answer: NoBatch) -> float:
    deaf_seconds = min(answer.wait_seconds, _STANDBY_SECONDS) if answer.held_by_another else 0
    await asyncio.sleep(deaf_seconds)
    return answer.wait_seconds - deaf_seconds
