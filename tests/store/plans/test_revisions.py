"""How revisions are kept. The fixture checks that a deletion leaves none behind."""

from rfifo.config.live.rules import script_rules
from tests.support.store import refused

MANY = [{"name": f"area-{n}", "trips_per_minute": 0.01, "earnings": 20.0 + n % 70} for n in range(500)]


async def kept(queue):
    return [each async for each in queue.live.revisions.newest_first()]


async def test_the_last_hundred_are_kept_and_the_log_has_them_all(store):
    queue = await store.queue()
    for capacity in range(2, 104):
        await queue.configure(capacity=capacity)
    assert [each.number for each in await kept(queue)] == list(range(103, 3, -1))
    logged = [(each["revision"], each["config"]["capacity"]) for each in await queue.log("queue_configured")]
    assert logged[1:] == [(number, number) for number in range(2, 104)]


async def test_a_config_is_kept_small_and_is_not_sent_to_followers(store):
    queue = await store.queue(destinations=MANY)
    (revision,) = await kept(queue)
    assert (
        await store.client.command("HSTRLEN", queue.live.keys.queue, "revision:1") < len(revision.config) / 8
    )
    for sent in (await queue.live.outbox.follow("1-0"), await queue.live.outbox.take("worker", 5, since=1)):
        assert (sent.events[0]["revision"], "config" in sent.events[0]) == (1, False)


async def test_rules_without_a_number_get_one_before_they_are_replaced(store):
    queue = await store.queue(patience=2)
    set_at, unnumbered = store.now, script_rules(queue.name, queue.live.config).as_json()
    await store.client.command("HSET", queue.live.keys.queue, "rules", unnumbered)
    store.now += 1000
    await queue.configure(patience=3)
    assert [(each.number, each.at, each.inherited) for each in await kept(queue)] == [
        (3, store.now, False),
        (2, set_at, True),
        (1, set_at, False),
    ]


async def test_a_change_that_rests_on_other_rules_is_refused(store):
    queue = await store.queue(patience=2)
    read = queue.live
    await queue.configure(patience=3)
    for call in (store.catalog.put, store.catalog.preview):
        with refused("rules_changed"):
            await call(queue.name, read.config, replacing=read)
