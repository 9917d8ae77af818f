"""A driver's estimates go by their place, and by where drivers have been matched of late."""

from itertools import pairwise

import orjson
import pytest

from rfifo.config.live.feedback.match_places import places_of
from rfifo.config.queue.files import load_one_queue
from rfifo.dispatch.store.keys import SUFFIXES
from tests.store.plans.test_estimates_and_floors import THREE_FARES, replan_for, told

# Theory expects one match a minute at the head, and no other before place 150.
LEARNING = THREE_FARES | {"replan_seconds": 60.0, "half_life_minutes": 6.0}
XL = {"products": {"xl": {"destinations": [{"name": "far", "trips_per_minute": 0.1, "earnings": 90.0}]}}}
EVERY_KIND = [
    {},
    {"bins": [[1, 1], [20, 25], [351, 370]]},
    {"mechanism": "direct_fifo"},
    {"mechanism": "random"},
    {"mechanism": "strict_fifo"},
    {"mechanism": "strict_fifo", "decline_limit": 3},
]


async def minutes_told(queue, driver_id, product="standard"):
    return (await queue.driver(driver_id))["places"][product]["estimated_wait_seconds"] / 60


async def match(queue, driver_id, earnings=75.0):
    """The others are kept from the trip. The driver then joins at the tail."""
    others = [each for each in await queue.line() if each != driver_id]
    driver = await queue.accept((await queue.offered(earnings, exclude_drivers=others))["offer_id"])
    await queue.join(driver_id, products=driver["products"])


async def test_the_first_driver_in_the_sample_queue_is_told_the_same_when_a_second_joins(store):
    queue = await store.queue(**load_one_queue(None)[1].model_dump(exclude_unset=True))
    alone, _ = await queue.join("first")
    await queue.join("second")
    followed = await queue.driver("first")
    assert followed["estimated_wait_seconds"] == alone["estimated_wait_seconds"] > 0
    assert followed["next_offer_seconds"] == alone["next_offer_seconds"] == 0


@pytest.mark.parametrize("rules", EVERY_KIND)
@pytest.mark.parametrize(("place", "length"), [(1, 1), (19, 19), (100, 149), (150, 150), (300, 359)])
def test_a_driver_who_joins_behind_changes_no_wait(rules, place, length):
    assert told(place, length + 1, **rules).wait_seconds == told(place, length, **rules).wait_seconds > 0


@pytest.mark.parametrize("rules", [{}, {"bins": [[1, 1], [150, 160]]}])
def test_the_next_offer_recedes_by_steps_as_the_line_grows_past_the_next_bin(rules):
    minutes = [told(100, length, **rules).next_offer_seconds / 60 for length in range(149, 181)]
    assert (minutes[0], minutes[1], minutes[-1]) == (0, 1 / 8, 99)
    assert all(0 <= longer - shorter < 7 for shorter, longer in pairwise(minutes))


async def test_the_back_of_a_short_line_learns_that_only_its_tail_is_matched(store):
    queue = await store.queue("abcdef", **LEARNING | {"bins": [[1, 1], [3, 3]]})
    assert await minutes_told(queue, "e") == pytest.approx(5 / 8)

    async def each_minute():
        await match(queue, (await queue.line())[0])
        for _ in range(3):
            await match(queue, (await queue.line())[-1])

    await replan_for(queue, 18, each_minute)
    *_, fifth, sixth = await queue.line()
    # Theory, with seven matches a minute at place 3, keeps about an eighth of the weight.
    assert 2.5 < await minutes_told(queue, fifth) < 5
    assert await minutes_told(queue, sixth) == pytest.approx(6 / 4, rel=0.25)


async def test_a_place_is_not_judged_by_the_time_for_which_it_stood_empty(store):
    queue = await store.queue(**LEARNING)

    # One driver comes every five minutes, and is matched at once.
    for _ in range(3):
        await queue.join("a")
        await queue.accept((await queue.offered(75.0))["offer_id"])
        await replan_for(queue, 5, lambda: queue.request("loop", earnings=75.0, exclude_drivers=["a"]))
    await queue.join("a")
    assert await minutes_told(queue, "a") < 1


async def test_a_products_line_moves_up_by_its_drivers_standard_trips_too(store):
    queue = await store.queue(**LEARNING, **XL)
    await queue.join("van", products=["standard", "xl"])
    assert await minutes_told(queue, "van", "xl") == pytest.approx(10)
    await replan_for(queue, 5, lambda: match(queue, "van"))
    assert 1 < await minutes_told(queue, "van", "xl") < 1.5


async def learned_queue(store, **rules):
    queue = await store.queue("a", **LEARNING, **rules)

    async def four_matches():
        for _ in range(4):
            await match(queue, "a")

    await replan_for(queue, 4, four_matches)
    return queue


async def test_a_night_gives_no_estimate_and_the_morning_starts_from_the_evening(store):
    queue = await learned_queue(store)
    await replan_for(queue, 7)
    assert (await queue.driver("a"))["estimated_wait_seconds"] is None
    await replan_for(queue, 60)
    await replan_for(queue, 1, lambda: match(queue, "a"))
    assert await minutes_told(queue, "a") < 1


async def test_new_rules_forget_where_drivers_were_matched(store):
    queue = await learned_queue(store)
    assert await minutes_told(queue, "a") < 0.35
    await queue.configure(**LEARNING, mechanism="random")
    assert await minutes_told(queue, "a") > 10


async def test_a_plan_that_is_not_live_keeps_to_theory(store):
    assert await minutes_told(await learned_queue(store, live=False), "a") == 1


async def test_matches_that_piled_up_under_an_older_replicas_plans_are_left_out(store):
    queue = await store.queue("a", **LEARNING)
    key = queue.live.keys.queue
    layout = orjson.loads(await store.client.command("HGET", key, "layout"))
    del layout["pace"]
    await store.client.command("HSET", key, "layout", orjson.dumps(layout))
    await store.client.command("HSET", key + SUFFIXES["tally"], "match:0", 1000)
    assert await minutes_told(queue, "a") == 1
    await replan_for(queue, 2, lambda: match(queue, "a"))
    assert await minutes_told(queue, "a") == pytest.approx(1, rel=0.25)


async def test_scripts_and_plans_agree_on_a_places_rung(store):
    drivers = [f"d{place}" for place in range(1, 18)]
    queue, key = await store.queue(drivers, mechanism="strict_fifo"), SUFFIXES["tally"]
    for place in range(17, 0, -1):
        await match(queue, drivers[place - 1])
        (field,) = await store.client.command("HKEYS", queue.live.keys.queue + key)
        assert place in places_of(int(field.removeprefix(b"match:")))
        await store.client.command("DEL", queue.live.keys.queue + key)
