"""One line, and the part of it that each product sees."""

import pytest

from rfifo.dispatch.store.keys import SUFFIXES
from tests.support.store import refused

BOTH = ["standard", "xl"]
XL = {"products": {"xl": {}}, "mechanism": "strict_fifo"}
FARES = {
    "drivers_per_minute": 2.0,
    "destinations": [{"name": str(fare), "trips_per_minute": 1.0, "earnings": fare} for fare in (75.0, 25.0)],
}
MECHANISMS = [
    *({"mechanism": name} for name in ("randomized_fifo", "strict_fifo", "direct_fifo", "random")),
    {"mechanism": "randomized_fifo", "overlap": True, "overlap_margin": 2},
]


@pytest.fixture
def store_url(valkey):
    return valkey


async def mixed(store, **rules):
    """a and c serve standard, b and e both, and d only xl."""
    queue = await store.queue(**XL | rules)
    for driver_id, products in zip("abcde", (None, BOTH, None, ["xl"], BOTH), strict=True):
        await queue.join(driver_id, products=products)
    return queue


async def places(queue, driver_id):
    shown = (await queue.driver(driver_id))["places"]
    return {product: (place["position"], place["queue_length"]) for product, place in shown.items()}


async def supply(queue):
    """The arrivals that the next plan will take in, of standard and of xl."""
    key = queue.live.keys.queue + SUFFIXES["seen"]
    return [
        int(count or 0) for count in await queue.store.client.command("HMGET", key, "drivers", "xl/drivers")
    ]


@pytest.mark.parametrize("rules", MECHANISMS, ids=str)
@pytest.mark.parametrize(("product", "asked"), [("xl", "be"), ("standard", "abe")])
async def test_a_trip_reaches_all_who_serve_it_and_are_not_excluded(store, rules, product, asked):
    queue = await mixed(store, **rules)
    offer = await queue.offered(product=product, exclude_drivers=["c", "d", "c", "a stranger"])
    while offer:
        offer = await queue.passed_on(offer)
    assert sorted(event["driver_id"] for event in await queue.log("offer_made")) == list(asked)


@pytest.mark.parametrize("rules", MECHANISMS, ids=str)
async def test_a_driver_holds_one_offer_and_a_match_empties_every_line(store, rules):
    queue = await store.queue(**XL | rules)
    await queue.join("a", products=BOTH)
    offer = await queue.offered(product="xl")
    assert await queue.offered(trip_id="second") is None
    await queue.accept(offer["offer_id"])
    assert await places(queue, "a") == {"standard": (None, 0), "xl": (None, 0)}
    assert (await queue.trip("second"))["attempts"] == 0
    await queue.cancel(offer["trip_id"])
    assert await places(queue, "a") == {"standard": (1, 1), "xl": (1, 1)}
    assert (await queue.trip("second"))["offer"]["driver_id"] == "a"


async def test_the_oldest_waiting_trip_of_a_drivers_products_goes_first(store):
    queue = await store.queue(**XL | {"products": {"xl": {}, "van": {}}})
    for product in ("van", "xl", "standard"):
        await queue.request("loop", trip_id=product, earnings=30.0, product=product)
    driver, _ = await queue.join("a", products=BOTH)
    assert driver["offer"]["trip_id"] == "xl"


async def test_a_later_join_changes_products_and_counts_the_whole_wait(store):
    queue = await mixed(store)
    assert [(await queue.driver(each))["position"] for each in "abcde"] == [1, 2, 3, 2, 4]
    await queue.join("a", products=["xl", "standard"])
    await queue.join("a")
    assert await places(queue, "a") == {"standard": (1, 4), "xl": (1, 4)}
    assert await places(queue, "e") == {"standard": (4, 4), "xl": (4, 4)}
    await queue.leave("a")
    assert (await queue.join("a"))[0]["products"] == ["standard"]


async def test_dropping_a_product_declines_its_offer_and_no_other(store):
    queue = await mixed(store)
    offer = await queue.offered(product="xl")
    assert (await queue.join("b", products=["xl"]))[0]["offer"]["offer_id"] == offer["offer_id"]
    driver, _ = await queue.join("b", products=["standard"])
    assert (driver["status"], driver["position"]) == ("waiting", 2)
    assert (await queue.trip(offer["trip_id"]))["offer"]["driver_id"] == "d"
    assert [event["reason"] for event in await queue.log("offer_declined")] == ["product_dropped"]


async def test_dropping_a_product_is_no_way_round_the_decline_limit(store):
    queue = await mixed(store, decline_limit=2)
    for place in (2, 4):
        assert (await queue.offered(product="xl"))["driver_id"] == "b"
        await queue.join("b", products=["standard"])
        assert (await queue.join("b", products=BOTH))[0]["position"] == place


