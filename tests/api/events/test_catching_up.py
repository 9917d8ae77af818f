"""What a platform's backend may read, and how it catches up."""

import re
import time
from datetime import UTC, datetime

import pytest

from rfifo.archive.period import ALL_TIME
from rfifo.audit.remote import RemoteLog
from rfifo.errors import UserError
from rfifo.export.sources.service import served_batches
from tests.support.service import bearer, refusal, token
from tests.support.waiting import until

PLATFORM = bearer("platform", "backend")


def read_all(queue, path, **query):
    return list(queue.items(path, headers=PLATFORM, limit=2, **query))


def by_id(items, kind):
    return {item[f"{kind}_id"]: item for item in items}


def match(queue, trip_id):
    queue.answer(queue.request(trip_id=trip_id)["offer"], "accept")


def test_a_backend_catches_up_by_the_manuals_steps(guarded):
    queue = guarded.new_queue(mechanism="strict_fifo", complete_trips=True, offer_seconds=600)
    queue.join(*"abcdefg")
    for trip_id in ("untouched", "completed", "cancelled", "released"):
        match(queue, trip_id)
    queue.post("/trips/completed/start")
    offer = queue.request(trip_id="matched")["offer"]
    time.sleep(0.002)
    queue.join("h")
    trips, last = by_id(read_all(queue, "/trips"), "trip"), read_all(queue, "/events")[-1]

    # The backend is away.
    queue.answer(offer, "accept")
    queue.post("/trips/completed/complete")
    queue.post("/trips/cancelled/cancel")
    queue.post("/trips/released/release")
    match(queue, "new")
    queue.post("/drivers/h/leave")

    changed = by_id(read_all(queue, "/trips", since=last["at"]), "trip")
    assert changed.keys() == {"completed", "cancelled", "released", "matched", "new"}
    for trip_id, trip in (trips | changed).items():
        now = queue.trip(trip_id)
        assert [trip[key] for key in ("status", "driver_id", "completed_at")] == [
            now[key] for key in ("status", "driver_id", "completed_at")
        ]
    line = read_all(queue, "/drivers")
    assert [(driver["driver_id"], driver["status"]) for driver in line] == [
        ("c", "offered"),
        ("g", "waiting"),
    ]
    missed = read_all(queue, "/events", cursor=last["id"])
    assert [event["id"] for event in missed] == [event["id"] for event in queue.events(cursor=last["id"])]


def test_by_no_route_or_filter_does_a_platform_learn_the_draws(guarded):
    queue = guarded.new_queue(log_length=40, offer_seconds=600)
    queue.join(*"abc")
    queue.answer(queue.request(trip_id="t", rider_id="r")["offer"], "accept")
    queue.post("/trips/t/release")
    queue.join(*"defghij")
    until(lambda: any(event["trips"] for event in queue.events("checkpoint")))
    whole = queue.events()
    draws = queue.events("trip_requested")[0]["draws"]

    filters = [{}, {"trip_id": "t"}, {"rider_id": "r"}, {"type": "trip_released"}, {"newest_first": True}]
    pages = [queue.get("/events", PLATFORM, **wanted) for wanted in filters]
    for page in (*pages, queue.get("/trips", PLATFORM), queue.get("/drivers", PLATFORM)):
        assert page.json()["items"]
        assert not re.search(f'"draws"|"config"|"checkpoint|{draws[-8:]}', page.text)
    assert read_all(queue, "/events") == [
        {name: value for name, value in event.items() if name not in ("draws", "config")}
        for event in whole
        if event["type"] != "checkpoint"
    ]
    for types in ("checkpoint", "trip_requested,checkpoint_part"):
        assert refusal(queue.get("/events", PLATFORM, type=types)) == (403, "forbidden")


def test_an_audit_or_export_with_a_platforms_token_says_which_it_needs(guarded):
    log = RemoteLog(guarded.url, guarded.new_queue().name, token("platform", "backend"))
    with pytest.raises(UserError, match="Give a viewer's or an operator's token"):
        log.audit(print)
    with pytest.raises(UserError, match="Give a viewer's or an operator's token"):
        next(served_batches(log, ALL_TIME, print, print))


@pytest.mark.parametrize("wanted", [{}, {"newest_first": True}, {"rider_id": "r"}])
def test_until_and_since_share_the_log_between_them(guarded, wanted):
    queue = guarded.new_queue(max_wait_seconds=600)
    for trip_id in "abc":
        time.sleep(0.002)
        queue.request(trip_id=trip_id, rider_id="r")
    split = queue.events(trip_id="b")[0]["at"]
    before, after = (read_all(queue, "/events", **wanted, **{end: split}) for end in ("until", "since"))

    assert {event.get("trip_id") for event in before} - {None} == {"a"}
    assert (after + before if wanted.get("newest_first") else before + after) == read_all(
        queue, "/events", **wanted
    )
    assert read_all(queue, "/events", since=split, until=split) == []


@pytest.mark.parametrize(
    ("path", "query"),
    [
        ("/trips", {"status": "completed"}),
        ("/trips", {"since": "1700000000"}),
        ("/trips", {"cursor": "1-2-3-4-6"}),
        ("/trips", {"cursor": "1772381700000-0"}),
        ("/trips", {"stauts": "matched"}),
        ("/events", {"until": "soon"}),
        ("/events", {"until": "2030-01-01T00:00:00Z", "since": "2030-01-02T00:00:00Z"}),
    ],
)
def test_a_bad_filter_is_named(guarded, path, query):
    reply = guarded.queue("ord").get(path, PLATFORM, **query)
    assert refusal(reply) == (422, "invalid_request")
    assert next(iter(query)) in reply.json()["detail"]


@pytest.mark.parametrize(("year", "found"), [(1, 1), (9999, 0)])
def test_any_time_and_any_well_formed_cursor_will_do(guarded, year, found):
    queue = guarded.new_queue()
    queue.post(f"/trips/{queue.request()['trip_id']}/cancel")
    assert len(read_all(queue, "/trips", since=datetime(year, 6, 1, tzinfo=UTC).isoformat())) == found
    assert len(read_all(queue, "/trips", cursor="0-1-999999999999999-7-ff")) == 1
