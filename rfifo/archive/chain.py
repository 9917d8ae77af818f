"""Adds files to a history. The store alone says where the chain ends, so a writer may die at any moment."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from itertools import takewhile
from typing import NamedTuple

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from rfifo.archive.errors import StoreFailed
from rfifo.archive.files import Event, Link, Mark, hash_of, lines_of, pack, unpack
from rfifo.archive.history import History, Place
from rfifo.archive.signatures import key_id


class Head(NamedTuple):
    """A history's last file."""

    place: Place
    hash: str
    link: Link


def find_head(history: History) -> Head | None:
    place = next(history.newest_first(), None)
    if place is None:
        return None
    path = history.path_of(place)
    opened = unpack(history.store.read(path) or b"")
    if opened.link is None:
        raise StoreFailed(history.store.address, f"its last file, {path}, has no link to go on from.")
    return Head(place, opened.hash, opened.link)


def append(
    history: History,
    head: Head | None,
    events: Sequence[Event],
    key: Ed25519PrivateKey | None,
    *,
    now: datetime,
    gap: int = 0,
    fork_after: int | None = None,
) -> Head | None:
    """Writes one file, of the events' first day only. None if another writer has gone on from `head`."""
    day = max(_day_of(events[0]), head.place.day if head else "")
    midnight = datetime.fromisoformat(day).replace(tzinfo=UTC) + timedelta(days=1)
    events = list(takewhile(lambda event: event["at"] < midnight, events))
    place, lines = Place(day, head.place.number + 1 if head else 1), lines_of(events)
    link = Link(
        path=history.path_of(place),
        previous=head.hash if head else None,
        written_at=now,
        opens_day=not head or head.place.day < day or head.link.written_at.date() < now.date(),
        first=Mark.of(events[0]),
        last=Mark.of(events[-1]),
        events_sha256=hash_of(lines),
        gap=gap,
        fork_after=fork_after,
        key_id=key_id(key.public_key()) if key else None,
    )
    content = pack(link, lines, key)
    return Head(place, hash_of(content), link) if history.store.create(link.path, content) else None


def _day_of(event: Event) -> str:
    at: datetime = event["at"]
    return at.astimezone(UTC).date().isoformat()
