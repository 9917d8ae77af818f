"""The routes, as apps and operators call them."""

from datetime import datetime, timedelta

import pytest

from tests.support.service import refusal
from tests.support.waiting import until

LOT = {"type": "Polygon", "coordinates": [[[-88, 41], [-87, 41], [-87, 42], [-88, 42], [-88, 41]]]}
INSIDE, OUTSIDE = {"latitude": 41.5, "longitude": -87.5}, {"latitude": 40.0, "longitude": -87.5}


def test_a_decline_and_then_a_match(service):
    queue = service.new_queue(bins=[[1, 1], [2, 2]])
    assert [queue.post(f"/drivers/{name}/join").status_code for name in "aba"] == [201, 201, 200]
    request = {"destination": "loop", "earnings": 30, "trip_id": "t"}
    assert [queue.post("/trips", **request).status_code for _ in range(2)] == [201, 200]
    assert refusal(queue.post("/trips", **request | {"earnings": 31})) == (409, "trip_conflict")

    offer = queue.driver("a")["offer"]
    assert datetime.fromisoformat(offer["expires_at"]).utcoffset() == timedelta(0)
    assert queue.answer(offer, "decline")["position"] == queue.answer(offer, "decline")["position"] == 1
    assert queue.answer(queue.driver("b")["offer"], "accept")["trip_id"] == "t"
    assert (queue.trip("t")["status"], queue.trip("t")["driver_id"]) == ("matched", "b")
    types = [event["type"] for event in queue.events(trip_id="t")]
    assert types == ["trip_requested", "offer_made", "offer_declined", "offer_made", "offer_accepted"]

    assert service.metric("rfifo_queue_length", queue=queue.name) == 1
    assert service.metric("rfifo_offers_total", queue=queue.name, bin="1", outcome="declined") == 1
    assert service.metric("rfifo_offers_total", queue=queue.name) == 2
    assert service.metric("rfifo_match_seconds_bucket", queue=queue.name, le="+Inf") == 1


def test_streams_follow_an_unanswered_offer_down_the_line(service):
    queue = service.new_queue(mechanism="strict_fifo", offer_seconds=0.5, patience=2)
    queue.join("a", "b")
    with queue.stream("/drivers/b") as driver:
        assert next(driver)["status"] == "waiting"
        queue.request(trip_id="t")
        with queue.stream("/trips/t") as trip:
            assert next(state for state in driver if state["offer"])["offer"]["attempt"] == 2
            assert [state["status"] for state in trip][-1] == "unfulfilled"


def test_the_plan_follows_the_traffic(service):
    queue = service.new_queue(replan_seconds=0.1)
    queue.join("a")
    queue.request(earnings=42)
    (only_bin,) = until(lambda: queue.get("/plan").json()["bins"])
    assert (only_bin["min_net_earnings"], queue.get("/plan").json()["source"]) == (42, "live")
    assert queue.driver("a")["estimated_wait_seconds"] > 0


def test_a_lot_needs_a_fix(service):
    queue = service.new_queue(lot=LOT)
    assert refusal(queue.post("/drivers/a/join")) == (422, "invalid_request")
    assert refusal(queue.post("/drivers/a/join", **OUTSIDE)) == (409, "outside_lot")
    queue.join("a", **INSIDE)
    beats = [queue.post("/drivers/a/heartbeat", **fix).json()["status"] for fix in (OUTSIDE, {}, INSIDE)]
    assert beats == ["away", "away", "waiting"]


def test_a_floor_stays_when_left_out_and_null_clears_it(service):
    queue = service.new_queue()
    queue.join("a", min_net_earnings=0)
    bodies = ({}, {"min_net_earnings": 12.5}, INSIDE, {"min_net_earnings": None})
    floors = [queue.post("/drivers/a/heartbeat", **body).json()["min_net_earnings"] for body in bodies]
    assert floors == [0, 12.5, 12.5, None]


def test_an_operator_runs_a_queue(service):
    queue = service.new_queue(patience=4)
    queue.join("a", "b")
    assert queue.put(**queue.get().json()["rules"] | {"mechanism": "random"}).json()["length"] == 2
    assert refusal(queue.put(airport="elsewhere")) == (409, "airport_fixed")
    assert queue.post("/pause").json()["paused"]
    assert queue.request()["offer"] is None
    assert queue.post("/drivers/a/remove", reason="no permit").json()["status"] == "left"
    assert queue.post("/drivers/a/restore", reason="found it").json()["position"] == 1
    assert not queue.post("/resume").json()["paused"]
    assert queue.get("/stats").json()["open_offers"] == 1
    assert queue.name in [each["name"] for each in service.http.get("/v1/queues").json()["items"]]

    assert refusal(service.http.delete(queue.path)) == (409, "queue_not_empty")
    assert service.http.delete(f"{queue.path}?force=true").status_code == 204
    assert refusal(queue.get()) == refusal(queue.post("/drivers/a/join")) == (404, "unknown_queue")


