"""The table `trips`, and its use as a trace."""

import pytest

from rfifo.trace import ReadOptions, read_trace
from tests.support.history.archives import archived, history_at, write_minutes
from tests.support.history.exports import FIFO, busy_hour, matched, now_of, picked


async def test_each_request_is_one_row_with_how_it_ended(store, archive, export):
    queue = await store.queue("abcd", **FIFO, patience=3, products={"xl": {}}, max_wait_seconds=60.0)
    await matched(queue, "again", 42.5, duration_minutes=30.0, rider_id="r")
    await queue.wait(5)
    await queue.release("again")
    await queue.accept((await queue.passed_on((await queue.trip("again"))["offer"]))["offer_id"])
    await queue.start("again")
    await matched(queue, "dropped")
    await queue.cancel("dropped")
    await queue.request("far", trip_id="large", earnings=80.0, product="xl")
    await queue.offered(trip_id="ignored")
    await queue.wait(120)
    await queue.request("far", trip_id="open", earnings=80.0, product="xl")
    await archived(queue, archive)

    done = export(queue.name, "trips")
    assert done.said == ""
    assert picked(
        done.rows, "trip_id", "outcome", "driver_id", "offers", "declined", "releases", "product"
    ) == [
        ("again", "matched", "c", 3, 1, 1, "standard"),
        ("dropped", "cancelled", "b", 1, 0, 0, "standard"),
        ("large", "unfulfilled", None, 0, 0, 0, "xl"),
        ("ignored", "unfulfilled", None, 2, 0, 0, "standard"),
        ("open", "searching", None, 0, 0, 0, "xl"),
    ]
    again, _, large, ignored, _ = done.rows
    assert picked([again], "rider_id", "earnings", "duration_minutes", "net_earnings", "match_seconds") == [
        ("r", 42.5, 30, 32.5, 5)
    ]
    assert picked([again], "requested_at", "matched_at", "started_at") == [
        ("2027-01-15T08:00:00Z", "2027-01-15T08:00:05Z", "2027-01-15T08:00:05Z")
    ]
    assert (large["reason"], large["closed_at"]) == (
        (await queue.trip("large"))["reason"],
        "2027-01-15T08:01:05Z",
    )
    assert ignored["expired"] == 2


async def test_overlapping_offers_all_count_and_only_the_last_winner_is_the_driver(store, archive, export):
    queue = await busy_hour(store)
    await archived(queue, archive)
    made = await queue.log("offer_made", trip_id="shared")
    shared = export(queue.name, "trips").rows[0]
    winner = (await queue.log("offer_accepted"))[-1]["driver_id"]
    assert picked([shared], "offers", "releases", "driver_id") == [(len(made), 2, winner)]


async def test_a_trip_belongs_to_the_period_of_its_request_and_is_followed_past_it(store, archive, export):
    queue = await store.queue("ab", **FIFO)
    store.now += 16 * 3_600_000 - 5000
    offer = await queue.offered(trip_id="late")
    store.now += 5000
    await queue.accept(offer["offer_id"])
    await matched(queue, "early")
    store.now += 600_000
    await queue.cancel("late")
    await archived(queue, archive)

    before, after = (
        export(queue.name, "trips", *flags).rows
        for flags in [("--until", "2027-01-15"), ("--since", "2027-01-16")]
    )
    assert picked(before, "trip_id", "outcome", "partial") == [("late", "cancelled", False)]
    assert before + after == export(queue.name, "trips").rows


async def test_an_id_that_is_used_again_is_another_trip(store, archive, export):
    queue = await store.queue("ab", **FIFO)
    await matched(queue, "t", 10.0)
    await store.client.command("DEL", queue.live.keys.trip("t"))
    store.now += 3_600_000
    await queue.offered(20.0, trip_id="t")
    await queue.cancel("t")
    await archived(queue, archive)
    assert picked(export(queue.name, "trips").rows, "earnings", "outcome", "driver_id") == [
        (10, "matched", "a"),
        (20, "cancelled", None),
    ]
    assert picked(export(queue.name, "trips", "--driver", "a").rows, "earnings") == [(10,)]
    assert {event.get("earnings", 10) for event in export(queue.name, "events", "--driver", "a").rows} == {10}
    assert export(queue.name, "stays").rows[0]["outcome"] == "matched"


async def test_a_trip_whose_request_is_no_longer_kept_has_what_its_offers_show(store, archive, export):
    queue = await store.queue("ab", **FIFO)
    offer = await queue.offered(55.0, trip_id="t")
    store.now += 4000
    await queue.accept((await queue.passed_on(offer))["offer_id"])
    log = await queue.log()
    write_minutes(history_at(archive), log[-3:])
    done = export("ord", "trips")
    assert picked(done.rows, "requested_at", "earnings", "outcome", "partial") == [
        ("2027-01-15T08:00:00Z", 55, "matched", True)
    ]
    assert f"before number {log[-3]['seq']}" in done.said
    assert "1 of the rows" in done.said


