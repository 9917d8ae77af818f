"""The audit catches a log that was changed."""

import copy
import json

import pytest

from rfifo.audit.auditor import audit
from tests.support.in_process import rfifo
from tests.support.service import SECRET


def play(service):
    queue = service.new_queue(bins=[[1, 1], [3, 6]])
    queue.request(trip_id="older"), queue.request(trip_id="newer")
    queue.join(*"abcdefgh")
    queue.post("/trips/newer/cancel")
    queue.answer(queue.driver("a")["offer"], "decline")
    queue.answer(queue.trip("older")["offer"], "accept")
    queue.post("/trips/older/cancel")
    queue.post("/drivers/b/rejoin")
    return queue


@pytest.fixture(scope="module")
def honest_log(service):
    return play(service).events()


def last(events, event_type):
    return next(event for event in reversed(events) if event["type"] == event_type)


def favour_a_driver(events):
    """The second offer, and all that followed from it, is rewritten to name a neighbour."""
    drawn = last(events, "offer_made")
    favourite = "c" if drawn["driver_id"] != "c" else "d"
    for event in events[events.index(drawn) : -1]:
        event["driver_id"] = favourite
    drawn["position"] = "abcd".index(favourite) + 1


def drop_and_renumber(events, dropped):
    events.remove(dropped)
    for seq, event in enumerate(events, 1):
        event["seq"] = seq


def serve_the_newer_trip_first(events):
    next(event for event in events if event["type"] == "offer_made")["trip_id"] = "newer"


DOCTORINGS = {
    "and the rules give": favour_a_driver,
    "its draw is": lambda events: last(events, "offer_made").update(draw=1),
    "the rules give 'h' at place 8": lambda events: last(events, "plan_changed").update(
        bins=[[1, 1], [8, 8]]
    ),
    "events are missing": lambda events: events.remove(last(events, "trip_waiting")),
    "never held that place": lambda events: last(events, "driver_restored").update(ticket=1, position=1),
    "and the line gives 8": lambda events: last(events, "driver_rejoined").update(position=1),
    "an offer open already": lambda events: drop_and_renumber(events, last(events, "offer_declined")),
    "the older trip 'older' was waiting": serve_the_newer_trip_first,
    "wrong side of the deadline": lambda events: last(events, "offer_accepted").update(
        at="2999-01-01T00:00:00Z"
    ),
    "does not fit": lambda events: last(events, "offer_made").pop("trip_id"),
}


def test_an_honest_log_is_clean(honest_log):
    findings = audit(honest_log)
    assert (findings.offers, findings.first_seq, findings.violations) == (3, 1, [])


@pytest.mark.parametrize("message", DOCTORINGS)
def test_a_doctored_log_is_caught(honest_log, message):
    events = copy.deepcopy(honest_log)
    DOCTORINGS[message](events)
    assert [found for found in audit(events).violations if message in found.message]


def test_the_command_fails_once_the_log_in_redis_is_changed(guarded, shared_redis):
    queue = play(guarded)
    command = ("audit", "--url", guarded.url, "--queue", queue.name, "--json")
    assert "RFIFO_TOKEN" in rfifo(*command).stderr
    clean = rfifo(*command, RFIFO_AUTH_SECRET=SECRET)
    assert (clean.returncode, json.loads(clean.stdout)["violations"]) == (0, [])

    (log_key,) = shared_redis.client.keys(f"*:{queue.name}:*:log")
    entries = shared_redis.client.xrange(log_key)
    shared_redis.client.delete(log_key)
    for entry_id, fields in entries:
        if fields["type"] == "offer_made" and json.loads(fields["facts"])["attempt"] == 2:
            fields["facts"] = json.dumps(json.loads(fields["facts"]) | {"driver_id": "h"})
        shared_redis.client.xadd(log_key, fields, entry_id)
    doctored = rfifo(*command, RFIFO_AUTH_SECRET=SECRET)
    assert doctored.returncode == 1
    assert json.loads(doctored.stdout)["violations"][0]["message"].startswith(
        "went to 'h', and the rules give"
    )
