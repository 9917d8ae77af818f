"""The audit catches a changed log of overlapping offers."""

import copy

import pytest

from rfifo.audit.auditor import audit


@pytest.fixture(scope="module")
def honest_log(service):
    """a, b and c are asked at once. b's yes is held, which ends c's offer, and wins when a declines."""
    queue = service.new_queue(bins=[[1, 1], [2, 2], [3, 3]], overlap=True, offer_seconds=600)
    queue.join(*"abcd")
    first, second, _ = queue.request()["offers"]
    queue.answer(second, "accept")
    queue.answer(first, "decline")
    queue.join("e")
    events = queue.events()
    # The audit tells scripts apart by their time, and two calls may fall in one millisecond.
    events[-1]["at"] = "2999-01-01T00:00:00Z"
    return events


def last(events, event_type):
    return next(event for event in reversed(events) if event["type"] == event_type)


def without(*event_types):
    def doctor(events):
        for event_type in event_types:
            events.remove(last(events, event_type))

    return doctor


def changed(event_type, **facts):
    return lambda events: last(events, event_type).update(facts)


def stop_after_two_offers(events):
    del events[events.index(last(events, "offer_made")) : -1]


def hold_the_earliest_yes(events):
    earliest = last(events, "offer_declined")
    last(events, "offer_held").update(offer_id=earliest["offer_id"], driver_id=earliest["driver_id"])


def withdraw_the_earliest_offer(events):
    last(events, "offer_declined").update(type="offer_withdrawn", reason="taken_ahead")


def wait_with_offers_open(events):
    last(events, "offer_held")["type"] = "trip_waiting"


DOCTORINGS = {
    "a later yes wins": (without("offer_declined"), "still had an offer open"),
    "too many offers at once": (changed("trip_requested", expected_bin=2), "an offer open already"),
    "too few offers at once": (stop_after_two_offers, "not given its next offer"),
    "an expected bin beyond the plan": (changed("trip_requested", expected_bin=4), "no such bin"),
    "taken ahead with no yes": (without("offer_held"), "nobody had said yes"),
    "taken ahead by a later offer": (withdraw_the_earliest_offer, "no earlier offer was open to take"),
    "a held yes left unmatched": (without("offer_accepted"), "or its match"),
    "a held yes declined": (changed("offer_accepted", type="offer_declined"), "the offer had a yes"),
    "a held yes expired": (changed("offer_accepted", type="offer_expired"), "the offer had a yes"),
    "the earliest yes held": (hold_the_earliest_yes, "so the yes had won"),
    "an offer left open behind a yes": (without("offer_withdrawn"), "a later offer was left open"),
    "waiting with offers open": (wait_with_offers_open, "still had an offer open"),
}


def test_an_honest_log_is_clean(honest_log):
    findings = audit(honest_log)
    assert (findings.offers, findings.violations) == (3, [])


@pytest.mark.parametrize("case", DOCTORINGS)
def test_a_doctored_log_is_caught(honest_log, case):
    (doctor, message), events = DOCTORINGS[case], copy.deepcopy(honest_log)
    doctor(events)
    for seq, event in enumerate(events, 1):
        event["seq"] = seq
    assert [found for found in audit(events).violations if message in found.message]
