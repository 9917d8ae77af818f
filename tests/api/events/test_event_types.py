"""The documented types of event are those that the scripts log."""

import json
import re

from pydantic import TypeAdapter

from rfifo.service.events.types import EVENT_TYPES, Event
from tests.support.programs import ROOT
from tests.support.waiting import until

LUA = "".join(path.read_text() for path in (ROOT / "dispatch/store/lua").rglob("*.lua"))
LOT = "POLYGON ((10 10, 11 10, 11 11, 10 11, 10 10))"
INSIDE, OUTSIDE = {"latitude": 10.5, "longitude": 10.5}, {"latitude": 20, "longitude": 20}


def test_the_scripts_log_the_listed_names_and_no_others():
    named = set(re.findall(r"\blog(?:_json)?\('(\w+)',", LUA))
    # Two calls put a name together.
    assert sorted(re.findall(r"\blog(?:_json)?\('(\w+)' \.\.", LUA)) == ["driver_", "offer_"]
    outcomes = re.findall(r"(?:end_offer|drop_offer|log_offer_end)\([\w, ]+, '(\w+)'", LUA)
    assert named | {f"offer_{each}" for each in outcomes} | {"driver_left", "driver_removed"} == {
        *EVENT_TYPES
    }


def test_logged_events_have_exactly_their_documented_facts(service):
    rules = {
        "lot": LOT,
        "bins": [[1, 1], [2, 2]],
        "overlap": True,
        "overlap_margin": 1,
        "products": {"xl": {}},
    }
    queue = service.new_queue(**rules)
    queue.join("ann", "bob", min_net_earnings=1, auto_floor=True, **INSIDE)
    first, second = queue.request(trip_id="t1", rider_id="r", exclude_drivers=["eve"])["offers"]
    queue.answer(second, "accept")
    queue.answer(first, "accept")
    queue.post("/trips/t1/cancel")
    queue.answer(queue.request(trip_id="t2")["offer"], "accept")
    queue.post("/trips/t2/release")
    queue.answer(queue.trip("t2")["offer"], "accept")
    queue.post("/trips/t2/start")
    queue.join("cy", **INSIDE)
    queue.join("cy", products=["xl"], min_net_earnings=50, **INSIDE)
    queue.request(product="xl")
    for action, body in [
        *(("heartbeat", OUTSIDE), ("heartbeat", INSIDE), ("rejoin", {})),
        *(("remove", {"reason": "Why", "ban_seconds": 9}), ("restore", {"reason": "Why not"}), ("leave", {})),
    ]:
        assert queue.post(f"/drivers/cy/{action}", **body).is_success
    queue.post("/pause", reason="Snow")
    queue.post("/resume")

    brief = service.new_queue(offer_seconds=0.05, patience=1, log_length=20)
    brief.join("dee")
    brief.request()
    until(lambda: brief.events("trip_unfulfilled") and brief.events("checkpoint"))

    crowded = service.new_queue(log_length=560)
    crowded.post("/pause")
    crowded.join("eve", min_net_earnings=1000)
    for _ in range(80):
        crowded.request()
    crowded.post("/resume")
    until(lambda: crowded.events("backlog_cleared") and crowded.events("checkpoint_part"))

    events, adapter = queue.events() + brief.events() + crowded.events(), TypeAdapter(Event)
    for event in events:
        assert adapter.validate_json(json.dumps(event), strict=True).keys() == event.keys()
    assert {event["type"] for event in events} >= {*EVENT_TYPES} - {"outage_ended", "clock_stepped_back"}
