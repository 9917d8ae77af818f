"""Plays a day with the client that openapi-python-client generated, and prints what should be left of it.

Takes a URL, a queue, and a JSON object of tokens by their holders' names.
"""

import json
import random
import sys
import time
from datetime import UTC, datetime, timedelta

from airport import INSIDE, OUTSIDE, Airport, products_of, standing_of
from fifo_client import models
from fifo_client.api.drivers import (
    end_break,
    get_quote,
    heartbeat,
    import_drivers,
    join,
    leave,
    rejoin,
    restore_places,
    start_break,
)
from fifo_client.api.offers import accept
from fifo_client.api.queues import get_stats, list_drivers, list_events, patch_queue, pause, put_queue, resume
from fifo_client.api.trips import cancel, complete, get_trip, list_trips, release, start

TOWN = {"name": "town", "trips_per_minute": 2.0, "earnings": 40.0, "duration_minutes": 30.0}
BINS = [[1, 2], [3, 5], [6, 40]]
RULES = {
    "destinations": [TOWN],
    "bins": BINS,
    "products": {"xl": {"destinations": [TOWN], "bins": BINS}},
    "overlap": True,
    "lot": "POLYGON ((10 10, 11 10, 11 11, 10 11, 10 10))",
    "complete_trips": True,
    "break_seconds": 900,
    # No timer runs out but those of the outage, and no plan comes between a quote and its join.
    "offer_seconds": 600,
    "away_after_seconds": 600,
    "replan_seconds": 600,
    # Short enough for checkpoints, which the backend must not see and the audit must agree with.
    "log_length": 600,
}
OUTAGE_SECONDS = 2


def cut_over(airport, drivers):
    airport.call("operator", put_queue, body=models.QueueConfig.from_dict(RULES))
    airport.call("operator", pause, body=models.Pause(reason="Moving in", close=True))
    *waiting, early = drivers
    quote = airport.call(early, get_quote)
    assert (quote.closed, quote.pause.reason, quote.estimated_wait_seconds) == (True, "Moving in", None)
    assert airport.refusal(early, join, early, body=models.Join(**INSIDE)) == "queue_closed"
    assert airport.request("first").offers == []

    start_of_day = datetime.now(UTC) - timedelta(hours=1)
    arrivals = [
        models.Arrival(
            driver_id=driver_id,
            joined_at=start_of_day + timedelta(minutes=index),
            products=products_of(driver_id),
            **INSIDE,
        )
        for index, driver_id in enumerate(waiting)
    ]
    arrivals.append(models.Arrival(driver_id="elsewhere", joined_at=start_of_day, **OUTSIDE))
    shuffled = random.Random(0).sample(arrivals, len(arrivals))
    # The backend loses the first reply, and sends all again.
    for is_first in (True, False):
        replies = airport.call("platform", import_drivers, body=models.Import(shuffled)).items
        for arrival, reply in zip(shuffled, replies, strict=True):
            if arrival.driver_id == "elsewhere":
                assert reply.code == "outside_lot"
            else:
                assert reply.imported == is_first
                assert abs(reply.joined_at - arrival.joined_at) < timedelta(milliseconds=2)
    airport.order = waiting
    airport.check()

    airport.call("operator", resume)
    airport.join(early)
    drive(airport, "first", airport.match(open_offers(airport, "first")))


def open_offers(airport, trip_id):
    return airport.call("platform", get_trip, trip_id).offers


def board(airport, trip_id, driver_id):
    airport.call(driver_id, start, trip_id)
    airport.trips[trip_id][0] = "started"


def drop_off(airport, trip_id, driver_id):
    airport.call(driver_id, complete, trip_id)
    airport.trips[trip_id][0] = "completed"
    assert airport.refusal("platform", cancel, trip_id) == "trip_ended"
    airport.join(driver_id)


def drive(airport, trip_id, driver_id):
    assert airport.refusal(driver_id, complete, trip_id) == "trip_not_started"
    board(airport, trip_id, driver_id)
    drop_off(airport, trip_id, driver_id)


def call_off(airport, trip_id, who):
    trip = airport.call(who, cancel, trip_id, body=models.Cancellation(reason="Flight diverted"))
    assert trip.cancel_reason == "Flight diverted"
    airport.trips[trip_id] = ["cancelled", None]


def morning_trips(airport):
    for number, product in enumerate(["standard", "xl"] * 3):
        trip = airport.request(f"morning-{number}", "rider", product=product, pickup_zone="Terminal 2")
        offers = open_offers(airport, trip.trip_id)
        assert trip.offers == []
        assert [(offer.bin_, offer.pickup_zone) for offer in offers] == [(n, "Terminal 2") for n in (1, 2, 3)]
        drive(airport, trip.trip_id, airport.match(offers))
    final = airport.call("platform", complete, "morning-0", body=models.Completion(earnings=47.5))
    assert final.earnings == 47.5

    first, _, last = airport.request("taken-ahead").offers
    for offer in (last, first):
        airport.call(offer.driver_id, accept, offer.offer_id)
    lost = airport.driver(last.driver_id).last_offer
    assert (lost.outcome, lost.accepted) == ("taken_ahead", True)
    drive(airport, "taken-ahead", airport.note_match(first))


