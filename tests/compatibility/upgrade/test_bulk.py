"""An import and a restore of all lost places need no new format: a release goes on serving their queue."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.compatibility.upgrade.queues import INSIDE, LOT, OUTSIDE
from tests.support.programs import rfifo
from tests.support.waiting import until

pytestmark = pytest.mark.timeout(func_only=True)

_RULES = {"mechanism": "strict_fifo", "offer_seconds": 600, "replan_seconds": 600, "lot": LOT}


def an_hour_ago():
    return (datetime.now(UTC) - timedelta(hours=1)).isoformat()


def check_all_is_well(replicas, name):
    assert replicas.stored_format(name) == 1
    assert replicas.old.http.get("/metrics").is_success
    audit = rfifo("audit", "--url", replicas.new.url, "--queue", name)
    assert audit.returncode == 0, audit.stdout + audit.stderr


def test_a_release_serves_imported_drivers_and_counts_their_waits(replicas):
    on_old = replicas.old.new_queue("imported", **_RULES, away_after_seconds=600)
    on_new, joined_at = replicas.new.queue("imported"), an_hour_ago()
    items = [
        {"driver_id": "unseen", "joined_at": joined_at},
        {"driver_id": "seen", "joined_at": joined_at, **INSIDE},
    ]
    assert on_new.post("/drivers/import", items=items).is_success

    assert on_old.line() == ["unseen", "seen"]
    assert on_old.answer(on_old.request()["offer"], "accept")["driver_id"] == "seen"
    assert on_old.events("offer_accepted")[0]["waited_seconds"] >= 3600
    assert on_old.post("/drivers/unseen/heartbeat", **INSIDE).json()["status"] == "waiting"
    assert on_new.post("/drivers/import", items=items).json()["items"][1]["code"] == "stay_ended"
    check_all_is_well(replicas, "imported")


def test_places_that_a_release_took_come_back_and_it_serves_them(replicas):
    on_old = replicas.old.new_queue("restored", **_RULES, grace_seconds=0)
    on_new = replicas.new.queue("restored")
    on_old.join("out", "again", "stayed", **INSIDE)
    with replicas.new.frozen():
        for driver_id in ("out", "again"):
            on_old.post(f"/drivers/{driver_id}/heartbeat", **OUTSIDE)
        until(lambda: on_old.line() == ["stayed"])
    assert not any("ticket" in loss for loss in on_new.events("driver_left"))
    on_new.join("again", **INSIDE)
    assert on_new.post("/restore", since=an_hour_ago(), reason="An outage").json()["restored_count"] == 2

    assert on_old.line() == ["out", "again", "stayed"]
    assert on_old.request()["offer"]["driver_id"] == "again"
    on_old.post("/drivers/out/heartbeat", **INSIDE)
    assert on_old.request()["offer"]["driver_id"] == "out"
    check_all_is_well(replicas, "restored")
