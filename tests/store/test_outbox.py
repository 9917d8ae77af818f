"""The webhook's cursor and lease, and what a follower of the log is given."""

from datetime import timedelta

from rfifo.dispatch.store.log.outbox import NoBatch

ALWAYS = 1


def joined(batch):
    return [event["driver_id"] for event in batch.events if event["type"] == "driver_joined"]


async def test_a_batch_stays_the_same_until_its_holder_has_delivered_it(store):
    queue = await store.queue(["a"])
    outbox = queue.live.outbox
    batch = await outbox.take("one", 3, since=ALWAYS)
    await queue.join("b")
    assert await outbox.take("two", 3, since=ALWAYS) == NoBatch(3, held_by_another=True)
    assert await outbox.hold("one", 5)

    store.now += 5000
    assert await outbox.take("two", 3, since=ALWAYS) == batch
    assert not await outbox.hold("one", 3)
    assert await outbox.take("one", 3, since=ALWAYS, delivered=batch) == NoBatch(3, held_by_another=True)

    following = await outbox.take("two", 3, since=ALWAYS, delivered=batch)
    assert (joined(batch), joined(following)) == (["a"], ["b"])
    # As after a lost reply.
    assert await outbox.take("two", 3, since=ALWAYS, delivered=batch) == following
    assert await outbox.take("two", 3, since=ALWAYS, delivered=following) == NoBatch(30, False)
    assert await outbox.take("one", 3, since=ALWAYS, delivered=batch) == NoBatch(30, False)


async def test_a_queue_older_than_the_webhook_starts_after_its_newest_event(store):
    queue = await store.queue(["a"])
    since = int((await queue.log())[-1]["id"].partition("-")[0]) + 1
    assert isinstance(await queue.live.outbox.take("one", 3, since=since), NoBatch)
    await queue.join("b")
    batch = await queue.live.outbox.take("one", 3, since=since)
    assert (joined(batch), len(batch.events), batch.missed) == (["b"], 1, 0)


async def test_unwanted_events_are_passed_over_a_batch_at_a_time(store):
    queue = await store.queue([f"d{number}" for number in range(120)])
    await queue.offered()
    outbox, wanted = queue.live.outbox, {"since": ALWAYS, "types": ["offer_made", "trip_requested"]}
    assert await outbox.take("one", 3, **wanted) == NoBatch(0, False)
    requested, made = (await outbox.take("one", 3, **wanted)).events
    assert (requested["type"], made["type"]) == ("trip_requested", "offer_made")
    assert "draws" not in requested


async def test_an_offer_keeps_its_terms_in_the_log(store):
    queue = await store.queue(["a"], offer_seconds=12)
    offer = await queue.offered(41.5, duration_minutes=25)
    await queue.accept(offer["offer_id"])
    await queue.configure(offer_seconds=30)
    (made,) = (await queue.live.outbox.follow("1-0", ["offer_made"])).events
    assert (made["destination"], made["earnings"], made["duration_minutes"]) == ("loop", 41.5, 25)
    assert made["expires_at"] == offer["expires_at"] == made["at"] + timedelta(seconds=12)


async def test_an_event_is_announced_only_while_somebody_awaits_one(store):
    queue = await store.queue(["a"])

    async def is_awaited():
        return await store.client.command("HEXISTS", queue.live.keys.queue, "awaited")

    assert not await is_awaited()
    await queue.live.outbox.follow(None)
    assert await is_awaited()
    await queue.join("b")
    assert not await is_awaited()


async def test_a_riders_trip_id_may_be_anothers_later(store):
    queue, trip_id = await store.queue(["a"]), 'the "same" é'
    for rider_id in ("ann", "bob"):
        await queue.offered(trip_id=trip_id, rider_id=rider_id)
        await queue.cancel(trip_id)
        # As when its record expires.
        await store.client.command("DEL", queue.live.keys.trip(trip_id))
    events = await queue.log(trip_id=trip_id)
    assert (await queue.log(rider_id="ann"), await queue.log(rider_id="bob")) == (events[:4], events[4:])
