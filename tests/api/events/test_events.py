"""The log's filters, and the stream of a whole queue."""

import json
from contextlib import contextmanager
from datetime import datetime
from itertools import combinations, islice

import pytest

from tests.support.servers.receiver import as_sent
from tests.support.service import bearer, refusal


@pytest.fixture(scope="module")
def queue(service):
    """Two riders, whose trips' events are interleaved."""
    queue = service.new_queue(offer_seconds=600)
    queue.join("a", "b", "c")
    first, other = queue.request(rider_id="ann", trip_id="t1"), queue.request(rider_id="anne", trip_id="t2")
    queue.answer(first["offer"], "decline")
    queue.answer(other["offer"], "accept")
    queue.request(rider_id="ann", trip_id="t3")
    queue.post("/trips/t1/cancel")
    return queue


@contextmanager
def following(queue, headers=None, **query):
    """Yields the fields of each block that is more than a comment."""

    def blocks(lines):
        fields = {}
        for line in lines:
            if line and not line.startswith(":"):
                fields.update([line.split(": ", 1)])
            elif fields:
                yield fields
                fields = {}

    with queue.http.stream("GET", f"{queue.path}/events/stream", headers=headers, params=query) as reply:
        assert reply.status_code == 200, reply.read()
        yield blocks(reply.iter_lines())


@pytest.mark.parametrize("newest_first", [False, True])
def test_filters_combine_on_every_page(queue, newest_first):
    log = queue.events(newest_first=newest_first)
    since = queue.events("offer_declined")[0]["at"]
    filters = {
        ("rider_id", "ann"): lambda event: event.get("trip_id") in ("t1", "t3"),
        ("type", "offer_made,trip_cancelled"): lambda event: (
            event["type"] in ("offer_made", "trip_cancelled")
        ),
        ("since", since): lambda event: datetime.fromisoformat(event["at"]) >= datetime.fromisoformat(since),
    }
    for chosen in (each for count in (1, 2, 3) for each in combinations(filters, count)):
        expected = [event for event in log if all(filters[each](event) for each in chosen)]
        assert 0 < len(expected) < len(log)
        assert queue.events(limit=2, newest_first=newest_first, **dict(chosen)) == expected


def test_type_may_be_repeated_and_since_may_be_any_time(queue):
    types = ["trip_requested", "offer_accepted"]
    assert queue.events(type=types) == queue.events(*types)
    assert queue.events(since="0001-01-01T00:00:00+05:00") == queue.events()
    assert queue.events(since="9999-12-31T23:59:59-05:00") == []


@pytest.mark.parametrize(
    ("path", "field", "value"),
    [
        ("/events", "type", "offer_maid"),
        ("/events", "type", ""),
        ("/events", "since", "1700000000"),
        ("/events", "since", "2026-01-31T08:00:00"),
        ("/events", "rider_id", ""),
        ("/events/stream", "type", "checkpoint"),
        ("/events/stream", "Last-Event-ID", "yesterday"),
    ],
)
def test_a_bad_input_is_named(queue, path, field, value):
    reply = queue.get(path, {field: value}) if "-" in field else queue.get(path, **{field: value})
    assert refusal(reply) == (422, "invalid_request")
    assert reply.json()["errors"][0]["field"] == field


def test_the_stream_starts_now_resumes_by_id_and_ends_with_its_queue(service, guarded):
    queue = service.new_queue(offer_seconds=600)
    elsewhere, platform = guarded.queue(queue.name), bearer("platform", "backend")
    with following(elsewhere, platform) as blocks:
        start = next(blocks)
        assert start == {"id": queue.events()[-1]["id"]}
        queue.join("a")
        live = next(blocks)
        assert (live["id"], json.loads(live["data"])["driver_id"]) == (queue.events()[-1]["id"], "a")
    queue.join(*(f"driver-{number}" for number in range(110)))
    queue.request()

    with following(elsewhere, platform | {"Last-Event-ID": live["id"]}) as blocks:
        expected = as_sent(queue.events(cursor=live["id"]))
        assert [json.loads(block["data"]) for block in islice(blocks, len(expected))] == expected
        service.http.delete(queue.path, params={"force": True})
        assert list(blocks) == []


def test_the_stream_says_when_the_log_was_trimmed_past_its_id(service):
    queue = service.new_queue(log_length=10)
    first = queue.events()[0]["id"]
    queue.join(*(f"driver-{number}" for number in range(120)))
    with following(queue, {"Last-Event-ID": first}) as blocks:
        notice = next(blocks)
        assert (notice["event"], json.loads(notice["data"])) == ("trimmed", {"after": first})
        # A checkpoint may trim the log further at any moment.
        assert 10 < json.loads(next(blocks)["data"])["seq"] <= as_sent(queue.events())[0]["seq"]


def test_an_id_beyond_the_log_hides_nothing(service):
    queue = service.new_queue()
    with following(queue, {"Last-Event-ID": "999999999999999-0"}, type="offer_made") as blocks:
        queue.join("a")
        offer = queue.request()["offer"]
        made = next(json.loads(block["data"]) for block in blocks if "data" in block)
    for fact in ("offer_id", "destination", "earnings", "duration_minutes", "expires_at"):
        assert made[fact] == offer[fact]


def test_the_stream_is_not_for_apps_and_ends_with_its_token(guarded, queue):
    queue = guarded.queue(queue.name)
    for role in ("driver", "rider"):
        assert refusal(queue.get("/events/stream", bearer(role, "a"))) == (403, "forbidden")
    with following(queue, bearer("platform", "backend", seconds=2)) as blocks:
        assert guarded.metric("rfifo_open_streams") >= 1
        assert [block.keys() for block in blocks] == [{"id"}]
