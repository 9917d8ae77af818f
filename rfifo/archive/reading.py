"""Reads a queue's files in order, for a period. It checks nothing: that is the audit's job."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import date
from typing import NamedTuple

from rfifo.archive.files import Opened, unpack
from rfifo.archive.history import History, Place, histories_of
from rfifo.archive.stores import Folder, Store
from rfifo.errors import UserError
from rfifo.printable import printable

# A month has some 40,000 files, and S3 takes a while to answer for each.
_READERS = 8


class Entry(NamedTuple):
    history: History
    place: Place

    @property
    def path(self) -> str:
        return self.history.path_of(self.place)


def histories_in_order(store: Store, queue: str) -> list[History]:
    """Oldest first. Raises UserError if the archive has nothing of the queue."""
    found = [(start, each) for each in histories_of(store, queue) if (start := _start_of(each))]
    if not found:
        others = printable(", ".join(name for name in store.names_in("") if name != queue and name[0] != "."))
        hint = f"It has: {others}." if others else "It is empty, or not there."
        raise UserError(f"The archive at {store.address} has no queue {queue!r}. {hint}")
    return [history for _, history in sorted(found, key=lambda each: each[0])]


def entries_of(history: History, first_day: date = date.min, last_day: date = date.max) -> list[Entry]:
    days = (day for day in history.days() if first_day.isoformat() <= day <= last_day.isoformat())
    return [Entry(history, place) for day in days for place in history.places_on(day)]


def open_entry(entry: Entry) -> Opened:
    """A file that has gone since it was listed reads as empty."""
    return unpack(entry.history.store.read(entry.path) or b"")


def opened_in_turn(entries: Iterable[Entry]) -> Iterator[tuple[Entry, Opened]]:
    return ((entry, unpack(content)) for entry, content in fetched_in_turn(entries))


def fetched_in_turn(entries: Iterable[Entry]) -> Iterator[tuple[Entry, bytes]]:
    """They are of one store. From S3, it fetches a few files ahead."""
    ahead: deque[tuple[Entry, Future[bytes | None]]] = deque()

    def oldest() -> tuple[Entry, bytes]:
        entry, content = ahead.popleft()
        return entry, content.result() or b""

    with ThreadPoolExecutor(_READERS) as readers:
        for entry in entries:
            if isinstance(entry.history.store, Folder):
                # Handing a small file from thread to thread costs more than reading it.
                yield entry, entry.history.store.read(entry.path) or b""
                continue
            ahead.append((entry, readers.submit(entry.history.store.read, entry.path)))
            if len(ahead) > 2 * _READERS:
                yield oldest()
        while ahead:
            yield oldest()


def _start_of(history: History) -> tuple[str, float] | None:
    """None if all of its files have been deleted."""
    for day in history.days():
        for place in history.places_on(day):
            link = open_entry(Entry(history, place)).link
            return day, link.first.at.timestamp() if link else 0.0
    return None
