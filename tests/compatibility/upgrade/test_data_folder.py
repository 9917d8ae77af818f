"""One version stops in the middle of a busy queue, and the other opens its data folder."""

import json
from dataclasses import dataclass

import pytest

from tests.compatibility.upgrade.comparing import differences
from tests.compatibility.upgrade.queues import FIGURES, INSIDE, LOT, OUTSIDE, queue_file
from tests.support.programs import rfifo
from tests.support.service import QueueApi, Service, refusal

# Installing the release has a time limit of its own.
pytestmark = pytest.mark.timeout(func_only=True)

# Nothing runs out, and no plan is due, while the test runs.
_RULES = {
    **FIGURES,
    "lot": LOT,
    "offer_seconds": 600,
    "max_wait_seconds": 600,
    "away_after_seconds": 600,
    "grace_seconds": 600,
    "replan_seconds": 600,
}
_DRIVERS = ("matched", "left", "removed", "away", "choosy", "d1", "d2", "d3")


@dataclass
class Scene:
    """What the first version was asked, and what it showed just before it stopped."""

    # The path, key and body of each call, with its reply.
    calls: list
    trip_ids: list
    state: dict
    events: list


def set_scene(queue):
    calls, trip_ids = [], []

    def call(path, **body):
        key = {"Idempotency-Key": f"key-{len(calls)}"}
        reply = queue.post(path, key, **body)
        assert reply.is_success, reply.text
        calls.append((path, key, body, reply))
        return reply.json()

    def request(**body):
        trip = call("/trips", destination="suburbs", rider_id=f"rider-{len(trip_ids)}", **body)
        trip_ids.append(trip["trip_id"])
        return trip

    call("/drivers/matched/join", **INSIDE)
    call(f"/offers/{request(trip_id='matched')['offer']['offer_id']}/accept")
    for driver_id in _DRIVERS[1:]:
        call(f"/drivers/{driver_id}/join", **INSIDE, min_net_earnings=2.5)
    call("/drivers/left/leave")
    assert queue.post("/drivers/removed/remove", reason="blocking the exit").is_success
    call("/drivers/away/heartbeat", **OUTSIDE)
    call("/drivers/choosy/heartbeat", **OUTSIDE, min_net_earnings=500)
    request(trip_id="cancelled")
    call("/trips/cancelled/cancel")
    call(f"/offers/{request()['offer']['offer_id']}/decline")
    request(earnings=61.25)
    request()
    for trip_id in ("waiting-1", "waiting-2"):
        request(trip_id=trip_id)
    return Scene(calls, trip_ids, state_of(queue, trip_ids), queue.events())


def state_of(queue, trip_ids):
    return {
        "queue": queue.get().json(),
        "line": queue.line(),
        "drivers": {driver_id: queue.driver(driver_id) for driver_id in _DRIVERS},
        "trips": {trip_id: queue.trip(trip_id) for trip_id in trip_ids},
        "counts": {name: queue.get("/stats").json()[name] for name in ("offers", "trips")},
    }


@dataclass
class Reopened:
    service: Service
    queue: QueueApi
    scene: Scene
    # As the second version showed it, before any call changed it.
    state: dict
    is_upgrade: bool

    def differences(self, before, after):
        return differences(before, after) if self.is_upgrade else differences(after, before)


@pytest.fixture(scope="module", params=["from-file", "from-put"])
def reopened(request, tmp_path_factory, release, before_and_after):
    (before, after), name = before_and_after, request.param
    folder = tmp_path_factory.mktemp("data-folder")
    config = queue_file(folder, **({name: _RULES} if name == "from-file" else {}))
    with Service(folder, command=before.serve, config=config) as service:
        scene = set_scene(service.queue(name) if name == "from-file" else service.new_queue(name, **_RULES))
    with Service(folder, command=after.serve, config=config) as service:
        queue = service.queue(name)
        yield Reopened(service, queue, scene, state_of(queue, scene.trip_ids), before is release)


def test_the_queue_and_every_driver_and_trip_are_as_they_were(reopened):
    before = reopened.scene.state
    statuses = {driver["status"] for driver in before["drivers"].values()}
    assert statuses == {"matched", "left", "away", "offered"}
    trips = {(trip["status"], bool(trip["offer"])) for trip in before["trips"].values()}
    assert trips == {("matched", False), ("cancelled", False), ("searching", True), ("searching", False)}

    assert reopened.differences(before, reopened.state) == []


def test_the_log_is_kept(reopened):
    before = reopened.scene.events

    after = reopened.queue.events()[: len(before)]
    # 762a264 shows an offer's new fields as main stored them, in a list.
    for old, new in zip(before, after, strict=True):
        if "terms" in new:
            assert new.pop("terms")[:3] == [old["destination"], old["earnings"], old["duration_minutes"]]
    assert reopened.differences(before, after) == []


def test_a_repeated_key_gets_its_first_reply_and_changes_nothing(reopened):
    queue, events = reopened.queue, reopened.queue.events()

    for path, key, body, first in reopened.scene.calls:
        again = queue.post(path, key, **body)
        assert again.status_code == first.status_code, (path, again.text)
        assert reopened.differences(first.json(), again.json()) == [], path
    assert queue.events() == events


def test_the_lot_still_holds(reopened):
    assert refusal(reopened.queue.post("/drivers/stranger/join", **OUTSIDE)) == (409, "outside_lot")


def test_the_queue_goes_on_where_it_stopped_and_the_audit_is_clean(reopened):
    queue, drivers = reopened.queue, reopened.scene.state["drivers"]

    # The floor declines both waiting trips, and the next driver to come back gets the older one.
    assert queue.post("/drivers/choosy/heartbeat", **INSIDE).json()["status"] == "waiting"
    assert {event["driver_id"] for event in queue.events("offer_declined") if "reason" in event} == {"choosy"}
    back = queue.post("/drivers/away/heartbeat", **INSIDE).json()
    assert (back["position"], back["offer"]["trip_id"]) == (1, "waiting-1")

    for driver_id in ("d1", "d2"):
        offer = drivers[driver_id]["offer"]
        assert queue.answer(offer, "accept")["status"] == "matched"
        assert queue.trip(offer["trip_id"])["driver_id"] == driver_id
    queue.answer(drivers["d3"]["offer"], "decline")
    assert queue.events("offer_declined", driver_id="d3")[-1]["seq"] > reopened.scene.events[-1]["seq"]

    # Both get back a place that only the stored data remembers.
    assert queue.post("/trips/matched/cancel").is_success
    assert queue.post("/drivers/removed/restore", reason="a mistake").is_success
    assert queue.line() == ["matched", "removed", "away", "choosy", "d3"]

    audit = rfifo("audit", "--url", reopened.service.url, "--queue", queue.name, "--json")
    assert audit.returncode == 0, audit.stdout + audit.stderr
    findings = json.loads(audit.stdout)
    assert (findings["first_seq"], findings["offers"]) == (1, len(queue.events("offer_made")))
