"""Keeps one driver's or rider's app from taking a worker's time."""

import math
import time

from rfifo.service.problems import Problem

_FORGET_SECONDS = 10.0


class RateLimit:
    """A token bucket for each caller, held as the time at which it will be full again."""

    def __init__(self, per_second: float, burst: int) -> None:
        self._interval = 1 / per_second
        self._allowance = burst / per_second
        self._full_at: dict[tuple[str, str], float] = {}
        self._forget_at = 0.0

    def admit(self, role: str, subject: str) -> None:
        now = time.monotonic()
        if now > self._forget_at:
            self._full_at = {caller: at for caller, at in self._full_at.items() if at > now}
            self._forget_at = now + _FORGET_SECONDS
        owed = max(self._full_at.get((role, subject), now) - now, 0.0) + self._interval
        if owed > self._allowance:
            raise Problem("rate_limited", headers={"Retry-After": str(math.ceil(owed - self._allowance))})
        self._full_at[role, subject] = now + owed
