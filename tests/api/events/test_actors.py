"""An event names the platform or operator who did it for someone else, and nobody else."""

import json
from datetime import UTC, datetime

import pytest
from pydantic import TypeAdapter

from rfifo.service.events.types import Event
from tests.support.history.every_event import INSIDE, LOT, OUTSIDE
from tests.support.service import bearer
from tests.support.waiting import until

RULES = {
    "lot": LOT,
    "away_after_seconds": 600,
    "offer_seconds": 600,
    "live": False,
    "products": {"xl": {}},
    "destinations": [{"name": "loop", "trips_per_minute": 1, "earnings": 30}],
}
STRICT = {"mechanism": "strict_fifo", "decline_limit": 1}
COMPLETING = STRICT | {"complete_trips": True}
BREAKS = STRICT | {"break_seconds": 600}
OVERLAP = {"bins": [[1, 1], [2, 2]], "overlap": True, "overlap_margin": 1}
ANN, TRIP, REASON = "/drivers/{driver_id}", "/trips/{trip_id}", {"reason": "trip_cancelled"}


def idle(queue):
    queue.join("ann", "bob", **INSIDE)


def offered(queue):
    idle(queue)
    return queue.request(trip_id="t", rider_id="ann")["offer"]


def offered_to_a_floor_next(queue):
    offer = offered(queue)
    queue.join("bob", min_net_earnings=99, **INSIDE)
    return offer


def offered_second(queue):
    queue.join("bob", "ann", **INSIDE)
    return queue.request(trip_id="t")["offers"][1]


def ahead_of_a_held_yes(queue):
    offer = offered(queue)
    queue.answer(queue.trip("t")["offers"][1], "accept")
    return offer


def matched(queue):
    queue.answer(offered(queue), "accept")


def away(queue):
    idle(queue)
    queue.post("/drivers/ann/heartbeat", **OUTSIDE)


def resting(queue):
    idle(queue)
    queue.post("/drivers/ann/break")


def started(queue):
    matched(queue)
    queue.post("/trips/t/start")


def completed(queue):
    matched(queue)
    queue.post("/trips/t/complete")


def banned(queue):
    idle(queue)
    queue.post("/drivers/ann/remove", ban_seconds=60, **REASON)


def lost(queue):
    away(queue)
    until(lambda: queue.line() == ["bob"])


def paused(queue):
    queue.post("/pause")
    offered(queue)


def awaited(queue):
    queue.request()


BULK = {"items": [{"driver_id": "ann", **INSIDE}, {"driver_id": "bob", "min_net_earnings": 1, **OUTSIDE}]}
STARTED_AT = datetime.now(UTC).isoformat()
IMPORT = {"items": [{"driver_id": "ann", "joined_at": STARTED_AT, **INSIDE}]}
# The lowest role, the route, its body, the rules, what comes before, and the events. A star marks a `by`.
CASES = [
    ("driver", f"POST {ANN}/join", INSIDE, STRICT, awaited, "*driver_joined offer_made"),
    ("driver", f"POST {ANN}/join", {"auto_floor": True, **INSIDE}, STRICT, away,
        "*driver_returned *floor_set"),
    ("driver", f"POST {ANN}/join", {"products": ["xl"], **INSIDE}, STRICT, offered,
        "*offer_declined driver_rejoined offer_made *products_set"),
    ("driver", f"POST {ANN}/heartbeat", {"min_net_earnings": 5, **OUTSIDE}, STRICT, idle,
        "*floor_set *driver_away"),
    ("driver", f"POST {ANN}/heartbeat", INSIDE, STRICT, away, "*driver_returned"),
    ("driver", f"POST {ANN}/rejoin", None, STRICT, offered, "*offer_declined *driver_rejoined offer_made"),
    ("driver", f"POST {ANN}/break", None, BREAKS, offered,
        "*offer_declined driver_rejoined *driver_away offer_made"),
    ("driver", f"DELETE {ANN}/break", None, BREAKS, resting, "*break_ended *driver_returned"),
    ("driver", f"POST {ANN}/leave", None, STRICT, offered, "*offer_declined *driver_left offer_made"),
    ("driver", "POST /offers/{offer_id}/accept", None, STRICT, offered, "*offer_accepted"),
    ("driver", "POST /offers/{offer_id}/accept", None, OVERLAP, offered, "offer_withdrawn *offer_accepted"),
    ("driver", "POST /offers/{offer_id}/accept", None, OVERLAP, offered_second, "*offer_held"),
    ("driver", "POST /offers/{offer_id}/decline", None, OVERLAP, ahead_of_a_held_yes,
        "*offer_declined offer_accepted"),
    ("driver", "POST /offers/{offer_id}/decline", None, STRICT, offered_to_a_floor_next,
        "*offer_declined driver_rejoined offer_made offer_declined driver_rejoined trip_waiting"),
    ("driver", f"POST {TRIP}/start", None, STRICT, matched, "*trip_started"),
    ("driver", f"POST {TRIP}/complete", None, COMPLETING, started, "*trip_completed"),
    ("platform", f"POST {TRIP}/complete", {"earnings": 9}, COMPLETING, completed, "*earnings_set"),
    ("driver", f"POST {TRIP}/release", None, STRICT, matched, "*trip_released offer_made"),
    ("rider", "POST /trips", {"destination": "loop"}, STRICT, idle, "*trip_requested offer_made"),
    ("rider", f"POST {TRIP}/cancel", None, STRICT, offered, "offer_withdrawn *trip_cancelled"),
    ("rider", f"POST {TRIP}/cancel", None, STRICT, matched, "*trip_cancelled driver_restored driver_away"),
    ("platform", "POST /heartbeats", BULK, STRICT, away, "*driver_returned *floor_set *driver_away"),
    ("platform", "POST /drivers/import", IMPORT, STRICT, awaited, "*driver_joined offer_made"),
    ("operator", "POST /restore", {"since": STARTED_AT, **REASON}, STRICT | {"grace_seconds": 0}, lost,
        "*driver_restored driver_away"),
    ("operator", f"POST {ANN}/remove", REASON, STRICT, offered, "offer_withdrawn *driver_removed offer_made"),
    ("operator", f"POST {ANN}/restore", REASON, STRICT, banned, "*ban_lifted *driver_restored driver_away"),
    ("operator", "POST /pause", None, STRICT, idle, "*queue_paused"),
    ("operator", "POST /resume", None, STRICT, paused, "*queue_resumed offer_made"),
    ("operator", "POST /plan/reset", None, STRICT, idle, "*plan_reset"),
    ("operator", "PUT", RULES | STRICT | {"away_after_seconds": 0, "lot": None}, STRICT, away,
        "*queue_configured driver_returned"),
    ("operator", "PATCH", {"lot": None}, STRICT, away, "*queue_configured driver_returned"),
]  # fmt: skip
ROLES = ("viewer", "driver", "rider", "platform", "operator")
EVENT = TypeAdapter(Event)


