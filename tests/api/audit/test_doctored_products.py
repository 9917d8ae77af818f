"""The audit catches a log that breaks the rules of products, or of a trip that has started."""

import copy

import pytest

from rfifo.audit.auditor import audit


@pytest.fixture(scope="module")
def honest_log(service):
    """b holds the offer of "first" while d gets "second". Then b is matched, and c gets "third"."""
    queue = service.new_queue(mechanism="strict_fifo", offer_seconds=600, products={"xl": {}})
    queue.join("a")
    queue.join(*"bcd", products=["standard", "xl"])
    first = queue.request(trip_id="first", exclude_drivers=["a"])
    queue.request(trip_id="second", product="xl", exclude_drivers=["c"])
    queue.answer(first["offer"], "accept")
    queue.request(trip_id="third", product="xl")
    queue.post("/trips/first/start")
    queue.post("/trips/first/cancel")
    return queue.events()


def change_offer(trip_id, **facts):
    def doctor(events):
        (offer,) = (each for each in events if (each["type"], each.get("trip_id")) == ("offer_made", trip_id))
        offer.update(facts)

    return doctor


def restore_after_the_start(events):
    ticket = next(event["seq"] for event in events if event.get("driver_id") == "b")
    facts = {"type": "driver_restored", "seq": events[-1]["seq"] + 1, "ticket": ticket, "position": 2}
    events.append(events[-1] | facts)


DOCTORINGS = {
    "does not serve 'xl'": change_offer("second", driver_id="a"),
    "excludes the driver": change_offer("second", driver_id="c"),
    "held another offer": change_offer("second", driver_id="b"),
    "was not in line": change_offer("third", driver_id="b"),
    "its queue_length is 3": change_offer("third", queue_length=3),
    "had no product xl": lambda events: events[0]["rules"].update(products=[]),
    "the trip had started": restore_after_the_start,
}


def test_an_honest_log_is_clean(honest_log):
    findings = audit(honest_log)
    assert (findings.offers, findings.violations) == (3, [])


@pytest.mark.parametrize("message", DOCTORINGS)
def test_a_doctored_log_is_caught(honest_log, message):
    events = copy.deepcopy(honest_log)
    DOCTORINGS[message](events)
    assert any(message in found.message for found in audit(events).violations)
