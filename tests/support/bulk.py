"""Imports and lost places, for tests on the store."""

from rfifo.dispatch.store.bulk import arrival
from rfifo.dispatch.store.commands import report

# A silent driver loses their place after a minute.
PRESENCE = {"mechanism": "strict_fifo", "away_after_seconds": 30.0, "grace_seconds": 30.0}


async def bring_in(queue, driver_ids, joined_at, present=True, products=None):
    """Returns each one's outcome."""
    items = [arrival(report(each, present, None, None), joined_at, products) for each in driver_ids]
    taken = []
    while len(taken) < len(items):
        taken += await queue.import_some(items, start=len(taken))
    return [outcome for outcome, _ in taken]


async def outage(queue, heard=()):
    """A minute in which only these drivers are heard from."""
    for _ in range(3):
        await queue.wait(20)
        for driver_id in heard:
            await queue.heartbeat(driver_id)


async def restore_lost(queue, since=0, **options):
    """Returns each driver's outcome."""
    restoration = await queue.restore_lost(since, "An outage", **options)
    return {each.claim.driver_id: each.outcome for each in restoration.settled}


async def expire(queue, driver_ids):
    """Redis ends records by its own clock, which tests don't move."""
    await queue.store.client.command("DEL", *map(queue.live.keys.driver, driver_ids))
