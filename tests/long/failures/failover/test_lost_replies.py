"""Redis makes a change, and nobody hears of it."""

from functools import partial

import pytest

from tests.long.failures.callers import answered, at_once, new_key
from tests.support.in_process import InProcessService
from tests.support.servers.lossy_proxy import LossyProxy
from tests.support.service import refusal


@pytest.fixture(scope="module")
def proxy(own_redis):
    with LossyProxy(own_redis.port) as running:
        yield running


@pytest.fixture(scope="module")
def behind_proxy(proxy):
    with InProcessService(f"redis://127.0.0.1:{proxy.port}") as running:
        yield running


@pytest.fixture(scope="module")
def other_replica(own_redis):
    with InProcessService(own_redis.url) as running:
        yield running


@pytest.fixture
def queue(behind_proxy):
    """Ana holds the offer of a trip, and Redis knows every script that these tests call."""
    queue = behind_proxy.new_queue(mechanism="strict_fifo", offer_seconds=60)
    queue.join("first", "second", "third")
    queue.answer(queue.request(trip_id="warm-up")["offer"], "decline")
    queue.answer(queue.trip("warm-up")["offer"], "accept")
    for path in ("/drivers/first/rejoin", "/trips/warm-up/cancel"):
        queue.post(path)
    for driver_id in queue.line():
        queue.post(f"/drivers/{driver_id}/leave")
    queue.join("ana", "ben")
    queue.request(trip_id="trip-1")
    return queue


def lose_reply(proxy, call, marker, hangs_up=True):
    """Makes the call, losing the reply to any command that holds the marker. Returns how many did."""
    sent = []

    def has_marker(request):
        sent.append(request.count(marker.encode()))
        return sent[-1]

    proxy.loses, proxy.hangs_up = has_marker, hangs_up
    try:
        assert refusal(call()) == (503, "store_unavailable")
    finally:
        proxy.heal()
    return sum(sent)


@pytest.mark.parametrize("hangs_up", [True, False], ids=["hang-up", "silence"])
def test_a_script_is_never_sent_again_unseen(proxy, queue, hangs_up):
    # With no key, a second run of this script would show as a second event.
    assert lose_reply(proxy, partial(queue.post, "/drivers/ben/rejoin"), '"ben"', hangs_up) == 1
    assert len(queue.events("driver_rejoined", driver_id="ben")) == 1


@pytest.mark.parametrize(
    ("path", "body", "event", "needs_key"),
    [
        ("/drivers/cy/join", {}, "driver_joined", False),
        ("/drivers/ben/rejoin", {}, "driver_rejoined", True),
        ("/drivers/ben/leave", {}, "driver_left", False),
        ("/offers/{offer_id}/accept", {}, "offer_accepted", False),
        ("/offers/{offer_id}/decline", {}, "offer_declined", False),
        ("/trips", {"destination": "loop", "earnings": 30, "trip_id": "trip-2"}, "trip_requested", False),
        ("/trips", {"destination": "loop", "earnings": 30}, "trip_requested", True),
        ("/trips/trip-1/cancel", {}, "trip_cancelled", False),
    ],
)
def test_a_retry_succeeds_and_the_change_is_made_once(proxy, queue, path, body, event, needs_key):
    path = path.format(**queue.driver("ana")["offer"])
    call = partial(queue.post, path, new_key() if needs_key else None, **body)
    before = len(queue.events(event))

    lose_reply(proxy, call, '_id":')
    assert len(queue.events(event)) == before + 1
    assert answered(call).is_success
    assert len(queue.events(event)) == before + 1


def test_an_idempotency_key_holds_across_replicas(behind_proxy, other_replica):
    here = behind_proxy.new_queue()
    there = other_replica.queue(here.name)
    for _ in range(10):
        key, trip = new_key(), {"destination": "loop", "earnings": 30}
        first, second = at_once(*(partial(queue.post, "/trips", key, **trip) for queue in (here, there)))
        assert (first.status_code, first.json()) == (second.status_code, second.json())
        assert first.status_code == 201
    assert len(here.events("trip_requested")) == 10
    assert refusal(there.post("/drivers/ana/join", key)) == (422, "idempotency_key_reused")
    assert here.line() == []


def test_a_late_repeat_of_a_rejoin_does_not_move_the_driver_again(behind_proxy, other_replica):
    here, key = behind_proxy.new_queue(), new_key()
    here.join("ana", "ben")
    here.post("/drivers/ana/rejoin", key)
    here.join("cy")

    assert other_replica.queue(here.name).post("/drivers/ana/rejoin", key).status_code == 200
    assert here.line() == ["ben", "ana", "cy"]
