"""The reply to an operator's order, and the log, say what it did."""

import pytest

from tests.support.waiting import until

HOUR, MONTH = 3600, 30 * 86_400


@pytest.fixture
def queue(service):
    made = service.new_queue()
    made.join("a", "b")
    return made


def ban(queue, seconds, **headers):
    return queue.post("/drivers/a/remove", headers, reason="touting", ban_seconds=seconds).json()


def test_a_shorter_ban_replaces_a_longer_one_and_says_so(queue):
    long, key = ban(queue, MONTH), {"Idempotency-Key": "shorten"}
    assert (long.get("replaced_ban_until"), long["warnings"]) == (None, [])
    short = ban(queue, HOUR, **key)
    assert short["banned_until"] < short["replaced_ban_until"] == long["banned_until"]
    assert "shortened the driver's ban" in short["warnings"][0]
    assert ban(queue, HOUR, **key) == short

    longer = ban(queue, 2 * HOUR)
    assert (longer["replaced_ban_until"], longer["warnings"]) == (short["banned_until"], [])
    replaced = [event.get("replaced_ban_seconds") for event in queue.events("driver_removed")]
    assert replaced == [None, pytest.approx(MONTH, abs=60), pytest.approx(HOUR, abs=60)]


def test_a_removal_with_no_ban_leaves_a_ban_standing(queue):
    ban(queue, HOUR)
    banned, removed = ban(queue, MONTH), ban(queue, 0)
    assert (removed["banned_until"], removed.get("replaced_ban_until")) == (banned["banned_until"], None)
    assert "their ban stands" in removed["warnings"][0]


def test_a_restore_says_that_no_place_came_back(queue):
    queue.put(retention_seconds=0.05)
    ban(queue, MONTH)
    queue.join("c"), queue.post("/drivers/c/leave")
    until(lambda: queue.get("/drivers/c").status_code == 404)
    restored = queue.post("/drivers/a/restore", reason="a mistake").json()
    assert (restored["position"], restored["banned_until"]) == (None, None)
    assert restored["warnings"][0].startswith("No place came back")


def test_a_second_pause_replaces_the_reason_only_with_another(queue):
    assert not [each for each in queue.post("/pause", reason="Snow").json()["warnings"] if "paused" in each]
    began = queue.get("/stats").json()["pause"]["at"]
    for body in ({}, {"reason": "Snow"}):
        again = queue.post("/pause", **body).json()
        assert (again["pause_reason"], again["warnings"][0]) == ("Snow", "The queue was paused already.")

    second = queue.post("/pause", reason="A crash").json()
    assert second["pause_reason"] == "A crash"
    assert second["warnings"][0].endswith("replaces “Snow”.")
    assert queue.get("/stats").json()["pause"]["at"] == began
    fields = ("reason", "already_paused", "replaced_reason")
    logged = [tuple(map(event.get, fields)) for event in queue.events("queue_paused")]
    assert logged == [("Snow", None, None), ("A crash", True, "Snow")]
