"""Chooses the files of a history that the audit of a period must read."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import chain

from rfifo.archive.files import Link, Opened
from rfifo.archive.history import History, Place
from rfifo.archive.period import Period
from rfifo.archive.reading import Entry, open_entry, opened_in_turn
from rfifo.audit.archive.contents import read_events
from rfifo.audit.model.queue import Event

_PAST_ANY_NUMBER = 10**10


@dataclass
class Span:
    """Each pair of places is the first and the last. No file need lie at either."""

    history: History
    # The period, from the checkpoint before it.
    replayed: tuple[Place, Place]
    # Those files, and any that tie them to a kept hash or to a signature.
    linked: tuple[Place, Place]

    def entries(self) -> tuple[list[Entry], Entry | None]:
        """Also gives the file after them. One listing serves for both, as the service may add files."""
        entries: list[Entry] = []
        for entry in _from(self.history, self.linked[0]):
            if entry.place > self.linked[1]:
                return entries, entry
            entries.append(entry)
        return entries, None

    def entry_before(self) -> Entry | None:
        return next(_before(self.history, self.linked[0]), None)

    def is_replayed(self, place: Place) -> bool:
        return self.replayed[0] <= place <= self.replayed[1]

    def reach(self, place: Place) -> None:
        self.linked = min(self.linked[0], place), max(self.linked[1], place)

    def reach_a_signature(self) -> None:
        """A signed link covers the unsigned ones before it."""
        day, number = self.linked[1]
        last = next(_before(self.history, Place(day, number + 1)), None)
        for entry, opened in opened_in_turn(_from(self.history, last.place) if last else ()):
            if opened.signature:
                self.reach(entry.place)
                return


def span_of(history: History, period: Period) -> Span | None:
    """None if the history ended before the period, or began after it."""
    last = Place(period.last_day.isoformat(), _PAST_ANY_NUMBER)
    if period.until.date() == period.last_day:
        last = _first_to_reach(history, period.until)
    opening = next(_from(history, _first_to_reach(history, period.since)), None)
    if opening is None:
        return None
    first = _start_for(opening, period, is_in_period=opening.place <= last)
    return Span(history, (first, last), (first, last)) if first <= last else None


def find_link(history: History, link_hash: str, near: Place) -> tuple[Entry, Link] | None:
    """Looks forward first, since a kept hash is usually later than the period."""
    for entry, opened in opened_in_turn(chain(_from(history, near), _before(history, near))):
        if opened.hash == link_hash and opened.link and opened.link.path == entry.path:
            return entry, opened.link
    return None


def _first_to_reach(history: History, moment: datetime) -> Place:
    """A false link could mislead the search. So the files on both sides of the answer are always checked."""

    def may_reach(place: Place) -> bool:
        link = open_entry(Entry(history, place)).link
        return link is None or link.last.at >= moment

    day = moment.date().isoformat()
    places = [*history.places_on(day), Place(day, _PAST_ANY_NUMBER)]
    return places[bisect_left(places, True, hi=len(places) - 1, key=may_reach)]


def _start_for(opening: Entry, period: Period, *, is_in_period: bool) -> Place:
    """The file where the last checkpoint before the period begins, or else the oldest."""
    start = opening.place
    earlier = _before(opening.history, start)
    if is_in_period and _opens_with_a_checkpoint(open_entry(opening), period):
        neighbour = next(earlier, None)
        return neighbour.place if neighbour and neighbour.place.day == period.first_day.isoformat() else start
    has_last_part = False
    for entry, opened in opened_in_turn(earlier):
        start = entry.place
        for event in reversed(_checkpoints_in(opened)):
            has_last_part |= event.get("last") is True
            if event["type"] == "checkpoint" or (has_last_part and event.get("part") == 1):
                return start
    return start


def _opens_with_a_checkpoint(opened: Opened, period: Period) -> bool:
    for event in read_events(opened.lines).events:
        if event["type"] == "checkpoint":
            return True
        if datetime.fromisoformat(event["at"]) >= period.since:
            break
    return False


def _checkpoints_in(opened: Opened) -> list[Event]:
    events = read_events(opened.lines).events if b'"checkpoint' in (opened.lines or b"") else []
    return [event for event in events if event["type"] in ("checkpoint", "checkpoint_part")]


def _from(history: History, first: Place) -> Iterator[Entry]:
    for day in history.days():
        if day >= first.day:
            yield from (Entry(history, place) for place in history.places_on(day) if place >= first)


def _before(history: History, first: Place) -> Iterator[Entry]:
    """Newest first."""
    for day in reversed(history.days()):
        if day <= first.day:
            yield from (Entry(history, place) for place in reversed(history.places_on(day)) if place < first)
