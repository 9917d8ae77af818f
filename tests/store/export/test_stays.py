"""The table `stays`."""

import pytest

from tests.support.history.archives import archived, history_at, write_minutes
from tests.support.history.exports import FIFO, matched, now_of, picked

MINUTE = 60_000


async def test_each_way_that_a_stay_ends_has_its_wait_and_payoff(store, archive, export):
    queue = await store.queue("abcdef", **FIFO, driver_cost_per_hour=30.0, restore_seconds=0.0)
    store.now += 20 * MINUTE
    await matched(queue, "driven", 50.0, duration_minutes=10.0)
    await matched(queue, "cancelled")
    await queue.cancel("cancelled")
    await matched(queue, "released")
    await queue.release("released")
    await queue.cancel("released")
    await queue.leave("d")
    await queue.remove("e", "why")
    await queue.leave("a")
    await archived(queue, archive)

    done = export(queue.name, "stays")
    assert done.said == ""
    assert picked(done.rows, "driver_id", "outcome", "wait_seconds", "trip_id", "net_earnings", "payoff") == [
        ("a", "matched", 1200, "driven", 45, 35),
        ("b", "trip_cancelled", 1200, "cancelled", None, -10),
        ("c", "released", 1200, "released", None, -10),
        ("d", "left", 1200, None, None, -10),
        ("e", "removed", 1200, None, None, -10),
        ("f", "waiting", None, None, None, None),
    ]


async def test_a_move_to_the_tail_and_a_place_given_back_go_on_with_the_stay(store, archive, export):
    queue = await store.queue("a", **FIFO, patience=1)
    await queue.passed_on(await queue.offered())
    await queue.join("a", floor=20.0)
    await queue.offered(5.0)
    await queue.rejoin("a")
    await matched(queue, "undone")
    store.now += 3 * MINUTE
    await queue.cancel("undone")
    await queue.remove("a", "a mistake")
    store.now += 3 * MINUTE
    await queue.restore("a", "sorry")
    await matched(queue, "driven")
    await archived(queue, archive)
    columns = (
        "offers",
        "declined",
        "declined_by_floor",
        "rejoins",
        "restores",
        "trip_id",
        "wait_seconds",
        "payoff",
    )
    assert picked(export(queue.name, "stays").rows, *columns) == [(4, 2, 1, 1, 2, "driven", 360, 28)]


async def test_no_wait_or_trip_counts_twice_for_a_driver_who_comes_back(store, archive, export):
    queue = await store.queue("a", **FIFO)
    store.now += 3 * MINUTE
    await matched(queue, "undone")
    await queue.join("a")
    store.now += 6 * MINUTE
    await queue.cancel("undone")
    await matched(queue, "short")
    await queue.restore("a", "a short trip")
    store.now += 9 * MINUTE
    await matched(queue, "long")
    await archived(queue, archive)
    assert picked(export(queue.name, "stays").rows, "outcome", "trip_id", "wait_seconds", "payoff") == [
        ("trip_cancelled", "undone", 180, -1),
        ("matched", "short", 360, 28),
        ("matched", "long", 540, 27),
    ]


async def test_the_wait_costs_what_was_in_force_for_the_trips_product(store, archive, export):
    queue = await store.queue("a", **FIFO, products={"xl": {"driver_cost_per_hour": 60.0}})
    await queue.join("large", products=["standard", "xl"])
    store.now += 45 * MINUTE
    await queue.configure(**FIFO, driver_cost_per_hour=40.0, products={"xl": {"driver_cost_per_hour": 60.0}})
    store.now += 15 * MINUTE
    await matched(queue, "t", 100.0)
    await matched(queue, "u", 100.0, product="xl")
    await archived(queue, archive)
    assert picked(export(queue.name, "stays").rows, "product", "cost_per_hour", "payoff") == [
        ("standard", pytest.approx(25), 75),
        ("xl", 60, 40),
    ]


async def test_a_log_without_the_cost_gives_no_payoff_and_says_so(store, archive, export):
    queue = await store.queue("a", **FIFO)
    await matched(queue, "t")
    log = await queue.log()
    del log[0]["rules"]["driver_costs_per_hour"]
    write_minutes(history_at(archive), log)
    done = export("ord", "stays")
    assert picked(done.rows, "net_earnings", "payoff") == [(30, None)]
    assert "lacks the drivers' cost" in done.said


async def test_a_stay_belongs_to_the_period_of_its_join(store, archive, export):
    queue = await store.queue("a", **FIFO, driver_cost_per_hour=6.0)
    await matched(queue, "undone")
    store.now += MINUTE
    edge = now_of(store)
    await queue.join("b")
    await queue.cancel("undone")
    store.now += 119 * MINUTE
    await matched(queue, "t")
    await archived(queue, archive)
    before, after = (export(queue.name, "stays", flag, edge).rows for flag in ("--until", "--since"))
    assert picked(before, "driver_id", "wait_seconds", "payoff") == [("a", 7200, 18)]
    assert picked(after, "driver_id", "outcome") == [("b", "waiting")]


async def test_drivers_who_joined_before_the_oldest_event_are_found_in_a_checkpoint(store, archive, export):
    queue = await store.queue("abc", **FIFO, log_length=200, driver_cost_per_hour=60.0)
    for _ in range(50):
        await queue.rejoin("c")
    await queue.wait(60)
    await matched(queue, "t")
    log = await queue.log()
    write_minutes(history_at(archive), log[10:])
    rows = sorted(export("ord", "stays").rows, key=lambda row: row["driver_id"])
    assert picked(rows, "driver_id", "joined_at", "outcome", "payoff", "partial") == [
        ("a", "2027-01-15T08:00:00Z", "matched", 29, True),
        ("b", None, "waiting", None, True),
        ("c", None, "waiting", None, True),
    ]


async def test_a_stay_counts_its_breaks(store, archive, export):
    queue = await store.queue("ab", **FIFO, break_seconds=100.0)
    await queue.start_break("a"), await queue.wait(30), await queue.end_break("a")
    await queue.start_break("a"), await queue.wait(500)
    await archived(queue, archive)

    rows = export(queue.name, "stays").rows
    assert picked(rows, "driver_id", "breaks", "break_seconds") == [("a", 2, 100), ("b", 0, 0)]
