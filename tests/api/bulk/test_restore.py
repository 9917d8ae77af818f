"""The route that gives all lost places back. tests/store/places has who gets one, and who does not."""

from datetime import UTC, datetime, timedelta

from rfifo.service.routes import bulk
from tests.support.history.every_event import INSIDE, LOT, OUTSIDE
from tests.support.service import bearer, refusal
from tests.support.waiting import until


def body(hours=1):
    return {"since": (datetime.now(UTC) - timedelta(hours=hours)).isoformat(), "reason": "The feed was down"}


def lose(queue, *driver_ids):
    queue.post("/heartbeats", items=[{"driver_id": driver_id, **OUTSIDE} for driver_id in driver_ids])
    until(lambda: not set(driver_ids) & set(queue.line()))


def emptied(service, *driver_ids):
    queue = service.new_queue(lot=LOT, grace_seconds=0)
    queue.join(*driver_ids, **INSIDE)
    lose(queue, *driver_ids)
    return queue


def test_a_dry_run_tells_what_the_restore_then_does(service):
    queue = emptied(service, "ann", "bob", "cy")
    queue.join("cy", "bob", **INSIDE)
    queue.post("/drivers/bob/leave")
    events, sent, key = queue.events(), body(), {"Idempotency-Key": "both"}
    trial = queue.post("/restore?dry_run=true", key, **sent).json()
    assert queue.events() == events
    done = queue.post("/restore", key, **sent).json()
    assert [(each["driver_id"], each["position"]) for each in done["restored"]] == [("ann", 1), ("cy", 2)]
    assert (done["skipped_by_reason"], done["skipped"][0]["driver_id"]) == ({"left": 1}, "bob")
    without_places = [each | {"position": None} for each in done["restored"]]
    assert trial == done | {"dry_run": True, "restored": without_places}
    assert (queue.line(), done["warnings"]) == (["ann", "cy"], [])


def test_a_repeat_with_a_key_gets_the_first_reply_and_changes_nothing(service):
    queue, sent, key = emptied(service, "ann"), body(), {"Idempotency-Key": "once"}
    first = queue.post("/restore", key, **sent).json()
    queue.join("bob", **INSIDE)
    lose(queue, "bob")
    assert queue.post("/restore", key, **sent).json() == first
    assert refusal(queue.post("/restore", key, **body(2))) == (422, "idempotency_key_reused")
    assert queue.line() == ["ann"]


def test_the_reply_lists_only_so_many_and_counts_all(service, monkeypatch):
    monkeypatch.setattr(bulk, "_MAX_LISTED", 2)
    queue = emptied(service, *"abc")
    done, again = (queue.post("/restore", **body(hours=30)).json() for _ in range(2))
    assert (done["restored_count"], len(done["restored"])) == (3, 2)
    assert (again["skipped_by_reason"], len(again["skipped"])) == ({"already_restored": 3}, 2)
    assert "24 hours" in done["warnings"][0]


def test_it_takes_an_operator_a_reason_and_a_time_that_has_passed(guarded):
    queue = emptied(guarded, "ann")
    for role in ("platform", "driver", "viewer"):
        assert refusal(queue.post("/restore", bearer(role, "ann"), **body()))[0] == 403
    for wrong in (body(hours=-1), {"since": body()["since"]}, {"reason": "Why"}, body() | {"since": 5}):
        assert refusal(queue.post("/restore", **wrong)) == (422, "invalid_request")
    assert queue.line() == []
    queue.post("/restore", bearer("operator", "olga"), **body())
    (event,) = queue.events("driver_restored")
    assert (event["by"], event["reason"]) == ("olga", "The feed was down")
