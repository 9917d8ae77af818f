"""Products and the life of a trip, as callers with tokens see them."""

import json
import secrets

import pytest

from rfifo.config.fields import MAX_TEXT_LENGTH
from tests.support.service import bearer, refusal

LOOP = [{"name": "loop", "trips_per_minute": 1, "earnings": 30}]
RULES = {
    "mechanism": "strict_fifo",
    "offer_seconds": 600,
    "destinations": LOOP,
    "products": {"xl": {"destinations": [LOOP[0] | {"earnings": 45}]}},
}
AWKWARD = {"door": "<b>5é\n\0", "id": 2**63 - 1, "share": 0.1 + 0.2, "a": [], "b": {}, "c": [{"d": [None]}]}


@pytest.fixture
def queue(guarded):
    return guarded.new_queue(**RULES)


def nested(depth):
    return {"in": json.loads("[" * depth + "]" * depth)}


@pytest.mark.parametrize(
    ("claim", "status"), [(None, 403), (["van"], 403), (7, 403), (["xl"], 201), ("van xl", 201)]
)
def test_a_drivers_token_names_only_the_products_in_its_claim(queue, claim, status):
    own = bearer("driver", "a", products=claim)
    assert queue.post("/drivers/a/join", own, products=["standard", "xl"]).status_code == status
    assert queue.post("/drivers/a/join", own, products=["standard"]).is_success


def test_each_product_has_its_own_fares_and_plan(queue):
    trip = queue.post("/trips", bearer("rider", "r"), destination="loop", product="xl").json()
    assert (trip["product"], trip["earnings"]) == ("xl", 45)
    plans = [queue.get("/plan", **query).json() for query in ({}, {"product": "xl"})]
    assert [(plan["product"], plan["bins"][0]["min_net_earnings"]) for plan in plans] == [
        ("standard", 30),
        ("xl", 45),
    ]


@pytest.mark.parametrize(
    ("path", "field", "value"),
    [
        *(("/drivers/a/join", "products", each) for each in ([], ["van"], "xl", ["x/l"])),
        *(("/drivers/a/join", "metadata", each) for each in ([], {"a": "é" * 1024}, {"a": 2**64})),
        *(("/trips", "product", each) for each in ("van", "", 1)),
        *(("/trips", "exclude_drivers", each) for each in (["d"] * 101, [""], "a")),
        ("/trips", "metadata", "text"),
        *(("/drivers/a/remove", "ban_seconds", each) for each in (-1, 1e12, "soon")),
    ],
    ids=lambda each: str(each)[:16],
)
def test_bad_input_names_its_field_and_changes_nothing(queue, path, field, value):
    before = queue.join("a"), queue.events()
    rest = {"/trips": {"destination": "loop"}, "/drivers/a/remove": {"reason": "r"}}.get(path, {})
    reply = queue.post(path, **rest, **{field: value})
    assert refusal(reply) == (422, "invalid_request")
    assert field in json.dumps(reply.json()["errors"])
    assert (queue.driver("a"), queue.events()) == before


def test_metadata_comes_back_exactly_and_stays_out_of_the_log(queue):
    driver, rider, car = bearer("driver", "a"), bearer("rider", "r"), AWKWARD | {"plate": "SECRET"}
    queue.post("/drivers/a/join", driver, metadata=car)
    trip = queue.post("/trips", rider, trip_id="t", destination="loop", metadata=AWKWARD).json()
    assert (trip["metadata"], trip["driver_metadata"]) == (AWKWARD, None)
    offer = queue.join("a")["offer"]
    assert offer["metadata"] == AWKWARD
    assert refusal(queue.get("/trips/t", driver)) == (403, "forbidden")
    queue.answer(offer, "accept")
    assert queue.get("/trips/t", rider).json()["driver_metadata"] == car
    assert queue.get("/trips/t", driver).json()["metadata"] == AWKWARD

    queue.join("b", metadata={"plate": "other"})
    assert queue.post("/trips/t/release", driver).json()["driver_metadata"] is None
    queue.answer(queue.driver("b")["offer"], "accept")
    assert queue.post("/trips/t/release", driver).json()["driver_metadata"] is None
    assert refusal(queue.get("/trips/t", driver)) == (403, "forbidden")
    assert [word for word in ("SECRET", "door") if word in json.dumps(queue.events())] == []


