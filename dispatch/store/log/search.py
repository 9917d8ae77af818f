"""Finds a page of events in a queue's log."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import orjson

from rfifo.dispatch.store.log.entries import Entry, plain_part, stretches
from rfifo.dispatch.store.runner import Runner
from rfifo.dispatch.store.views import Event
from rfifo.dispatch.store.views.event import abridge

# An event's id starts with the time, but Redis reads its clock for that and for `at` separately.
ID_SLACK_MS = 1000
# A page ends early once it holds this much of queues' rules.
MAX_PAGE_BYTES = 32_000_000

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
    # It can't end the reading: after a clock steps back, earlier times follow later ones.
    until: int | None = None
    # For a reader who may not know who is asked next.
    abridged: bool = False

    async def run(self, runner: Runner) -> Page:
        """A full page has a cursor if any entry follows it, wanted or not."""
        earliest = "-" if self.since is None else f"{max(0, self.since - ID_SLACK_MS)}-0"
        is_wanted, events, size = self._filter(), list[Event](), 0
        async for entries in stretches(
            runner, self.cursor, newest_first=self.newest_first, earliest=earliest, expected=self.limit + 1
        ):
            for entry in entries:
                if len(events) == self.limit or size >= MAX_PAGE_BYTES:
                    return events, events[-1]["id"]
                if is_wanted(entry):
                    events.append(self._event(entry))
                    if "config" in events[-1]:
                        size += len(orjson.dumps(events[-1]))
        return events, None

    async def of_rider(self, runner: Runner, rider_id: str) -> Page:
        """Reads from the start of the log, since a trip's request may lie long before the page."""
        is_riders, is_wanted, found = _of_riders_trips(rider_id), self._filter(), list[Entry]()
        async for entries in stretches(runner):
            found += (
                each for each in entries if is_riders(each) and is_wanted(each) and self._is_ahead(each)
            )
            if len(found) > self.limit and not self.newest_first:
                break
        if self.newest_first:
            found.reverse()
        events = [self._event(entry) for entry in found[: self.limit]]
        return events, events[-1]["id"] if len(found) > self.limit else None

    def _event(self, entry: Entry) -> Event:
        return abridge(entry.event()) if self.abridged else entry.event()

    def _filter(self) -> Callable[[Entry], bool]:
        types = None if self.types is None else {name.encode() for name in self.types}
        ids = {name: id_ for name, id_ in (("driver_id", self.driver_id), ("trip_id", self.trip_id)) if id_}
        needle, since, until = plain_part(self.driver_id or self.trip_id or ""), self.since, self.until
        return lambda entry: (
            needle in entry.json
            and (types is None or entry.type in types)
            and (since is None or int(entry.at) >= since)
            and (until is None or int(entry.at) < until)
            and not (self.abridged and entry.is_checkpoint)
            and (not ids or ids.items() <= entry.fields().items())
        )

    def _is_ahead(self, entry: Entry) -> bool:
        if not self.cursor:
            return True
        own, cursor = _in_order(entry.id.decode()), _in_order(self.cursor)
        return own < cursor if self.newest_first else own > cursor


def _of_riders_trips(rider_id: str) -> Callable[[Entry], bool]:
    """To be shown every entry, oldest first. Only a trip's request names its rider."""
    needle, trip_ids = plain_part(rider_id), set[str]()

    def is_riders(entry: Entry) -> bool:
        if not (trip_ids or needle in entry.json) or entry.is_checkpoint:
            return False
        fields = entry.fields()
        if entry.type == b"trip_requested":
            # Once a trip's record has expired, another rider may use its id.
            trip_ids.discard(fields["trip_id"])
            if fields.get("rider_id") == rider_id:
                trip_ids.add(fields["trip_id"])
        return fields.get("trip_id") in trip_ids

    return is_riders


def _in_order(event_id: str) -> list[int]:
    return [int(part) for part in event_id.split("-")]
