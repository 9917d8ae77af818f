"""Breaks: what they keep, what they cost, and the ways in which a driver might try to stretch them."""

import pytest

from tests.support.samples.lots import OHARE, polygon
from tests.support.store import refused

RULES = {"mechanism": "strict_fifo", "break_seconds": 600.0, "grace_seconds": 100.0}
HEARTBEATS = {"away_after_seconds": 30.0}
IN_A_LOT = {"lot": polygon(OHARE), **HEARTBEATS}
WAITING, ON_BREAK = ("waiting", None), ("away", "break")


@pytest.fixture(autouse=True)
async def audited(store):
    yield
    for queue in store.queues:
        assert await queue.violations() == []


async def state(queue, driver_id="a"):
    driver = await queue.driver(driver_id)
    return driver["status"], driver["reason"]


async def left(queue, driver_id="a"):
    return (await queue.driver(driver_id))["break_seconds_left"]


async def rest(queue, seconds):
    await queue.start_break("a")
    await queue.wait(seconds)
    return await queue.end_break("a")


async def test_a_driver_on_a_break_moves_up_and_costs_riders_no_offer(store):
    queue = await store.queue("bac", **RULES)
    await queue.start_break("a")
    for taker in "bc":
        offer = await queue.offered()
        assert (offer["driver_id"], offer["attempt"]) == (taker, 1)
        await queue.accept(offer["offer_id"])
    assert await queue.offered() is None
    await queue.wait(200)
    assert await queue.standing("a") == ("away", 1, "break")
    assert (await queue.snapshot()).on_break == 1

    back = await queue.end_break("a")
    assert (back["status"], back["break_seconds_left"]) == ("offered", 400)
    assert (await queue.snapshot()).on_break == 0


async def test_repeats_change_nothing_and_refusals_say_why(store):
    queue = await store.queue("ab", **RULES)
    await queue.leave("b")
    for command in (queue.start_break, queue.end_break):
        await command("a")
        log = await queue.log()
        await queue.wait(5), await command("a")
        assert await queue.log() == log
        with refused("unknown_driver"):
            await command("nobody")
    with refused("not_in_line"):
        await queue.start_break("b")
    await queue.configure()
    with refused("breaks_off"):
        await queue.start_break("a")
    assert await left(queue) is None


async def test_an_open_offer_is_declined_and_counts_toward_a_decline_limit(store):
    queue = await store.queue("ab", **RULES, decline_limit=1)
    await queue.offered(trip_id="t")
    await queue.start_break("a")
    assert (await queue.trip("t"))["offer"]["driver_id"] == "b"
    assert await queue.standing("a") == ("away", 2, "break")


async def test_a_held_yes_refuses_the_break(store):
    queue = await store.queue("ba", break_seconds=60.0, bins=[[1, 1], [2, 2]], overlap=True, overlap_margin=1)
    trip, _ = await queue.request("loop", earnings=30.0)
    await queue.accept(trip["offers"][1]["offer_id"])
    with refused("offer_accepted"):
        await queue.start_break("a")
    await queue.decline(trip["offers"][0]["offer_id"])
    assert await state(queue) == ("matched", None)


async def test_silence_positions_joins_and_restores_leave_a_break_as_it_is(store):
    queue = await store.queue("a", **RULES, **IN_A_LOT)
    await queue.start_break("a")
    await queue.wait(200)
    for _ in range(5):
        await queue.heartbeat("a", present=False)
    await queue.wait(200)
    (
        await queue.heartbeat("a"),
        await queue.join("a"),
        await queue.rejoin("a"),
        await queue.restore("a", "why"),
    )
    assert (await state(queue), await left(queue)) == (ON_BREAK, 200)
    assert (await queue.end_break("a"))["status"] == "waiting"
    assert (await queue.heartbeat("a", present=False))["grace_seconds_left"] == 100


@pytest.mark.parametrize("ends_early", [True, False], ids=["ended", "run out"])
@pytest.mark.parametrize(
    ("rules", "last_report", "after"),
    [
        ({}, None, WAITING),
        (HEARTBEATS, True, WAITING),
        (IN_A_LOT, True, WAITING),
        (IN_A_LOT, False, ("away", "outside_lot")),
        (IN_A_LOT, None, ("away", "silent")),
    ],
)
async def test_only_a_driver_who_is_known_to_be_back_gets_offers(
    store, rules, last_report, after, ends_early
):
    queue = await store.queue("a", **RULES, **rules)
    await queue.start_break("a")
    await queue.wait(590)
    await queue.heartbeat("a", present=last_report)
    await (queue.end_break("a") if ends_early else queue.wait(10))
    assert await state(queue) == after
    assert bool(await queue.offered()) == (after == WAITING)
    assert (await queue.heartbeat("a"))["status"] == "offered"


async def test_when_the_allowance_runs_out_the_grace_that_was_left_runs(store):
    queue = await store.queue("a", **RULES, **HEARTBEATS)
    await queue.wait(30 + 60)
    await queue.start_break("a")
    await queue.wait(600 + 39.999)
    assert await state(queue) == ("away", "silent")
    with refused("no_break_left"):
        await queue.start_break("a")
    await queue.wait(0.001)
    assert await state(queue) == ("left", "grace_expired")
    (ended,) = await queue.log("break_ended")
    assert (ended["seconds"], ended["ran_out"]) == (600, True)


async def test_a_driver_with_no_grace_who_ends_a_break_has_time_to_send_a_position(store):
    queue = await store.queue("a", **RULES | {"grace_seconds": 0.0}, **IN_A_LOT)
    assert (await rest(queue, 100))["break_seconds_left"] == 470
    await queue.wait(29)
    assert (await queue.heartbeat("a"))["status"] == "waiting"
    assert (await queue.heartbeat("a", present=False))["grace_seconds_left"] == 0