@pytest.mark.parametrize("depth", [20, 190, 252, 900])
def test_no_metadata_that_is_taken_can_break_a_reply(queue, depth):
    queue.join("a")
    reply = queue.post("/trips", destination="loop", metadata=nested(depth))
    assert reply.status_code == (201 if depth < 200 else 422)
    assert queue.line() == ["a"]


def test_one_riders_token_cannot_take_the_line(queue):
    queue.join(*"abcde")
    rider = bearer("rider", "r")
    assert refusal(queue.post("/trips", rider, destination="loop", exclude_drivers=["a"])) == (
        403,
        "forbidden",
    )
    replies = [
        queue.post("/trips", rider, destination="loop", product=each) for each in ("xl", "standard") * 2
    ]
    assert [reply.status_code for reply in replies[:3]] == [201] * 3
    assert (refusal(replies[3]), "retry-after" in replies[3].headers) == ((429, "too_many_trips"), True)
    assert queue.post("/trips", bearer("platform", "p"), destination="loop", rider_id="r").status_code == 201
    queue.put(max_trips_per_rider=0, **RULES)
    assert queue.post("/trips", rider, destination="loop").status_code == 201


def test_only_its_driver_or_the_platform_starts_a_trip(queue):
    queue.join("a")
    queue.answer(queue.request(trip_id="t", rider_id="r")["offer"], "accept")
    for stranger in (bearer("rider", "r"), bearer("rider", "a"), bearer("driver", "b")):
        assert refusal(queue.post("/trips/t/start", stranger)) == (403, "forbidden")
    driver = bearer("driver", "a")
    assert queue.post("/drivers/a/join", driver).json()["last_trip_id"] == "t"
    assert refusal(queue.post("/trips/t/release", driver)) == (409, "trip_ended")
    started_at = queue.post("/trips/t/start", driver).json()["started_at"]
    assert started_at
    assert queue.post("/trips/t/start", bearer("platform", "p")).json()["started_at"] == started_at


@pytest.mark.parametrize("matched_in", [0, 1])
def test_a_restore_warns_of_a_live_trip_in_any_queue_of_the_airport(guarded, matched_in):
    airport = f"a{secrets.token_hex(4)}"
    queues = [guarded.new_queue(airport=airport, **RULES) for _ in range(2)]
    here, there = queues[0], queues[matched_in]
    here.join("a")
    here.post("/drivers/a/leave")
    there.join("a")
    there.answer(there.request(trip_id="live")["offer"], "accept")
    (warning,) = here.post("/drivers/a/restore", reason="asked").json()["warnings"]
    assert f"Trip live in {there.name}" in warning
    there.post("/trips/live/cancel")
    assert here.post("/drivers/a/restore", reason="asked").json()["warnings"] == []


def test_a_ban_gets_403_and_a_pause_keeps_its_reason(queue):
    queue.join("a")
    assert queue.post("/drivers/a/remove", reason="touting", ban_seconds=60).json()["banned_until"]
    assert refusal(queue.post("/drivers/a/join", bearer("driver", "a"))) == (403, "banned")
    queue.post("/pause", reason="Snow")
    assert queue.get(headers=bearer("driver", "a")).json()["pause_reason"] == "Snow"
    assert queue.post("/resume").json()["pause_reason"] is None


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        *((each, None) for each in (b"now", b"a=1", b"\xff", b" ", b"[]", b'"Snow"', b'{"why": 1}')),
        *((b'{"reason": %s}' % each, None) for each in (b'""', b"7", b"{}", b"NaN", b'"\\ud800"')),
        (b'{"reason": "Snow\\nand ice", "until": 5}', "Snow and ice"),
        (b'{"reason": "%s"}' % (b"a" * 5000), "a" * MAX_TEXT_LENGTH),
    ],
    ids=lambda each: str(each)[:16],
)
def test_a_pause_takes_any_body_as_the_first_release_did(queue, body, reason):
    reply = queue.http.post(queue.path + "/pause", content=body)
    assert reply.status_code == 200
    assert (reply.json()["paused"], reply.json()["pause_reason"]) == (True, reason)
