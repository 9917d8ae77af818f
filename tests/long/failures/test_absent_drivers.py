"""An empty line, drivers who come and go, and phones that fall silent."""

from tests.support.waiting import until

LOT = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]]}
INSIDE, OUTSIDE = {"latitude": 0.5, "longitude": 0.5}, {"latitude": 2.0, "longitude": 0.5}


def test_a_trip_on_an_empty_line_can_be_cancelled(service):
    queue = service.new_queue()
    queue.request(trip_id="trip")
    assert queue.post("/trips/trip/cancel").json()["status"] == "cancelled"
    assert queue.join("ana")["offer"] is None


def test_a_trip_on_an_empty_line_goes_to_the_next_who_joins(service):
    queue = service.new_queue()
    assert queue.request(trip_id="trip")["offer"] is None
    offer = queue.join("ana")["offer"]
    assert (offer["trip_id"], offer["attempt"]) == ("trip", 1)


def test_a_trip_on_an_empty_line_ends_in_time(service):
    queue = service.new_queue(max_wait_seconds=0.2)
    queue.request(trip_id="trip")
    until(lambda: queue.trip("trip")["status"] == "unfulfilled", 5)
    assert queue.trip("trip")["reason"] == "no_driver"


def test_a_declined_trip_does_not_come_back_after_leaving_and_joining(service):
    queue = service.new_queue()
    queue.join("ana")
    queue.answer(queue.request(trip_id="trip")["offer"], "decline")
    assert queue.post("/drivers/ana/leave").json()["status"] == "left"

    assert queue.join("ana")["offer"] is None
    assert queue.join("ben")["offer"]["trip_id"] == "trip"


async def test_silent_phones_in_the_first_bins_stop_getting_offers_then_lose_their_place(store):
    dead, unwatched = ["dead-1", "dead-2"], ["unwatched-1", "unwatched-2"]
    line = [dead[0], unwatched[0], dead[1], unwatched[1], "awake"]
    queue = await store.queue(line, bins=[[1, 2], [3, 4]], away_after_seconds=60, grace_seconds=300)

    async def pass_minutes(minutes):
        """A trip comes every minute, and only the driver at the tail answers. Returns who had offers."""
        before = len(await queue.log("offer_made"))
        for step in range(minutes * 6):
            if step % 6 == 0:
                await queue.offered()
            for driver_id in unwatched:
                await queue.heartbeat(driver_id)
            if offer := (await queue.heartbeat("awake"))["offer"]:
                await queue.cancel(offer["trip_id"])
            await queue.wait(10)
        return {event["driver_id"] for event in (await queue.log("offer_made"))[before:]}

    assert await pass_minutes(4) == set(line)
    assert [(await queue.standing(each))[2] for each in dead] == ["silent"] * 2
    assert [(await queue.standing(each))[2] for each in unwatched] == ["missed_offers"] * 2
    assert await queue.line() == line

    assert await pass_minutes(6) == {"awake"}
    assert await queue.line() == ["awake"]
    assert [event["reason"] for event in await queue.log("driver_left")] == ["grace_expired"] * 4
    assert await queue.violations() == []


def test_one_fix_outside_the_lot_keeps_the_place(service):
    queue = service.new_queue(lot=LOT, mechanism="strict_fifo")
    queue.join("ana", "ben", **INSIDE)
    strayed = queue.post("/drivers/ana/heartbeat", **OUTSIDE).json()
    assert (strayed["status"], strayed["position"]) == ("away", 1)

    assert queue.post("/drivers/ana/heartbeat", **INSIDE).json()["status"] == "waiting"
    assert queue.request()["offer"]["driver_id"] == "ana"


async def test_a_minute_with_no_signal_keeps_the_place(store):
    queue = await store.queue(["ana", "ben"], away_after_seconds=20)
    await queue.wait(60)
    assert await queue.standing("ana") == ("away", 1, "silent")

    await queue.heartbeat("ben")
    await queue.heartbeat("ana")
    assert await queue.standing("ana") == ("waiting", 1, None)