def test_a_queue_that_a_file_defines_is_not_changed_over_http(service):
    queue = service.queue("ord")
    assert refusal(queue.put()) == refusal(service.http.delete(queue.path)) == (409, "defined_by_file")


def test_new_rules_hold_on_another_replica_at_once(service, guarded):
    queue = service.new_queue(lot=LOT)
    elsewhere = guarded.queue(queue.name)
    elsewhere.join("a", **INSIDE)
    queue.put(destinations=[{"name": "new", "trips_per_minute": 1, "earnings": 9}])
    assert elsewhere.join("b")["position"] == 2
    assert elsewhere.post("/trips", destination="new").json()["earnings"] == 9


@pytest.mark.parametrize(
    ("path", "body", "field"),
    [
        ("/trips", "{}", "destination"),
        ("/trips", '{"destination": "moon"}', "earnings"),
        ("/trips", '{"destination": "x", "earnings": "30"}', "earnings"),
        ("/trips", '{"destination": "x", "earnings": NaN}', "earnings"),
        ("/trips", '{"destination": "x", "earnings": 1e999}', "earnings"),
        ("/trips", '{"destination": "x", "earnings": 1, "duration_minutes": -1}', "duration_minutes"),
        ("/trips", '{"destination": "x", "earnings": 1, "trip_id": "a/b"}', "trip_id"),
        ("/trips", '{"destination": "x", "earnings": 1, "trip_id": ".."}', "trip_id"),
        ("/trips", '{"destination": "x\\n", "earnings": 1}', "destination"),
        ("/trips", '{"destination": "x", "earning": 1}', "earning"),
        ("/trips", '{"destination": "\\ud800", "earnings": 1}', "body"),
        ("/trips", "[" * 5000, "body"),
        ("/trips", b"\xff\xfe", "body"),
        ("/drivers/b/join", '{"latitude": 91, "longitude": 0}', "latitude"),
        ("/drivers/b/join", '{"latitude": 1}', "longitude"),
        (f"/drivers/{'x' * 129}/join", "", "driver_id"),
        ("/drivers/a%00/join", "", "driver_id"),
        ("/drivers/a/remove", "", "reason"),
    ],
    ids=lambda value: ascii(value[:60]),
)
def test_bad_input_is_named_and_changes_nothing(service, path, body, field):
    queue = service.new_queue()
    queue.join("a")
    before = queue.events()
    reply = service.http.post(queue.path + path, content=body)
    assert refusal(reply) == (422, "invalid_request")
    assert field in [error["field"] for error in reply.json()["errors"]]
    assert queue.events() == before


@pytest.mark.parametrize(
    "query", [{"limit": 1001}, {"limit": "x"}, {"cursor": "0-0"}, {"cursor": "+"}, {"driver": "a"}]
)
def test_a_bad_query_is_named(service, query):
    for path in ("/drivers", "/events"):
        assert [each["field"] for each in service.queue("ord").get(path, **query).json()["errors"]] == [
            *query
        ]


def test_a_mistake_is_put_in_words_that_fit_the_route(service):
    queue = service.new_queue(patience=3)
    assert "did you mean latitude?" in queue.post("/drivers/a/join", lat=41).json()["detail"]
    assert "no slash" in queue.post("/trips", destination="x", trip_id="a/b").json()["detail"]
    assert refusal(service.http.put(queue.path)) == (422, "invalid_request")
    assert queue.get().json()["rules"]["patience"] == 3


def test_probes_answer_head_too(service):
    assert [service.http.head(path).status_code for path in ("/healthz", "/readyz")] == [200, 200]


def test_what_is_no_route_is_a_problem_too_and_makes_no_label(service):
    assert refusal(service.http.get("/chosen-by-caller")) == (404, "not_found")
    reply = service.http.post("/v1/queues/chosen-by-caller")
    assert (refusal(reply), reply.headers["allow"]) == (
        (405, "method_not_allowed"),
        "DELETE, GET, HEAD, PATCH, PUT",
    )
    service.queue("chosen-by-caller").get()
    assert "chosen-by-caller" not in service.http.get("/metrics").text
    assert service.metric("rfifo_http_requests_total", route="/v1/queues/{queue}", status="404") >= 1
