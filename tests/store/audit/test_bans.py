"""The audit catches a banned driver who gets a place."""

import pytest

from rfifo.audit.auditor import audit

PLACES = {
    "join": {"type": "driver_joined", "position": 2},
    "restore": {"type": "driver_restored", "position": 1, "ticket": 3},
}


async def messages_if_placed(queue, how="join", from_checkpoint=False):
    """What the audit would say if driver a got a place now."""
    await queue.set_paused(True)
    events = await queue.log()
    events[-1] |= {"driver_id": "a", **PLACES[how]}
    start = [each["type"] for each in events].index("checkpoint") if from_checkpoint else 0
    return [found.message for found in audit(events[start:]).violations]


@pytest.mark.parametrize("from_checkpoint", [False, True])
@pytest.mark.parametrize("how", PLACES)
@pytest.mark.parametrize(("seconds", "found"), [(59.999, ["the driver was banned"]), (60, [])])
async def test_a_ban_holds_until_its_end(store, how, from_checkpoint, seconds, found):
    queue = await store.queue("ab", log_length=20)
    await queue.remove("a", "touting", ban_seconds=60)
    await queue.wait(seconds)
    assert await messages_if_placed(queue, how, from_checkpoint) == found


async def test_a_ban_that_was_shortened_or_lifted_bars_nobody(store):
    queue = await store.queue("ab", log_length=28)
    for driver_id in "ab":
        await queue.remove(driver_id, "touting", ban_seconds=600)
    await queue.remove("a", "less", ban_seconds=5)
    await queue.restore("b", "a mistake")
    await queue.wait(5)
    assert (await queue.log("checkpoint"))[0]["bans"] == [["a", 5]]
    assert await messages_if_placed(queue) == []


async def test_a_ban_keeps_its_length_when_the_clock_steps_back(store):
    queue = await store.queue("ab")
    await queue.remove("a", "touting", ban_seconds=60)
    store.now -= 3_600_000
    await queue.set_paused(False)
    await queue.wait(60)
    await queue.join("a")
    assert await queue.violations() == []


async def test_a_checkpoint_lists_the_last_hundred_bans(store):
    drivers = [f"d{number}" for number in range(102)]
    queue = await store.queue(drivers, log_length=800)
    for driver_id in drivers:
        await queue.remove(driver_id, "touting", ban_seconds=60)
    await queue.wait(0)
    assert (await queue.log("checkpoint"))[0]["bans"] == [[each, 60] for each in drivers[2:]]