async def test_bins_and_patience_are_the_products_own(store):
    xl = {"bins": [[2, 2], [3, 3]], "patience": 2}
    queue = await mixed(store, mechanism="randomized_fifo", bins=[[1, 1]], products={"xl": xl}, overlap=True)
    trip, _ = await queue.request("loop", earnings=30.0, product="xl")
    assert [(each["driver_id"], each["position"], each["bin"]) for each in trip["offers"]] == [
        ("d", 2, 1),
        ("e", 3, 2),
    ]
    for offer in trip["offers"]:
        await queue.decline(offer["offer_id"])
    assert (await queue.trip(trip["trip_id"]))["reason"] == "out_of_patience"


async def test_an_own_floor_holds_for_all_products_and_an_automatic_one_for_each(store):
    queue = await store.queue("a", driver_cost_per_hour=1200.0, products={"xl": FARES}, **FARES)
    driver, _ = await queue.join("b", products=BOTH, auto_floor=True)
    floors = {name: place["suggested_min_net_earnings"] for name, place in driver["places"].items()}
    assert floors == {"standard": 24, "xl": 74}
    for product, is_below in (("xl", True), ("standard", False)):
        await queue.decline((await queue.offered(product=product, exclude_drivers=["a"]))["offer_id"])
        assert ("past_auto_floor" in (await queue.log("offer_made"))[-1]) == is_below
    await queue.heartbeat("b", floor=90.0)
    assert [await queue.offered(80.0, product=each, exclude_drivers=["a"]) for each in BOTH] == [None, None]


async def test_supply_is_net_of_matches_through_other_products(store):
    queue = await mixed(store)
    assert await supply(queue) == [4, 3]
    offer = await queue.offered(product="xl")
    await queue.accept(offer["offer_id"])
    assert await supply(queue) == [3, 3]
    await queue.cancel(offer["trip_id"])
    assert await supply(queue) == [4, 3]


async def test_a_driver_who_keeps_changing_products_counts_once(store):
    queue = await store.queue("a", **XL)
    for _ in range(5):
        await queue.leave("a")
        await queue.join("a", products=["xl"])
        await queue.join("a", products=["standard"])
        offer = await queue.offered()
        await queue.accept(offer["offer_id"])
        await queue.join("a", products=["xl"])
        await queue.cancel(offer["trip_id"])
        assert await supply(queue) == [0, 1]
        await queue.join("a", products=["standard"])
    assert await supply(queue) == [1, 0]


async def test_the_last_plan_stays_where_no_supply_is_left(store):
    xl = FARES | {"drivers_per_minute": 0.01, "half_life_minutes": 1.0}
    queue = await store.queue(products={"xl": xl})
    for driver_id in "abcde":
        await queue.join(driver_id, products=BOTH)
    await queue.wait(30)
    await queue.live.replan()
    for _ in range(20):
        await queue.wait(30)
        await queue.live.replan()
    before = (await queue.snapshot()).product_plans["xl"]["bins"]
    for _ in range(5):
        await queue.accept((await queue.offered())["offer_id"])
    await queue.request("75.0", product="xl")
    await queue.wait(30)
    await queue.live.replan()
    after = await queue.snapshot()
    assert (before != [], after.product_plans["xl"]["bins"], after.plan_failed) == (True, before, False)


async def test_a_product_is_added_to_a_live_queue(store):
    queue = await store.queue("ab", mechanism="strict_fifo")
    offer = await queue.offered()
    await queue.offered(trip_id="waiting", exclude_drivers=["a", "b"])
    await queue.configure(**XL)
    await queue.join("b", products=BOTH)
    assert await places(queue, "b") == {"standard": (2, 2), "xl": (1, 1)}
    assert (await queue.passed_on(offer))["driver_id"] == "b"
    assert (await queue.join("c"))[0]["offer"]["trip_id"] == "waiting"


async def test_a_product_that_is_taken_out_finishes_its_trips_and_costs_no_place(store):
    queue = await mixed(store)
    offer = await queue.offered(product="xl", trip_id="t")
    await queue.configure(mechanism="strict_fifo")
    with refused("unknown_product"):
        await queue.offered(product="xl")
    for driver_id in ("a", "new"):
        with refused("unknown_product"):
            await queue.join(driver_id, products=BOTH)
    assert await queue.offered(product="xl", trip_id="t") == offer
    await queue.join("e", products=BOTH)
    assert await queue.line() == list("abcde")
    assert (await queue.accept((await queue.passed_on(offer))["offer_id"]))["driver_id"] == "d"
    await queue.configure(**XL)
    assert await places(queue, "e") == {"standard": (4, 4), "xl": (2, 2)}
