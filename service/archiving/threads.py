"""Runs what blocks, or takes long, away from the event loop.

A pool's threads are joined when the process ends, so one call that hangs would keep it from ending.
"""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from rfifo.archive.errors import StoreFailed

_Result = TypeVar("_Result")
# Longer than the S3 client takes to give up by itself, with a better reason.
_PATIENCE_SECONDS = 60.0
_MOST_THREADS = 32


class StoreThreads:
    def __init__(self, address: str, patience_seconds: float = _PATIENCE_SECONDS) -> None:
        self._address = address
        self._patience_seconds = patience_seconds
        self._room = threading.Semaphore(_MOST_THREADS)

    async def run(self, work: Callable[[], _Result]) -> _Result:
        """Raises StoreFailed if it takes too long. The work may then still be done, at any later time."""
        if not self._room.acquire(blocking=False):
            raise StoreFailed(self._address, f"{_MOST_THREADS} earlier calls have had no answer.")
        outcome: Future[_Result] = Future()
        outcome.set_running_or_notify_cancel()
        threading.Thread(target=self._do, args=(work, outcome), name="archive", daemon=True).start()
        try:
            return await asyncio.wait_for(asyncio.wrap_future(outcome), self._patience_seconds)
        except TimeoutError:
            raise StoreFailed(self._address, f"no answer in {self._patience_seconds:g} seconds.") from None

    def _do(self, work: Callable[[], _Result], outcome: Future[_Result]) -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)
        finally:
            self._room.release()
