"""Breaks, and pauses that close or freeze, as callers see them."""

import pytest

from tests.support.service import bearer, refusal


def gauge(service, queue, name):
    prefix = f'rfifo_{name}{{queue="{queue.name}"}} '
    return next(
        float(line.removeprefix(prefix))
        for line in service.http.get("/metrics").text.splitlines()
        if line.startswith(prefix)
    )


def test_a_driver_takes_and_ends_only_their_own_break(guarded):
    queue, ann, bob = guarded.new_queue(break_seconds=600), bearer("driver", "ann"), bearer("driver", "bob")
    queue.join("ann")
    path = f"{queue.path}/drivers/ann/break"
    for method in ("POST", "DELETE"):
        assert refusal(guarded.http.request(method, path, headers=bob)) == (403, "forbidden")

    resting = guarded.http.post(path, headers=ann).json()
    assert [resting[key] for key in ("status", "reason", "position", "break_seconds_left")] == [
        "away",
        "break",
        1,
        600,
    ]
    back = guarded.http.delete(path, headers=ann).json()
    assert back["status"] == "waiting" and 0 < back["break_seconds_left"] <= 599


def test_stats_and_metrics_show_breaks_and_a_pauses_switches(service):
    queue = service.new_queue(break_seconds=600)
    queue.join("ann", "bob")
    queue.post("/drivers/ann/break")
    queue.post("/pause", close=True)
    stats = queue.get("/stats").json()
    assert (stats["away"], stats["on_break"], stats["pause"]["close"], stats["pause"]["freeze"]) == (
        1,
        1,
        True,
        False,
    )
    assert [gauge(service, queue, name) for name in ("drivers_on_break", "queue_closed", "queue_frozen")] == [
        1,
        1,
        0,
    ]
    assert refusal(queue.post("/drivers/cy/join")) == (409, "queue_closed")


def test_a_second_pause_changes_only_what_it_names_and_says_so(service):
    queue = service.new_queue()
    queue.post("/pause", reason="The feed is down", freeze=True)
    steps = [
        ({}, (False, True), ""),
        ({"freeze": None, "close": False}, (False, True), ""),
        ({"close": True}, (True, True), " It is now closed to new joins too."),
        ({"freeze": False}, (True, False), " Its clocks of absence now run again."),
    ]
    for body, switches, said in steps:
        reply = queue.post("/pause", **body).json()
        assert (reply["closed"], reply["frozen"], reply["pause_reason"]) == (*switches, "The feed is down")
        assert reply["warnings"][0] == "The queue was paused already." + said
    logged = [tuple(map(event.get, ("close", "freeze", "changed"))) for event in queue.events("queue_paused")]
    assert logged == [(None, True, None), (True, True, ["close"]), (True, None, ["freeze"])]
    assert not queue.post("/resume").json()["closed"]


@pytest.mark.parametrize(
    "body", [b'{"freeze": "yes"}', b'{"close": 1}', b'{"freeze": true', b'[{"close": true}]']
)
def test_a_switch_that_cannot_be_read_does_not_make_a_plain_pause(service, body):
    queue = service.new_queue()
    assert refusal(service.http.post(f"{queue.path}/pause", content=body)) == (422, "invalid_request")
    assert not queue.get().json()["paused"]


def test_a_pause_warns_of_a_misspelt_switch(service):
    reply = service.new_queue().post("/pause", frozen=True).json()
    assert (reply["paused"], reply["frozen"]) == (True, False)
    assert reply["warnings"][0] == "“frozen” was ignored. Did you mean “freeze”?"
