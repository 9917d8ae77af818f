"""Whom the audit names as favoured, and whom it must not."""

import pytest

from rfifo.audit.auditor import audit
from tests.support.history import steering
from tests.support.history.steering import FAVOURITE, PLATFORM

TWELVE = [f"d{number}" for number in range(12)]
ONE_BIN = {"bins": [[1, 12]]}


async def named(queue):
    return [each.driver_id for each in audit(await queue.log()).favoured]


async def taken(queue, **request):
    offer = await queue.offered(**request)
    await queue.accept(offer["offer_id"])
    await queue.join(offer["driver_id"])


@pytest.mark.parametrize(
    ("way", "evidence"),
    [
        (steering.by_cancels, "cancelled"),
        (steering.by_cancels_after_a_match, "cancelled"),
        (steering.by_copies, "cancelled"),
        (steering.by_exclusions, "excluded"),
        (steering.by_declines, "declined_for"),
    ],
)
async def test_each_way_of_steering_names_the_favourite(store, way, evidence):
    (found,) = audit(await steering.five_trips_in_a_bin_of_twelve(store, way)).favoured
    assert (found.driver_id, found.offers, found.expected) == (FAVOURITE, 5, pytest.approx(5 / 12, abs=0.05))
    assert [way for way in ("cancelled", "excluded", "declined_for") if getattr(found, way)] == [evidence]


@pytest.mark.parametrize("rules", [{"mechanism": "strict_fifo"}, {"bins": [[1, 1], [2, 4]]}])
async def test_exclusions_show_where_nobody_is_drawn(store, rules):
    queue = await store.queue(TWELVE, **rules)
    for _ in range(5):
        await steering.steer(queue, steering.by_exclusions, "d11")
        await queue.join("d11")
    assert await named(queue) == ["d11"]


async def test_two_favourites_who_take_turns_are_both_named(store):
    queue = await store.queue(TWELVE, **ONE_BIN)
    for favourite in ("d3", "d8") * 10:
        await steering.steer(queue, steering.by_exclusions, favourite)
        await queue.join(favourite)
    assert sorted(await named(queue)) == ["d3", "d8"]


async def test_drivers_own_declines_favour_nobody(store):
    events = await steering.five_trips_in_a_bin_of_twelve(store, steering.by_declines)
    for event in events:
        event.pop("by", None)
    assert audit(events).favoured == []


async def test_cancels_that_are_blind_to_the_driver_favour_nobody(store):
    queue = await store.queue(TWELVE, **ONE_BIN)
    for _ in range(30):
        for _ in range(4):
            await queue.cancel((await queue.offered())["trip_id"], by=PLATFORM)
        await taken(queue)
    assert await named(queue) == []


async def test_standing_behind_drivers_whom_every_trip_excludes_favours_nobody(store):
    queue = await store.queue(TWELVE, mechanism="strict_fifo")
    for _ in range(25):
        await taken(queue, exclude_drivers=TWELVE[:5])
    for _ in range(10):
        offer = await queue.offered(exclude_drivers=TWELVE[:5])
        await queue.accept((await queue.passed_on(offer))["offer_id"])
        for driver_id in TWELVE:
            await queue.join(driver_id)
    assert await named(queue) == []


async def test_a_driver_who_takes_the_poor_trips_that_others_refuse_is_not_favoured(store):
    queue = await store.queue(TWELVE, **ONE_BIN)
    for _ in range(15):
        await taken(queue, earnings=60.0)
    for _ in range(6):
        await steering.steer(queue, steering.by_declines, FAVOURITE, earnings=10.0)
        await queue.join(FAVOURITE)
    assert await named(queue) == []


async def test_drivers_whom_every_trip_excludes_are_no_evidence(store):
    queue = await store.queue(TWELVE, **ONE_BIN)
    for _ in range(25):
        await taken(queue, exclude_drivers=TWELVE[:3])
    for _ in range(6):
        await steering.steer(queue, steering.by_exclusions, FAVOURITE)
        await queue.join(FAVOURITE)
    (found,) = audit(await queue.log()).favoured
    assert (found.offers, found.excluded) == (6, 6 * 8)


@pytest.mark.parametrize(
    "absurd", [{"net_earnings": float("inf")}, {"eligible": 10**400}, {"eligible": "all"}]
)
async def test_absurd_figures_are_violations_and_no_crash(store, absurd):
    events = await steering.five_trips_in_a_bin_of_twelve(store, steering.by_exclusions)
    assert audit([event | absurd for event in events]).violations