def cancels(airport):
    offer = airport.request("unanswered").offer
    call_off(airport, "unanswered", "operator")
    assert airport.driver(offer.driver_id).last_offer.outcome == "cancelled"

    airport.request("no-show", "rider")
    driver_id = airport.match(open_offers(airport, "no-show"))
    call_off(airport, "no-show", "rider")
    airport.gone.remove(driver_id)
    airport.check(away=[driver_id])
    assert airport.feed([driver_id])[0].last_change.kind == "trip_cancelled_place_back"

    # Neither a cancel after the start nor a release gives a place back.
    driver_id = airport.match(airport.request("cut-short").offers)
    board(airport, "cut-short", driver_id)
    call_off(airport, "cut-short", "platform")
    airport.join(driver_id)
    driver_id = airport.match(airport.request("released").offers[:1])
    airport.call(driver_id, release, "released")
    drive(airport, "released", airport.match(open_offers(airport, "released")))
    airport.join(driver_id)

    leaver, mover = airport.line[2:4]
    airport.call(leaver, leave, leaver)
    airport.gone.add(leaver)
    airport.call(mover, rejoin, mover)
    airport.order.remove(mover)
    airport.order.append(mover)


def breaks(airport):
    resting = [airport.line[1], airport.line[8]]
    for driver_id in resting:
        assert airport.call(driver_id, start_break, driver_id).reason == "break"
        airport.call(driver_id, heartbeat, driver_id, body=models.PhoneReport(**OUTSIDE))
    for number in range(3):
        offers = airport.request(f"lunch-{number}").offers
        assert not {offer.driver_id for offer in offers} & set(resting)
        drive(airport, f"lunch-{number}", airport.match(offers[:2]))
    airport.check(away=resting)
    airport.feed(resting)
    for driver_id in resting:
        assert 0 < airport.call(driver_id, end_break, driver_id).break_seconds_left < RULES["break_seconds"]


def backend_away(airport):
    riding = airport.match(airport.request("long-ride").offers)
    board(airport, "long-ride", riding)
    offers = {trip_id: airport.request(trip_id).offers for trip_id in ("matched-unseen", "cancelled-unseen")}
    known = {trip.trip_id: standing_of(trip) for trip in airport.items(list_trips)}
    *_, last_seen = airport.items(list_events)

    call_off(airport, "cancelled-unseen", "operator")
    airport.match(offers["matched-unseen"])
    drop_off(airport, "long-ride", riding)
    airport.request("requested-unseen", "rider", product="xl")

    changed = {trip.trip_id: standing_of(trip) for trip in airport.items(list_trips, since=last_seen.at)}
    assert changed.keys() == {"long-ride", "requested-unseen", *offers}
    assert known | changed == airport.trips
    missed = list(airport.items(list_events, cursor=last_seen.id))
    assert [event.trip_id for event in missed if event.type_ == "trip_completed"] == ["long-ride"]
    assert not any("draws" in event.to_dict() for event in missed)
    drive(airport, "requested-unseen", airport.match(open_offers(airport, "requested-unseen")))


def set_timers(airport, seconds):
    timers = models.QueuePatch(away_after_seconds=seconds, grace_seconds=seconds)
    airport.call("operator", patch_queue, body=timers)


def listed(airport):
    return [driver.driver_id for driver in airport.items(list_drivers)]


def feed_outage(airport):
    """The feed fails for a third of the drivers, and then for all."""
    began, unheard = datetime.now(UTC), airport.line[::3]
    set_timers(airport, OUTAGE_SECONDS)
    give_up_at = time.monotonic() + 60
    while set(listed(airport)) & set(unheard):
        assert time.monotonic() < give_up_at
        airport.feed([driver_id for driver_id in airport.line if driver_id not in unheard])
        time.sleep(0.1)
    airport.call("operator", pause, body=models.Pause(reason="The feed is down", freeze=True))
    # On a slow machine, the feed is too late for others as well.
    kept = listed(airport)
    lost = [driver_id for driver_id in airport.line if driver_id not in kept]
    airport.gone.update(lost)
    assert airport.request("after-the-outage").offers == []
    # One who has lost their place joins at the tail, and gets the old one back all the same.
    impatient = unheard[1]
    airport.call(impatient, join, impatient, body=models.Join(products=products_of(impatient), **INSIDE))
    time.sleep(2 * OUTAGE_SECONDS + 0.5)
    assert listed(airport) == [*airport.line, impatient]
    assert airport.driver(impatient).pause.freeze

    order = models.Restore(since=began, reason="The feed was down")
    assert airport.refusal("platform", restore_places, body=order) == "forbidden"
    for dry_run in (True, False):
        restored = airport.call("operator", restore_places, body=order, dry_run=dry_run).restored
        assert [place.driver_id for place in restored] == lost
    assert airport.call("operator", restore_places, body=order).restored == []
    airport.gone.difference_update(lost)
    airport.feed([*kept, impatient])
    airport.check(away=set(lost) - {impatient})

    set_timers(airport, RULES["away_after_seconds"])
    airport.feed(airport.line)
    airport.call("operator", resume)
    drive(airport, "after-the-outage", airport.match(open_offers(airport, "after-the-outage")))


def main(url, queue, tokens):
    airport = Airport(url, queue, json.loads(tokens))
    cut_over(airport, [name for name in airport.clients if name.startswith(("car", "van"))])
    for part in (morning_trips, cancels, breaks, backend_away, feed_outage):
        airport.check()
        part(airport)
    airport.check()
    assert airport.call("viewer", get_stats).length == len(airport.line)
    assert airport.refusal("viewer", pause) == "forbidden"
    print(json.dumps({"line": airport.line, "trips": airport.trips}))


main(*sys.argv[1:])
