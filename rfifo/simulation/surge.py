"""Half an hour of other fares in the middle of the measured time, and the trips served around it."""

from typing import NamedTuple

from rfifo.simulation.timeline import MINUTE_MS

SURGE_MINUTES, AFTER_SURGE_MINUTES = 30, 45
# The measured time that has room for both.
LEAST_MINUTES = SURGE_MINUTES + 2 * AFTER_SURGE_MINUTES


class Recovery(NamedTuple):
    """Trips a minute."""

    before: float
    after: float


class Surge:
    """Times are in milliseconds."""

    def __init__(self, factor: float, measured: range, *, has_hours: bool) -> None:
        self._factor = factor
        start = (measured.start + measured.stop - SURGE_MINUTES * MINUTE_MS) // 2
        self._during = range(start, start + SURGE_MINUTES * MINUTE_MS)
        self._after = range(self._during.stop, self._during.stop + AFTER_SURGE_MINUTES * MINUTE_MS)
        # Where traffic swings, only the time just before tells what is usual.
        self._before = range(start - len(self._after) if has_hours else measured.start, start)
        self._matched_before = self._matched_after = 0

    def factor_at(self, at: int) -> float:
        return self._factor if at in self._during else 1.0

    def matched(self, at: int) -> None:
        self._matched_before += at in self._before
        self._matched_after += at in self._after

    def recovery(self) -> Recovery:
        before = self._matched_before * MINUTE_MS / len(self._before)
        return Recovery(before, self._matched_after / AFTER_SURGE_MINUTES)
