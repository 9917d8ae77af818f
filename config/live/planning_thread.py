"""Works out plans away from the event loop."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from rfifo.dispatch.store.maintenance import PlanChange

# A batch's plans are all stored at once, which must not hold other calls up.
_MAX_BATCH = 16
# One thread: more would only take turns at the interpreter, and keep the event loop from it.
_thread = ThreadPoolExecutor(1, "planner")
_open_batches: dict[asyncio.AbstractEventLoop, "_Batch"] = {}


def in_planning_thread(work: Callable[..., PlanChange], *arguments: object) -> Awaitable[PlanChange]:
    """Plans that are due together come back together, so they share one wake-up and one pipeline."""
    loop = asyncio.get_running_loop()
    batch = _open_batches.get(loop)
    if batch is None or len(batch.works) == _MAX_BATCH:
        batch = _open_batches[loop] = _Batch()
    batch.works.append(partial(work, *arguments))
    return batch.result(len(batch.works) - 1)


class _Batch:
    """It takes work until the event loop's next turn."""

    def __init__(self) -> None:
        self.works: list[Callable[[], PlanChange]] = []
        self._outcomes = asyncio.create_task(self._run())

    async def result(self, index: int) -> PlanChange:
        outcome = (await asyncio.shield(self._outcomes))[index]
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    async def _run(self) -> list[PlanChange | Exception]:
        loop = asyncio.get_running_loop()
        _open_batches.pop(loop, None)
        return await loop.run_in_executor(_thread, lambda: [_attempt(work) for work in self.works])


def _attempt(work: Callable[[], PlanChange]) -> PlanChange | Exception:
    try:
        return work()
    except Exception as error:
        return error
