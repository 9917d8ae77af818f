"""Writes a log into an archive as the service would, with no service."""

from datetime import datetime
from itertools import groupby

from rfifo.archive.chain import append, find_head
from rfifo.archive.history import History
from rfifo.archive.stores import open_store


async def archived(queue, address, key=None):
    """Adds what is new in a store queue's log, and returns its history. The queue keeps its name."""
    history = history_at(address, queue.name)
    head = find_head(history)
    write_minutes(history, await queue.log(cursor=head and head.link.last.id), key)
    return history


def history_at(address, queue="ord", name="a1"):
    return History(open_store(str(address)), queue, name)


def write_minutes(history, events, key=None, **first_link):
    """Adds a file for each minute, and returns the head. The first can have a `gap` or a `fork_after`."""
    head = find_head(history)
    for _, of_minute in groupby(map(_with_time, events), lambda event: event["at"].timestamp() // 60):
        batch = list(of_minute)
        head, first_link = append(history, head, batch, key, now=batch[-1]["at"], **first_link), {}
    return head


def _with_time(event):
    texts = (name for name in ("at", "expires_at") if isinstance(event.get(name), str))
    return event | {name: datetime.fromisoformat(event[name]) for name in texts}
