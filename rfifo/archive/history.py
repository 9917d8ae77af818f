"""The files of one queue's history: QUEUE/HISTORY/DAY/NUMBER.jsonl.gz.

A new queue of the same name is a new history. A day is that of a file's events, in UTC, and never one before
the last file's. Files are numbered from 1 through the whole history.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from rfifo.archive.stores import Store

DAY_NAME = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
FILE_NAME = re.compile(r"(\d{10})\.jsonl\.gz", re.ASCII)
HISTORY_NAME = re.compile(r"[0-9a-f]+")


class Place(NamedTuple):
    day: str
    number: int


@dataclass(frozen=True)
class History:
    store: Store
    queue: str
    # The queue's incarnation.
    name: str

    @property
    def folder(self) -> str:
        return f"{self.queue}/{self.name}"

    def path_of(self, place: Place) -> str:
        return f"{self.folder}/{place.day}/{place.number:010}.jsonl.gz"

    def place_at(self, path: str) -> Place | None:
        """None if no file of this history could have that path."""
        found = re.fullmatch(f"{re.escape(self.folder)}/({DAY_NAME.pattern})/{FILE_NAME.pattern}", path)
        return Place(found[1], int(found[2])) if found else None

    def days(self) -> list[str]:
        return [name for name in self.store.names_in(self.folder) if DAY_NAME.fullmatch(name)]

    def places_on(self, day: str) -> list[Place]:
        names = map(FILE_NAME.fullmatch, self.store.names_in(f"{self.folder}/{day}"))
        return [Place(day, int(name[1])) for name in names if name]

    def newest_first(self) -> Iterator[Place]:
        for day in reversed(self.days()):
            yield from reversed(self.places_on(day))


def histories_of(store: Store, queue: str) -> list[History]:
    """In no particular order."""
    return [History(store, queue, name) for name in store.names_in(queue) if HISTORY_NAME.fullmatch(name)]
