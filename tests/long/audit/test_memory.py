"""The audit's memory does not grow with the log."""

import sys
from datetime import datetime, timedelta

from rfifo.audit.auditor import Auditor


def repeated(stretch, number):
    """The stretch as it would be logged so many hours later, for another driver and trip."""
    for event in stretch:
        at = datetime.fromisoformat(event["at"]) + timedelta(hours=number)
        ids = {key: f"{value}-{number}" for key, value in event.items() if key.endswith("_id")}
        yield event | ids | {"seq": event["seq"] + number * len(stretch), "at": at.isoformat()}


async def test_twice_the_log_takes_no_more_memory(store):
    queue = await store.queue("a")
    offer = await queue.offered()
    await queue.accept(offer["offer_id"])
    await queue.start(offer["trip_id"])
    await queue.remove("a", "touting", ban_seconds=60)
    events, auditor, sizes = await queue.log(), Auditor(), []
    for event in events[:2]:
        auditor.take(event)
    for number in range(12_000):
        for event in repeated(events[2:], number):
            auditor.take(event)
        if number in (5999, 11_999):
            sizes.append(sys.getallocatedblocks())
    assert auditor.finish().violations == []
    # Each of the 6,000 later trips would take several.
    assert sizes[1] - sizes[0] < 2000
