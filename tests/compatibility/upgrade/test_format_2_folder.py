"""A data folder with products, a held yes, a ban and a started trip, opened by the other version."""

import json

import pytest

from tests.compatibility.release.releases import RELEASES
from tests.compatibility.upgrade.comparing import differences
from tests.compatibility.upgrade.queues import FIGURES
from tests.support.programs import rfifo
from tests.support.service import Service, refusal

pytestmark = [
    pytest.mark.timeout(func_only=True),
    pytest.mark.parametrize(
        "released", [each for each in RELEASES if each.format >= 2], ids=str, indirect=True
    ),
]

# Nothing runs out, and no plan is due, while the test runs.
_RULES = {
    **FIGURES,
    "overlap": True,
    "bins": [[1, 1], [2, 2]],
    "products": {"xl": {**FIGURES, "bins": [[1, 1]]}},
    "offer_seconds": 600,
    "max_wait_seconds": 600,
    "away_after_seconds": 600,
    "replan_seconds": 600,
}
_DRIVERS = ("driving", "banned", "ahead", "willing", "van")
_TRIPS = ("started", "held", "large")


def set_scene(queue):
    queue.join("driving")
    queue.answer(queue.request(trip_id="started")["offer"], "accept")
    assert queue.post("/trips/started/start").is_success
    queue.join("banned")
    assert queue.post("/drivers/banned/remove", reason="blocking the exit", ban_seconds=3600).is_success
    queue.join("ahead", "willing")
    queue.join("van", products=["xl"], metadata={"plate": "VAN 1"})
    _, second = queue.request(trip_id="held", destination="nearby", earnings=9)["offers"]
    queue.answer(second, "accept")
    queue.request(trip_id="large", product="xl")


def state_of(queue):
    return {
        "queue": queue.get().json(),
        "drivers": {driver_id: queue.driver(driver_id) for driver_id in _DRIVERS},
        "trips": {trip_id: queue.trip(trip_id) for trip_id in _TRIPS},
        "events": queue.events(),
    }


def test_everything_is_as_it_was_and_goes_on(tmp_path, release, before_and_after):
    before, after = before_and_after
    with Service(tmp_path, command=before.serve) as service:
        set_scene(queue := service.new_queue("busy", **_RULES))
        stored = state_of(queue)
    drivers = stored["drivers"]
    assert stored["trips"]["started"]["started_at"] and drivers["banned"]["banned_until"]
    assert drivers["willing"]["offer"]["accepted"]

    with Service(tmp_path, command=after.serve) as service:
        opened = state_of(queue := service.queue("busy"))
        # A slow start is logged as an outage.
        del opened["events"][len(stored["events"]) :]
        assert (differences(stored, opened) if before is release else differences(opened, stored)) == []

        assert refusal(queue.post("/drivers/banned/join"))[1] == "banned"
        assert queue.post("/trips/started/cancel").is_success
        assert "driving" not in queue.line(), "a trip that has started gives no place back"
        queue.answer(drivers["ahead"]["offer"], "decline")
        queue.answer(drivers["van"]["offer"], "accept")
        assert [queue.trip(trip_id)["driver_id"] for trip_id in ("held", "large")] == ["willing", "van"]

        audit = rfifo("audit", "--url", service.url, "--queue", "busy", "--json")
        assert audit.returncode == 0, audit.stdout + audit.stderr
        assert json.loads(audit.stdout)["offers"] == len(queue.events("offer_made"))
