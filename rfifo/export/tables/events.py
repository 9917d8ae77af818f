"""The table `events`. Its columns are the fields of the API's events, so a new field needs nothing here."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import Literal, get_type_hints

from rfifo.export.columns import Columns, Kind, Row, kind_of
from rfifo.export.one_driver import WITHHELD, Screen
from rfifo.export.sources.record import Event, Record, time_of
from rfifo.service.events.fields import Logged
from rfifo.service.events.types import EVENT_CLASSES

_HINTS = {name: get_type_hints(fields) for name, fields in EVENT_CLASSES.items()}
_FIRST = ("id", "seq", "at", "type", "driver_id", "trip_id", "offer_id")
# For a field that has no column or does not fit it, as from a later version.
_OTHER = "other"
_FITTING: dict[Kind, set[type]] = {
    Kind.TEXT: {str},
    Kind.WHOLE: {int},
    Kind.NUMBER: {int, float},
    Kind.FLAG: {bool},
    Kind.TIME: {str},
    Kind.JSON: {str, int, float, bool, list, dict},
}
# What befalls a trip as a whole. Its other events are some driver's.
_OF_WHOLE_TRIP = {"trip_requested", "trip_waiting", "trip_cancelled", "trip_unfulfilled"}
_LONGEST_SEARCH = timedelta(days=1)

# The trip's id and that of its request, since a trip's id may be used again.
_TripKey = tuple[str, str | None]


def _columns() -> Columns:
    kinds = defaultdict[str, set[Kind]](set)
    for hints in _HINTS.values():
        for name, hint in hints.items():
            kinds[name].add(kind_of(hint))
    names = (*_FIRST, *sorted(kinds.keys() - _FIRST))
    return {name: kinds[name].pop() if len(kinds[name]) == 1 else Kind.JSON for name in names}


class Events:
    def __init__(self, record: Record, driver_id: str | None) -> None:
        self._record, self._driver_id = record, driver_id
        fields = _columns()
        self._fitting = {name: _FITTING[kind] for name, kind in fields.items()}
        self.columns = fields | {_OTHER: Kind.JSON}

    def rows(self) -> Iterator[Row]:
        return self._of_all() if self._driver_id is None else self._of_driver(self._driver_id)

    def in_columns(self, row: Row) -> Row:
        other = {name: value for name, value in row.items() if type(value) not in self._fitting.get(name, ())}
        return {name: row[name] for name in row.keys() - other} | {_OTHER: other} if other else row

    def _of_all(self) -> Iterator[Event]:
        holds = self._record.period.holds
        for batch in self._record.batches():
            if batch.is_past_period:
                return
            yield from (event for event in batch.events if holds(time_of(event)))

    def _of_driver(self, driver_id: str) -> Iterator[Event]:
        # A request comes before the offer that makes it the driver's business, so the record is read twice.
        theirs = {
            trip
            for event, trip in self._with_trips(_LONGEST_SEARCH)
            if trip and (event.get("driver_id") == driver_id or driver_id in event.get("exclude_drivers", ()))
        }
        screens = {name: Screen(driver_id, hints) for name, hints in _HINTS.items()}
        of_unknown_type = Screen(driver_id, get_type_hints(Logged) | {"type": Literal["unknown"]})
        for event, trip in self._with_trips(timedelta()):
            is_theirs = event.get("driver_id") == driver_id or (
                trip in theirs and event["type"] in _OF_WHOLE_TRIP
            )
            if is_theirs and self._record.period.holds(time_of(event)):
                screened = screens.get(event["type"], of_unknown_type)(event)
                if screened.get("reason") == WITHHELD:
                    self._record.warn(
                        f"the reason in event {event['seq']:,} is withheld, since free text may name others. "
                        "Read it in the console, and pass it on if it does not."
                    )
                yield screened

    def _with_trips(self, beyond: timedelta) -> Iterator[tuple[Event, _TripKey | None]]:
        """Goes on for that long beyond the period."""
        requests: dict[str, str] = {}
        for batch in self._record.batches():
            if batch.is_past_period and time_of(batch.events[0]) - self._record.period.until >= beyond:
                return
            for event in batch.events:
                trip_id = event.get("trip_id")
                if event["type"] == "trip_requested":
                    requests[event["trip_id"]] = event["id"]
                yield event, None if trip_id is None else (trip_id, requests.get(trip_id))
