"""Shares the queues out among the workers that are there, with no leader.

Every worker ranks all workers for each queue by the same hash. So they agree, and when one comes or goes,
only its own queues move. The roster only spares work: any worker may sweep or plan any queue at any time.
"""

import secrets
from collections.abc import Callable
from enum import Enum
from hashlib import blake2b

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import QueueKeys
from rfifo.dispatch.store.registry import Registry

# Two calls in a row fit in the time after which a silent worker is struck off.
_ROLL_CALL_SECONDS = 0.4


class Duty(Enum):
    SWEEP = "sweep"
    # Takes over when the lease runs out, as from a worker that reaches the roster but not the queue.
    STAND_BY = "stand by"


class Roster:
    def __init__(self, client: Client) -> None:
        self.worker_id = secrets.token_hex(6)
        # Empty while it is not known who is there.
        self.workers: frozenset[str] = frozenset()
        self._registry = Registry(client)
        self.on_change: list[Callable[[], None]] = []

    async def answer_roll_call(self) -> float:
        try:
            workers = await self._registry.roll_call(self.worker_id)
        except Exception:
            self._note(frozenset())
            raise
        self._note(workers)
        return _ROLL_CALL_SECONDS

    def duty(self, keys: QueueKeys) -> Duty | None:
        """With no roster, as when its shard is down, every worker stands by for every queue."""
        if not self.workers:
            return Duty.STAND_BY
        own = _weight(self.worker_id, keys)
        ahead = sum(_weight(worker, keys) > own for worker in self.workers)
        return {0: Duty.SWEEP, 1: Duty.STAND_BY}.get(ahead)

    def _note(self, workers: frozenset[str]) -> None:
        if workers != self.workers:
            self.workers = workers
            for callback in self.on_change:
                callback()


def _weight(worker: str, keys: QueueKeys) -> bytes:
    return blake2b(f"{worker} {keys.name}".encode(), digest_size=8).digest()
