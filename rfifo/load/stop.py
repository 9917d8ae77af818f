"""How a replay is told to stop, from a signal's handler."""

import asyncio
from collections.abc import Coroutine
from typing import Any

_LOOK_SECONDS = 0.05


class Stop:
    """The first request ends the play, and a second hurries the clean-up."""

    def __init__(self) -> None:
        self.signals: list[int] = []

    def request(self, signal: int) -> None:
        self.signals.append(signal)

    async def cuts_short(self, work: Coroutine[Any, Any, None], *, requests: int, grace: float = 0) -> bool:
        """Does the work, but cancels it `grace` seconds after there have been so many requests."""
        task = asyncio.create_task(work)
        while not task.done() and len(self.signals) < requests:
            await asyncio.wait([task], timeout=_LOOK_SECONDS)
        await asyncio.wait([task], timeout=grace)
        task.cancel()
        await asyncio.wait([task])
        if not task.cancelled():
            task.result()
        return task.cancelled()
