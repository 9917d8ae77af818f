"""Simulated time. It runs ahead of the server's replies as far as is safe."""

import heapq
from collections import deque
from collections.abc import Awaitable, Callable
from itertools import count
from typing import Any, TypeVar

MINUTE_MS = 60_000

_Subject = TypeVar("_Subject")


class Timeline:
    """Times are in milliseconds. Nothing that the server does has an effect sooner than `reaction_ms` later.

    So the actions of half that time go as one batch, and the server works on it while the one before is read.
    """

    def __init__(self, reaction_ms: int) -> None:
        self.now = 0
        self._reaction_ms = reaction_ms
        self._agenda: list[tuple[int, int, Callable[[Any], Awaitable[None]], Any]] = []
        self._serial = count()
        # When each batch that is sent and unread began.
        self._unread_starts: deque[int] = deque()
        self._send_batch: Callable[[], None]
        self._read_batch: Callable[[], None]

    def schedule(self, at: int, action: Callable[[_Subject], Awaitable[None]], subject: _Subject) -> None:
        heapq.heappush(self._agenda, (at, next(self._serial), action, subject))

    def catch_up(self) -> None:
        """For an action that must know all that has happened so far. It costs a wait for the server."""
        self._send_batch()
        self._unread_starts.append(self.now)
        while self._unread_starts:
            self._read_batch()
            self._unread_starts.popleft()

    async def advance(self, end: int, send_batch: Callable[[], None], read_batch: Callable[[], None]) -> None:
        """Runs every action before `end`, and reads all that they caused. The agenda must never run dry."""
        agenda, unread_starts = self._agenda, self._unread_starts
        self._send_batch, self._read_batch = send_batch, read_batch
        # An empty batch fetches whatever happened since the last call.
        send_batch()
        unread_starts.append(self.now)
        while True:
            start = agenda[0][0]
            safe_until = min(end, unread_starts[0] + self._reaction_ms) if unread_starts else end
            if start < safe_until and len(unread_starts) < 2:
                until = min(safe_until, start + self._reaction_ms // 2)
                while agenda[0][0] < until:
                    self.now, _, action, subject = heapq.heappop(agenda)
                    await action(subject)
                send_batch()
                unread_starts.append(start)
            elif unread_starts:
                read_batch()
                unread_starts.popleft()
            else:
                self.now = end
                return
