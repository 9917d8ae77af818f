"""Finds what lies among a queue's files under a name that the service never gives."""

import re
from collections.abc import Iterator

from rfifo.archive.history import DAY_NAME, FILE_NAME, HISTORY_NAME, histories_of
from rfifo.archive.period import Period
from rfifo.archive.stores import Store


def strays(store: Store, queue: str, period: Period) -> Iterator[str]:
    """The chain does not show them, and a reader that takes every file would believe them."""
    yield from _unlike(HISTORY_NAME, store, queue)
    for history in histories_of(store, queue):
        yield from _unlike(DAY_NAME, store, history.folder)
        for day in history.days():
            if period.first_day.isoformat() <= day <= period.last_day.isoformat():
                yield from _unlike(FILE_NAME, store, f"{history.folder}/{day}")


def _unlike(pattern: re.Pattern[str], store: Store, folder: str) -> Iterator[str]:
    for name in store.names_in(folder):
        # Such as the service's drafts, and a file manager's notes.
        is_harmless = name.startswith(".") and ".json" not in name
        if not is_harmless and not pattern.fullmatch(name):
            yield f"{folder}/{name}"
