"""A call looks only at the trips that it may have helped, and each product's backlog is its own."""

import pytest

from tests.support.store import refused

RULES = {"products": {"wav": {}}, "overlap": True, "bins": [[1, 1], [2, 2]]}
# A look through this many trips does not fit in one script's work, so it would be logged as a backlog.
WAV_TRIPS, WORK_LIMIT = 20, 200
VAN = {"products": ["wav"], "floor": 1000.0}


async def crowded(store, **rules):
    """Standard drivers are free, and the only van's floor has declined every waiting trip."""
    queue = await store.queue("abcd", **RULES | rules)
    await queue.join("van", **VAN)
    for number in range(WAV_TRIPS):
        await queue.offered(trip_id=f"wav{number}", product="wav")
    await queue.live.maintenance.limit_work(WORK_LIMIT)
    return queue


async def standard_offers(queue):
    trip, _ = await queue.request("loop", earnings=30.0)
    return trip["offers"]


async def answer_and_cancel(queue):
    first, second = await standard_offers(queue)
    await queue.decline(first["offer_id"]), await queue.accept(second["offer_id"])
    await queue.cancel(first["trip_id"])


async def stray(queue):
    await queue.heartbeat("a", present=False), await queue.heartbeat("a")


async def let_offers_run_out(queue):
    await standard_offers(queue)
    await queue.wait(15)


async def replan(queue):
    queue.store.now += 30_000
    await queue.live.replan()


CALLS = {
    "a repeated join": lambda queue: queue.join("a"),
    "the van's repeated join": lambda queue: queue.join("van", **VAN),
    "the van's move to the tail": lambda queue: queue.rejoin("van"),
    "a standard driver's join": lambda queue: queue.join("e"),
    "a van that the oldest trip takes": lambda queue: queue.join("other van", products=["wav"]),
    "a waiting trip's cancel": lambda queue: queue.cancel("wav3"),
    "new rules": lambda queue: queue.configure(**RULES, capacity=99),
    "a new plan": replan,
    "a return": stray,
    "answers": answer_and_cancel,
    "missed offers": let_offers_run_out,
}


@pytest.mark.parametrize("call", CALLS)
async def test_a_call_does_not_go_through_trips_that_it_cannot_help(store, call):
    queue = await crowded(store)
    await queue.live.maintenance.limit_work(2 * WORK_LIMIT)
    await CALLS[call](queue)
    assert await queue.log("backlog_started") == []


@pytest.mark.parametrize("products", [["wav"], ["wav", "standard"]])
async def test_another_products_backlog_costs_a_trip_no_time_and_no_overlap(store, products):
    queue = await crowded(store, max_waiting_trips=WAV_TRIPS)
    await queue.join("other van", **VAN | {"products": products})
    assert len(await standard_offers(queue)) == 2
    with refused("too_many_waiting_trips"):
        await queue.offered(product="wav")
    assert [event["type"] for event in await queue.log("backlog_started", "backlog_cleared")] == [
        "backlog_started"
    ]
    await queue.wait(0)
    asked = await queue.log("offer_made", driver_id="other van")
    assert [event["trip_id"] for event in asked] == [f"wav{number}" for number in range(WAV_TRIPS)]


async def test_each_step_of_a_backlog_serves_every_product(store):
    queue = await crowded(store)
    await queue.set_paused(True)
    for trip_id in "012":
        await queue.offered(trip_id=trip_id)
    await queue.set_paused(False)
    assert (await queue.trip("0"))["offer"]
    await queue.live.maintenance.sweep()
    assert (await queue.trip("1"))["offer"]
    assert await queue.log("backlog_cleared") == []


async def test_trips_that_give_up_together_do_not_hold_up_an_offer_that_has_run_out(store):
    queue = await crowded(store, max_wait_seconds=10.0)
    await queue.offered(trip_id="t")
    store.now += 15_000
    assert await queue.live.maintenance.sweep() == 0
    assert {event["trip_id"] for event in await queue.log("offer_expired")} == {"t"}


async def test_drivers_who_keep_coming_do_not_send_a_backlog_back_to_its_start(store):
    queue = await crowded(store)
    await queue.join("other van", **VAN)
    for number in range(WAV_TRIPS // 2):
        await queue.live.maintenance.sweep()
        await queue.join(f"van {number}", products=["wav"])
    assert await queue.log("backlog_cleared")


@pytest.mark.parametrize("cursors", ["{}", '{"seq":1,"cursors":{"wav":9999}}'], ids=["none", "stale"])
async def test_a_backlog_that_an_older_replica_left_is_every_products(store, cursors):
    queue = await crowded(store)
    await queue.live.maintenance.limit_work(1)
    await queue.set_paused(True)
    await queue.join("other van", products=["wav"])
    await queue.offered(trip_id="t")
    await queue.set_paused(False)
    await store.client.command("HSET", queue.live.keys.queue, "backlog", 0, "backlog_cursors", cursors)
    await queue.wait(0)
    assert (await queue.trip("t"))["offer"]
    assert (await queue.trip("wav0"))["offer"]["driver_id"] == "other van"


async def test_direct_fifo_serves_a_driver_whom_a_restored_place_moves_back(store):
    fares = [
        {"name": "far", "trips_per_minute": 1.0, "earnings": 5.0},
        {"name": "near", "trips_per_minute": 1.0, "earnings": 3.0},
    ]
    rules = {"destinations": fares, "drivers_per_minute": 2.0, "driver_cost_per_hour": 60.0}
    queue = await store.queue("ab", mechanism="direct_fifo", **rules)
    await queue.remove("a", "a mistake")
    assert await queue.offered(earnings=3.0, trip_id="t", exclude_drivers="a") is None
    await queue.restore("a", "a mistake")
    assert (await queue.trip("t"))["offer"]["driver_id"] == "b"
