"""Who gets each offer."""

import pytest

TYPES = [
    {"name": "far", "trips_per_minute": 1.0, "earnings": 5.0},
    {"name": "near", "trips_per_minute": 1.0, "earnings": 3.0},
]


def numbered(count):
    return [str(place) for place in range(1, count + 1)]


def places(offers):
    return [offer["position"] for offer in offers]


async def test_the_kth_offer_goes_to_bin_k_and_the_rest_from_the_last_bin_on(store):
    queue = await store.queue(numbered(9), bins=[[1, 1], [3, 4], [6, 6]], patience=6)
    offers = await queue.declined_by_all()
    assert [offer["bin"] for offer in offers] == [1, 2, 3, None, None, None]
    first, second, third, *rest = places(offers)
    assert (first, third, sorted(rest)) == (1, 6, [7, 8, 9])
    assert second in (3, 4)
    trip = await queue.trip(offers[0]["trip_id"])
    assert (trip["status"], trip["reason"], trip["attempts"]) == ("unfulfilled", "out_of_patience", 6)
    assert await queue.line() == numbered(9)


async def test_a_bin_ends_at_the_tail_and_one_past_it_gives_way(store):
    queue = await store.queue(numbered(5), bins=[[1, 1], [4, 50], [60, 70]], patience=3)
    await queue.declined_by_all()
    ranges = [(event["first"], event["last"], event.get("bin")) for event in await queue.log("offer_made")]
    assert ranges == [(1, 1, 1), (4, 5, 2), (4, 5, None)]


@pytest.mark.parametrize("rules", [{}, {"bins": [[5, 6]]}, {"mechanism": "random", "bins": [[1, 1]]}])
async def test_with_no_bin_to_follow_the_range_is_the_whole_line(store, rules):
    queue = await store.queue(numbered(4), **rules)
    assert sorted(places(await queue.declined_by_all())) == [1, 2, 3, 4]
    assert {(event["first"], event["last"]) for event in await queue.log("offer_made")} == {(1, 4)}


async def test_a_busy_bin_gives_way_to_the_nearest_behind_and_then_the_nearest_ahead(store):
    queue = await store.queue(numbered(5), bins=[[3, 3]])
    assert places([await queue.offered() for _ in range(5)]) == [3, 4, 5, 2, 1]
    assert await queue.offered() is None


async def test_an_away_driver_fills_a_place_and_gets_no_offer(store):
    queue = await store.queue(numbered(4), bins=[[2, 2], [4, 4]], patience=2)
    await queue.heartbeat("2", present=False)
    assert places(await queue.declined_by_all()) == [3, 4]


async def test_strict_fifo_goes_down_the_line(store):
    queue = await store.queue(numbered(5), mechanism="strict_fifo", patience=3)
    assert places(await queue.declined_by_all()) == [1, 2, 3]


async def test_a_decline_limit_sends_a_driver_to_the_tail(store):
    queue = await store.queue("abc", mechanism="strict_fifo", decline_limit=2, patience=1)
    await queue.declined_by_all()
    assert await queue.line() == list("abc")
    await queue.declined_by_all()
    assert await queue.line() == list("bca")


async def test_direct_fifo_starts_where_the_trip_is_first_taken(store):
    rules = {"destinations": TYPES, "drivers_per_minute": 2.0, "driver_cost_per_hour": 30.0}
    queue = await store.queue(numbered(6), mechanism="direct_fifo", patience=2, **rules)
    assert places(await queue.declined_by_all(earnings=9.0)) == [1, 2]
    assert places(await queue.declined_by_all(earnings=3.0)) == [4, 5]
    assert await queue.offered(earnings=2.0, trip_id="poor") is None
    await queue.join("7")
    assert (await queue.join("8"))[0]["offer"]["trip_id"] == "poor"


async def test_a_floor_declines_at_once_and_shows_in_the_history(store):
    queue = await store.queue("abc", mechanism="strict_fifo", missed_offer_limit=1)
    await queue.heartbeat("a", floor=30.01)
    await queue.heartbeat("b", floor=30.0)
    offer = await queue.offered(earnings=30.0)
    assert (offer["driver_id"], offer["attempt"]) == ("b", 2)
    assert await queue.standing("a") == ("waiting", 1, None)
    (decline,) = await queue.log("offer_declined", driver_id="a")
    assert (decline["reason"], decline["min_net_earnings"]) == ("floor", 30.01)


async def test_a_floor_stands_until_it_is_cleared(store):
    queue = await store.queue()
    await queue.join("a", floor=0.0)
    assert (await queue.heartbeat("a"))["min_net_earnings"] == 0
    assert await queue.offered(earnings=1.0, duration_minutes=60.0) is None
    await queue.heartbeat("a", floor=False)
    assert (await queue.offered(earnings=1.0, duration_minutes=60.0))["net_earnings"] == -19


async def test_a_new_mechanism_keeps_every_place_and_open_offer(store):
    queue = await store.queue(numbered(4), bins=[[3, 3]])
    offer = await queue.offered()
    await queue.configure(mechanism="strict_fifo")
    assert await queue.line() == numbered(4)
    assert places([offer, await queue.passed_on(offer)]) == [3, 1]
