"""The stretch of time that a command reads."""

from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

_EARLIEST, _LATEST = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)


class Period(NamedTuple):
    """Includes `since`, and not `until`. Both are in UTC."""

    since: datetime = _EARLIEST
    until: datetime = _LATEST

    def holds(self, moment: datetime) -> bool:
        return self.since <= moment < self.until

    @property
    def first_day(self) -> date:
        return self.since.date()

    @property
    def last_day(self) -> date:
        return (self.until - timedelta.resolution).date()


ALL_TIME = Period()
