"""Reads a file's events, and names those that are missing, added or out of order."""

from collections.abc import Iterator
from datetime import datetime
from io import BytesIO
from itertools import pairwise
from typing import NamedTuple

import orjson

from rfifo.archive.files import MAX_SEQ
from rfifo.audit.archive.report import Kind
from rfifo.audit.model.queue import Event


class Contents(NamedTuple):
    events: list[Event]
    # The number of the first line that is no event. Reading stops there.
    bad_line: int | None = None


class Misnumbered(NamedTuple):
    kind: Kind
    seq: int
    message: str
    # None if it is gone, or if two have its number.
    event: Event | None = None


def read_events(lines: bytes | None) -> Contents:
    events: list[Event] = []
    for line in BytesIO(lines or b""):
        try:
            events.append(_event_in(line))
        except (ValueError, LookupError, TypeError):
            return Contents(events, len(events) + 1)
    return Contents(events)


def misnumbered(events: list[Event], first: int | None, last: int | None) -> Iterator[Misnumbered]:
    """`first` and `last` are the numbers that the file should span, where they are known."""
    numbers = [event["seq"] for event in events]
    first = min(numbers, default=0) if first is None else first
    last = max(numbers, default=first - 1) if last is None else last
    if len(numbers) == last - first + 1 and numbers == list(range(first, last + 1)):
        return
    belonging: dict[int, Event] = {}
    for seq, event in zip(numbers, events, strict=True):
        if not first <= seq <= last:
            yield Misnumbered("added", seq, f"the file should hold only events {first} to {last}", event)
        elif belonging.setdefault(seq, event) is not event:
            yield Misnumbered("added", seq, "two events have this number")
    for before, after in pairwise([first - 1, *sorted(belonging), last + 1]):
        if after - before > 1:
            others = f", and so is each up to {after - 1}" if after - before > 2 else ""
            yield Misnumbered("missing", before + 1, f"it is gone{others}")
    for before, after in pairwise(belonging):
        if after < before:
            yield Misnumbered("reordered", after, f"it comes after event {before}", belonging[after])


def _event_in(line: bytes) -> Event:
    event: Event = orjson.loads(line)
    seq, at = event["seq"], event["at"]
    datetime.fromisoformat(at)
    is_named = type(event["id"]) is str and type(event["type"]) is str
    if not (is_named and type(seq) is int and 0 < seq <= MAX_SEQ and at[10] == "T" and at[-1] == "Z"):
        raise ValueError
    return event