def play(service, case, headers=None):
    """Returns the reply's status, and the events that the call logged."""
    _, route, body, rules, prepare, _ = case
    queue = service.new_queue(**RULES, **rules)
    offer = prepare(queue) or {}
    method, _, template = route.partition(" ")
    path = template.format(driver_id="ann", trip_id="t", offer_id=offer.get("offer_id"))
    cursor = queue.events()[-1]["id"]
    reply = service.http.request(method, queue.path + path, json=body, headers=headers)
    assert '"by"' not in reply.text
    return reply.status_code, [each for each in queue.events(cursor=cursor) if each["type"] != "outage_ended"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case[1]} {case[4].__name__}")
def test_each_role_is_named_for_what_it_does_for_others(guarded, case):
    lowest, *_, logged = case
    allowed = {lowest, "operator"} | ({"platform"} if lowest != "operator" else set())
    for role in ROLES:
        # Every caller has the id of the driver and of the rider.
        status, events = play(guarded, case, bearer(role, "ann", products=["xl"]))
        if role not in allowed:
            assert (status, events) == (403, []), role
            continue
        by = "ann" if role in ("platform", "operator") else None
        expected = [(each.lstrip("*"), by if each[0] == "*" else None) for each in logged.split()]
        assert [(event["type"], event.get("by")) for event in events] == expected, role
        for event in events:
            assert EVENT.validate_json(json.dumps(event)).keys() == event.keys()


def test_the_cases_cover_every_route_that_writes(service):
    paths = service.http.get("/openapi.json").json()["paths"]
    writing = {
        f"{method.upper()} {path.removeprefix('/v1/queues/{queue}')}".strip()
        for path, methods in paths.items()
        for method in methods.keys() - {"get"}
    }
    # A deletion takes the log with it.
    assert writing - {case[1] for case in CASES} == {"DELETE"}


def test_a_service_without_tokens_names_nobody(service):
    for case in CASES[::4]:
        _, events = play(service, case, bearer("platform", "unchecked"))
        assert events and not any("by" in event for event in events)


def test_an_id_stays_text_and_is_no_driver_to_a_search(guarded):
    queue, odd = guarded.new_queue(), 'é","driver_id":"\\<b>'
    queue.post("/drivers/ann/join", bearer("platform", odd))
    queue.post("/drivers/ann/leave", bearer("platform", "bob"))
    assert [event["by"] for event in queue.events(driver_id="ann")] == [odd, "bob"]
    assert (queue.events(driver_id="bob"), queue.get("/ids", contains="bob").json()["items"]) == ([], [])
