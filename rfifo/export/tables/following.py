"""What `trips` and `stays` share. A row belongs to the period in which it began, and is followed to its end.

So the exports of periods that adjoin add up, with no row cut in two or counted twice.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from operator import attrgetter
from typing import Generic, TypeVar, get_type_hints

from rfifo.archive.period import ALL_TIME
from rfifo.errors import UserError
from rfifo.export.columns import Row, kind_of
from rfifo.export.one_driver import Screen
from rfifo.export.sources.record import Batch, Event, Record, time_of
from rfifo.export.tables.rules import RulesInForce

# Redis expires a record by its own reading of the clock.
_SLACK = timedelta(minutes=1)


@dataclass(slots=True, kw_only=True)
class Followed:
    """A subclass' fields are its table's columns, but for those that start with an underscore."""

    # No column. When it last changed after its end, or None while it is open. Until the service forgets
    # the row's record, a cancel, a release or a restore can still change it.
    ended: datetime | None = None
    partial: bool = False


_Row = TypeVar("_Row", bound=Followed)
Handlers = Mapping[str, Callable[[Event], object]]


class Following(ABC, Generic[_Row]):
    def __init__(self, row_type: type[_Row], record: Record, driver_id: str | None) -> None:
        hints = {name: hint for name, hint in get_type_hints(row_type).items() if name[0] != "_"}
        del hints["ended"]
        hints["partial"] = hints.pop("partial")
        self.columns = {name: kind_of(hint) for name, hint in hints.items()}
        self._values = attrgetter(*hints)
        self._screen = None if driver_id is None else Screen(driver_id, hints)
        self._record, self._driver_id = record, driver_id
        self._rules = RulesInForce()
        # The period's rows that are not yet written, in the order in which they began.
        self._owed: deque[_Row] = deque()
        # Since then, no event is missing.
        self._unbroken_since = ALL_TIME.since
        self._partial_rows = 0

    def rows(self) -> Iterator[Row]:
        now = ALL_TIME.since
        for batch in self._record.batches():
            if batch.after == "nothing":
                yield from self._end_history(now)
            if batch.is_past_period and not self._owed:
                break
            self._take(batch, now)
            now = time_of(batch.events[-1])
            while self._owed and self._is_settled(self._owed[0], now):
                yield from self._written(self._owed.popleft())
        while self._owed:
            yield from self._written(self._owed.popleft())
        if self._partial_rows:
            self._record.warn(
                f"{self._partial_rows:,} of the rows lack some events, and are marked `partial`."
            )

    def in_columns(self, row: Row) -> Row:
        return row

    @abstractmethod
    def _handlers(self) -> Handlers:
        """By type of event."""

    @abstractmethod
    def _start_history(self) -> None:
        """Forgets every row."""

    @abstractmethod
    def _lose_track(self, at: datetime) -> None:
        """Events are missing from here on."""

    @abstractmethod
    def _finish(self, row: _Row) -> bool:
        """Fills in the rest of a row, and forgets it. False if it is not of the driver who was asked for."""

    def _begin(self, row: _Row, at: datetime | None) -> None:
        """One whose beginning is lost counts from where the events take up again."""
        if self._record.period.holds(at or self._unbroken_since):
            self._owed.append(row)

    def _is_settled(self, row: _Row, now: datetime) -> bool:
        retention = self._rules.longest_retention
        return row.ended is not None and retention is not None and now - row.ended > retention + _SLACK

    def _take(self, batch: Batch, last_at: datetime) -> None:
        if batch.after != "batch":
            self._lose_track(last_at)
            self._unbroken_since = time_of(batch.events[0])
        handler_of = self._handlers().get
        for event in batch.events:
            try:
                if handle := handler_of(event["type"]):
                    handle(event)
            except (LookupError, TypeError, ValueError) as error:
                raise UserError(
                    f"Event {event['seq']:,} is not as the service logs it ({error!r})."
                ) from error

    def _end_history(self, at: datetime) -> Iterator[Row]:
        # This changes nothing if the last event said that the queue was deleted.
        self._lose_track(at)
        while self._owed:
            yield from self._written(self._owed.popleft())
        self._rules = RulesInForce()
        self._start_history()

    def _written(self, row: _Row) -> Iterator[Row]:
        if self._finish(row):
            self._partial_rows += row.partial
            values = dict(zip(self.columns, self._values(row), strict=True))
            yield dict.fromkeys(values) | self._screen(values) if self._screen else values
