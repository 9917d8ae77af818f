"""Finds a page of events in a queue's log, a bounded stretch at a time."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from rfifo.dispatch.store.runner import Runner
from rfifo.dispatch.store.views import Event, event_view

# An event's id starts with the time, but Redis reads its clock for that and for `at` separately.
_ID_SLACK_MS = 1000

Page = tuple[list[Event], str | None]


@dataclass(frozen=True, slots=True)
class Search:
    limit: int
    cursor: str | None
    newest_first: bool
    driver_id: str | None
    trip_id: str | None
    types: Sequence[str] | None
    since: int | None

    async def run(self, runner: Runner) -> Page:
        wanted, cursor = asdict(self), self.cursor
        if self.since is not None:
            wanted["earliest"] = f"{max(0, self.since - _ID_SLACK_MS)}-0"
        events: list[Event] = []
        while True:
            arguments = wanted | {"cursor": cursor, "limit": self.limit - len(events)}
            _, _, (page, cursor) = await runner.run("list_events", arguments)
            events += (event_view(*entry) for entry in page)
            if cursor is None or len(events) == self.limit:
                return events, cursor

    async def of_rider(self, runner: Runner, rider_id: str) -> Page:
        """Reads from the start of the log, since a trip's request may lie long before the page."""
        events: list[Event] = []
        cursor, trips = "0-0", list[str]()
        while cursor and (self.newest_first or len(events) <= self.limit):
            arguments = {"cursor": cursor, "rider_id": rider_id, "trips": trips}
            _, _, (page, cursor, trips) = await runner.run("rider_events", arguments)
            found = (event_view(*entry) for entry in page if self.since is None or entry[3] >= self.since)
            events += filter(self._wants, found)
        if self.newest_first:
            events.reverse()
        return events[: self.limit], events[self.limit - 1]["id"] if len(events) > self.limit else None

    def _wants(self, event: Event) -> bool:
        if self.cursor:
            own, cursor = _in_order(event["id"]), _in_order(self.cursor)
            if own >= cursor if self.newest_first else own <= cursor:
                return False
        return (
            (self.types is None or event["type"] in self.types)
            and self.driver_id in (None, event.get("driver_id"))
            and self.trip_id in (None, event["trip_id"])
        )


def _in_order(event_id: str) -> list[int]:
    return [int(part) for part in event_id.split("-")]
