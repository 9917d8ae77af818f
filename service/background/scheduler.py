"""One worker's part in one queue: sweeps and plans while the roster gives it a duty there."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence

from rfifo.config.live.catalog import Catalog
from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.connection.subscriptions import Subscriptions
from rfifo.dispatch.store.keys import QueueKeys
from rfifo.service.background.loop import repeat
from rfifo.service.background.roster import Duty

# The first timer of an idle queue wakes its sweepers. This is only a second line of defence.
_IDLE_SECONDS = 120.0
# Off duty, it is new rules or a new duty that wakes a loop.
_OFF_DUTY_SECONDS = 3600.0
# A worker stands by for this long on a queue that is new or no longer its own, until the others have noticed.
_HANDOVER_SECONDS = 2.5

Job = Callable[[QueueKeys], Awaitable[None]]


class Scheduler:
    def __init__(self, keys: QueueKeys, catalog: Catalog, worker_id: str) -> None:
        self._keys = keys
        self._catalog = catalog
        self._worker_id = worker_id
        self._duty: Duty | None = Duty.STAND_BY
        self._relieved_at = float("inf")
        self._clock = asyncio.get_running_loop().time
        self._sweep_now = asyncio.Event()
        self._plan_now = asyncio.Event()

    def assign(self, duty: Duty | None) -> None:
        if duty is self._duty:
            return
        if duty and not self._is_needed():
            self._plan_now.set()
        if duty:
            self._sweep_now.set()
        self._duty = duty
        self._relieved_at = float("inf") if duty else self._clock() + _HANDOVER_SECONDS

    async def run(self, subscriptions: Subscriptions, further: Sequence[Job]) -> None:
        keys, listen = self._keys, subscriptions.listen
        with listen(keys.wake, self._sweep_now), listen(keys.queue, self._plan_now):
            await asyncio.gather(
                repeat(f"sweep {keys.name}", self._sweep, self._sweep_now, pulses=True),
                repeat(f"plan {keys.name}", self._plan, self._plan_now),
                *(job(keys) for job in further),
            )

    def _is_needed(self) -> bool:
        return self._clock() < self._relieved_at

    async def _sweep(self) -> float:
        if not self._is_needed():
            return _OFF_DUTY_SECONDS
        pause = await self._catalog.use(self._keys.name, self._sweep_once)
        return _IDLE_SECONDS if pause is None else pause

    def _sweep_once(self, queue: LiveQueue) -> Awaitable[float | None]:
        return queue.maintenance.sweep(self._worker_id, take_lease=self._duty is Duty.SWEEP)

    async def _plan(self) -> float:
        if self._is_needed():
            return await self._catalog.use(self._keys.name, LiveQueue.replan)
        # It still serves the queue's calls, so it keeps its copy of the rules fresh.
        await self._catalog.load(self._keys.name)
        return _OFF_DUTY_SECONDS