async def test_short_breaks_do_not_stand_in_for_positions(store):
    queue = await store.queue("a", **RULES, **IN_A_LOT)
    await queue.wait(20), await rest(queue, 0), await queue.wait(10)
    assert await state(queue) == ("away", "silent")
    assert (await rest(queue, 0))["reason"] == "silent"


async def test_each_break_costs_a_second_at_least(store):
    queue = await store.queue("a", break_seconds=2.5)
    assert [(await rest(queue, 0))["break_seconds_left"] for _ in range(3)] == [1.5, 0.5, 0]
    with refused("no_break_left"):
        await queue.start_break("a")


async def test_a_break_makes_up_for_no_missed_offers(store):
    queue = await store.queue("a", **RULES, missed_offer_limit=2, patience=1)
    for _ in range(2):
        await rest(queue, 1), await queue.offered(), await queue.wait(15)
    assert (await rest(queue, 1))["reason"] == "missed_offers"
    await queue.start_break("a"), await queue.join("a")
    assert (await queue.end_break("a"))["status"] == "waiting"


async def test_a_driver_on_the_way_back_takes_no_break_and_a_cancel_refills_nothing(store):
    queue = await store.queue("a", **RULES, **IN_A_LOT)
    await rest(queue, 20)
    await queue.accept((await queue.offered(trip_id="t"))["offer_id"])
    await queue.cancel("t")
    with refused("still_returning"):
        await queue.start_break("a")
    assert await left(queue) == 580


@pytest.mark.parametrize("lost_by", ["a match", "a removal"])
async def test_a_place_comes_back_with_the_breaks_that_it_had(store, lost_by):
    queue = await store.queue("ab", **RULES)
    await rest(queue, 400)
    if lost_by == "a match":
        await queue.accept((await queue.offered(trip_id="t"))["offer_id"])
    else:
        await queue.remove("a", "why")
    await queue.join("a")
    assert (await queue.start_break("a"))["break_seconds_left"] == 600
    await queue.wait(50)
    await (queue.cancel("t") if lost_by == "a match" else queue.restore("a", "why"))
    assert (await queue.standing("a"), await left(queue)) == (("away", 1, "break"), 150)
    await queue.wait(150)
    assert (await state(queue), await left(queue)) == (WAITING, 0)


@pytest.mark.parametrize("is_forgotten", [False, True])
@pytest.mark.parametrize("joins_again", [False, True])
async def test_a_restore_of_all_lost_places_refills_nothing(store, is_forgotten, joins_again):
    queue, since = await store.queue("a", **RULES, **IN_A_LOT), store.now
    await rest(queue, 400), await queue.wait(100)
    assert await state(queue) == ("left", "grace_expired")
    if is_forgotten:
        await store.client.command("DEL", queue.live.keys.driver("a"))
    if joins_again:
        await queue.join("a")
    await queue.restore_lost(since, "The feed was down")
    assert await left(queue) == 200


async def test_leaving_during_a_break_pays_for_it(store):
    queue = await store.queue("a", **RULES)
    await queue.start_break("a"), await queue.wait(100), await queue.leave("a"), await queue.wait(100)
    assert (await queue.restore("a", "why"))["break_seconds_left"] == 500


@pytest.mark.parametrize(("allowance", "lasts"), [(900.0, 900), (60.0, 600), (0.0, 600)])
async def test_new_rules_can_only_lengthen_a_break_that_is_under_way(store, allowance, lasts):
    queue = await store.queue("a", **RULES)
    await queue.start_break("a"), await queue.wait(100)
    await queue.configure(**RULES | {"break_seconds": allowance})
    assert await left(queue) == lasts - 100
    await queue.wait(lasts - 101)
    assert await state(queue) == ON_BREAK
    await queue.wait(1)
    assert await state(queue) == WAITING


async def test_a_break_ends_under_the_rules_of_presence_of_that_moment(store):
    strict, loose = await store.queue("a", **RULES, **IN_A_LOT), await store.queue("b", **RULES)
    await strict.start_break("a"), await strict.heartbeat("a", present=False), await loose.start_break("b")
    await strict.configure(**RULES), await loose.configure(**RULES, **IN_A_LOT)
    await strict.wait(600), await loose.wait(0)
    assert [await state(strict), await state(loose, "b")] == [WAITING, WAITING]
    await loose.wait(30)
    assert await state(loose, "b") == ("away", "silent")


async def test_many_breaks_that_run_out_together_cost_nobody_who_is_there_a_place(store):
    drivers = [f"d{number}" for number in range(110)]
    queue = await store.queue(drivers, **RULES | {"grace_seconds": 0.0})
    await queue.live.maintenance.limit_work(100_000)
    for driver_id in drivers:
        await queue.start_break(driver_id)
    await queue.wait(601)
    assert ((await queue.snapshot()).away, await queue.line()) == (0, drivers)


async def test_a_break_teaches_the_plan_nothing(store):
    figures = {"destinations": [{"name": "loop", "trips_per_minute": 6.0, "earnings": 30.0}]}
    queue = await store.queue("a", break_seconds=60.0, drivers_per_minute=9.0, **figures)
    await queue.offered()

    async def counted():
        return [
            await store.client.command("HGETALL", queue.live.keys.queue + key) for key in (":seen", ":tally")
        ]

    before = await counted()
    await rest(queue, 5)
    assert await counted() == before