async def test_demand_is_counted_as_the_live_plan_counts_it(store, archive, export):
    queue = await store.queue(half_life_minutes=10.0, max_wait_seconds=30.0)

    async def ask(trip_id, rider_id, cancel_after=None):
        await queue.request("loop", trip_id=trip_id, rider_id=rider_id, earnings=30.0)
        await queue.wait(cancel_after or 40)
        if cancel_after:
            await queue.cancel(trip_id)

    await ask("slip", "ann", cancel_after=2)
    await ask("meant", "ann")
    middle = now_of(store)
    await ask("repeat", "ann")
    await ask("gave-up", "bob", cancel_after=20)
    await ask("nameless-slip", None, cancel_after=14)
    await ask("nameless", None)
    counted = sum(map(int, (await store.client.command("HGETALL", f"{queue.live.keys.queue}:seen"))[1::2]))
    await queue.wait(600)
    await ask("later", "ann")
    await archived(queue, archive)

    rows = export(queue.name, "trips").rows
    assert [row["trip_id"] for row in rows if not row["no_demand"]] == [
        "meant",
        "gave-up",
        "nameless",
        "later",
    ]
    assert sum(not row["no_demand"] for row in rows[:-1]) == counted
    assert export(queue.name, "trips", "--since", middle).rows == rows[2:]


async def test_each_further_trip_that_a_rider_is_served_is_demand(store, archive, export):
    queue = await store.queue("ab", **FIFO, patience=1)
    await queue.passed_on(await queue.offered(rider_id="hotel"))
    await matched(queue, "the retry", rider_id="hotel")
    await matched(queue, "another guest", rider_id="hotel")
    await archived(queue, archive)
    assert picked(export(queue.name, "trips").rows, "no_demand") == [(False,), (True,), (False,)]


@pytest.mark.parametrize("suffix", ["jsonl", "csv", "parquet"])
async def test_it_is_a_trace_with_no_flag(store, archive, export, suffix):
    queue = await store.queue("a", **FIFO, products={"XL": {}}, max_wait_seconds=30.0)
    await matched(queue, "007", 42.5, duration_minutes=31.5)
    await queue.wait(100.25)
    await queue.start("007")
    await queue.request("slip", trip_id="slip", earnings=99.0, duration_minutes=5.0)
    await queue.cancel("slip")
    await queue.request('=far, "north"', earnings=86.25, duration_minutes=70.0, product="XL")
    await queue.wait(10)
    await queue.request("007", trip_id="left", earnings=5.0, duration_minutes=40.0, product="XL")
    await queue.wait(20)
    await queue.cancel("left")
    await archived(queue, archive)

    trace = read_trace(export(queue.name, "trips", suffix=suffix).file)
    assert trace.trips == [
        (0, "loop", 42.5, 31.5),
        (100.25, '=far, "north"', 86.25, 70, "XL"),
        (110.25, "007", 5, 40, "XL"),
    ]
    assert (trace.summary.skipped, trace.summary.warnings) == ({"cancelled": 1}, [])
    later = read_trace(export(queue.name, "trips", "--since", "2027-01-15T08:01", suffix=suffix).file)
    assert [trip.product for trip in later.trips] == ["XL", "XL"]


@pytest.mark.parametrize("suffix", ["jsonl", "csv"])
async def test_completed_trips_are_a_trace_of_what_was_offered(store, archive, export, suffix):
    queue = await store.queue("abc", **FIFO, complete_trips=True)
    for trip_id, zone, minutes in [("paid", "T1", 30.0), ("late", "T2", 20.0), ("off", "T2", 0.0)]:
        await matched(queue, trip_id, 40.0, duration_minutes=minutes, pickup_zone=zone)
        await queue.start(trip_id)
    await queue.wait(3000)
    await queue.complete("paid", earnings=55.0), await queue.complete("late"), await queue.complete("off")
    await archived(queue, archive)

    file = export(queue.name, "trips", suffix=suffix).file
    trace = read_trace(file, ReadOptions(pickup="T1"))
    assert (trace.trips, trace.summary.warnings) == ([(0, "loop", 40, 30)], [])
    # One with no duration gets the usual one, and not the time from its request to its end.
    assert sorted(trip[2:4] for trip in read_trace(file).trips) == [(40, 20), (40, 25), (40, 30)]


async def test_a_ride_is_followed_for_longer_than_the_retention(store, archive, export):
    queue = await store.queue("abc", **FIFO, complete_trips=True, retention_seconds=600.0)
    for trip_id in ("paid", "late", "broken"):
        await matched(queue, trip_id, pickup_zone="T1")
        await queue.start(trip_id)
    await queue.leave("c")
    for driver_id in "def":
        await archived(queue, archive)
        await queue.wait(3600)
        await queue.join(driver_id)
    await queue.complete("paid", earnings=55.0), await queue.complete("late")
    await queue.cancel("broken", reason="Ann's flat tyre")
    await queue.wait(60)
    await queue.complete("late", earnings=0.0)
    await archived(queue, archive)

    period = ("--until", "2027-01-15T08:30")
    rows = export(queue.name, "trips", *period).rows
    assert picked(rows, "pickup_zone", "earnings", "completed_at", "final_earnings", "cancel_reason") == [
        ("T1", 30, "2027-01-15T11:00:00Z", 55, None),
        ("T1", 30, "2027-01-15T11:00:00Z", 0, None),
        ("T1", 30, None, None, "Ann's flat tyre"),
    ]
    assert export(queue.name, "stays", *period).rows[2]["outcome"] == "trip_cancelled"
    own = export(queue.name, "trips", "--driver", "c").rows
    assert picked(own, "pickup_zone", "cancel_reason") == [("T1", "withheld")]
