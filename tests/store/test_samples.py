"""The counts of a recent period, from samples of the counters."""

MINUTE = 60_000
HOUR = 60 * MINUTE


async def match(queue):
    await queue.join("a")
    await queue.accept((await queue.offered())["offer_id"])


async def sample_after(store, queue, milliseconds):
    store.now += milliseconds
    return await queue.live.maintenance.take_sample()


async def matched_since(queue, since):
    sample = await queue.sample(since)
    return sample.at, sample.taken_from(await queue.live.queries.snapshot()).trips()["matched"]


async def kept(store, queue):
    return await store.client.command("ZCARD", queue.live.keys.queue + ":samples")


async def test_counts_run_from_a_time_that_is_known_and_say_which(store):
    queue, start = await store.queue(), store.now
    await match(queue)
    assert await queue.sample(start + 1) is None
    assert await sample_after(store, queue, MINUTE) == 240
    await match(queue)
    assert await sample_after(store, queue, MINUTE) == 180
    assert await kept(store, queue) == 1

    for pause in (3, 5, 5):
        await sample_after(store, queue, pause * MINUTE)
    assert await kept(store, queue) == 2
    store.now += MINUTE
    assert await matched_since(queue, store.now - 1) == (store.now - 1, 0)
    assert await matched_since(queue, store.now + HOUR) == (store.now, 0)

    await match(queue)
    for asked, given, matched in [(-60, 0, 3), (1, 1, 2), (2, 5, 1), (12, 12, 1), (16, 15, 1)]:
        assert await matched_since(queue, start + asked * MINUTE) == (start + given * MINUTE, matched)

    # Nobody samples for an hour, so nothing says when in it that match came.
    await sample_after(store, queue, HOUR)
    assert await matched_since(queue, start + 30 * MINUTE) == (store.now, 0)


async def test_a_counter_that_began_after_a_sample_counts_from_nothing(store):
    queue = await store.queue()
    await sample_after(store, queue, MINUTE)
    await match(queue)
    await sample_after(store, queue, HOUR)
    assert await matched_since(queue, store.now - HOUR) == (store.now - HOUR, 1)


async def test_samples_are_kept_for_two_days(store):
    queue, start = await store.queue(), store.now
    for _ in range(8):
        await match(queue)
        await sample_after(store, queue, 12 * HOUR)
    assert await kept(store, queue) == 5
    assert await matched_since(queue, start + 1) == (store.now - 48 * HOUR, 4)
