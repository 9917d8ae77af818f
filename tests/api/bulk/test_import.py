"""A line moves in from another system. tests/store/places has what takes a moving clock."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from rfifo.audit.auditor import audit
from tests.support.history.every_event import INSIDE, LOT, OUTSIDE
from tests.support.service import bearer, refusal


def ago(**span):
    return (datetime.now(UTC) - timedelta(**span)).isoformat()


def item(driver_id, minutes=10, **fields):
    return {"driver_id": driver_id, "joined_at": ago(minutes=minutes), **fields}


def send(queue, items, headers=None):
    reply = queue.post("/drivers/import", headers, items=items)
    assert reply.status_code == 200, reply.text
    return reply.json()["items"]


def test_a_long_line_comes_in_order_behind_those_in_line_even_when_closed(service):
    queue = service.new_queue()
    queue.join("first")
    queue.post("/pause", close=True)
    items = [item(f"d{number}", 900 - number) for number in range(620)]
    for call in (items[:500], items[500:]):
        random.Random(0).shuffle(call)
        assert [each["driver_id"] for each in send(queue, call)] == [each["driver_id"] for each in call]
    assert queue.line() == ["first", *(each["driver_id"] for each in items)]
    assert audit(queue.events()).violations == []


def test_it_takes_the_fields_of_a_join_and_the_wait_counts_from_the_time_given(service):
    queue = service.new_queue(products={"xl": {}})
    fields = {"products": ["xl"], "min_net_earnings": 5, "auto_floor": True, "metadata": {"seats": []}}
    (driver,) = send(queue, [sent := item("ann", 30, **fields)])
    assert driver == queue.driver("ann") | {"imported": True}
    assert fields.items() <= driver.items() and driver["last_change"]["kind"] == "imported"
    given, shown = (datetime.fromisoformat(each["joined_at"]) for each in (sent, driver))
    assert abs(shown - given) <= timedelta(milliseconds=1)
    queue.answer(queue.request(product="xl", earnings=500)["offer"], "accept")
    assert 1800 <= queue.events("offer_accepted")[0]["waited_seconds"] < 1860


def test_each_item_has_its_own_result(service):
    queue = service.new_queue(lot=LOT, capacity=3, airport="moving-in")
    service.new_queue(airport="moving-in").join("other")
    queue.join("here", "banned", **INSIDE)
    queue.post("/drivers/banned/remove", reason="Why", ban_seconds=600)
    cases = [
        (item("here", 90, min_net_earnings=9), False),
        (item("banned", 90), "banned"),
        (item("other", 90), "in_another_queue"),
        (item("outside", 90, **OUTSIDE), "outside_lot"),
        (item("van", 90, products=["xl"]), "products"),
        (item("half", 90, latitude=10.5), "longitude"),
        (item("early", -10), "joined_at"),
        (item("late", 25 * 60), "joined_at"),
        *(
            ({"driver_id": "odd", "joined_at": time}, "joined_at")
            for time in (1_800_000_000, None, "2026-01-31T08:00:00", "0001-01-01T00:00:00+14:00")
        ),
        ({"driver_id": "odder", "joined_at": "9999-12-31T23:59:59-14:00"}, "joined_at"),
        ("text", "item"),
        (item("twice", 5), "driver_id"),
        (item("twice", 50), True),
        (item("last", 1), "queue_full"),
        (item("fits", 20), True),
    ]
    replies = send(queue, [sent for sent, _ in cases])
    results = [
        each["errors"][0]["field"] if "errors" in each else each.get("code", each.get("imported"))
        for each in replies
    ]
    assert results == [expected for _, expected in cases]
    assert queue.line() == ["here", "twice", "fits"]
    assert queue.driver("here")["min_net_earnings"] is None


@pytest.mark.parametrize("headers", [None, {"Idempotency-Key": "cut-over"}])
def test_a_repeat_puts_back_nobody_who_has_gone_since(service, headers):
    queue = service.new_queue(mechanism="strict_fifo")
    items = [item(f"d{number}", 200 - number) for number in range(120)]
    first = send(queue, items, headers)
    queue.answer(queue.request()["offer"], "accept")
    queue.post("/drivers/d99/leave")
    events = queue.events()
    again = send(queue, items, headers)
    assert queue.events() == events
    if headers:
        assert again == first
        reused = queue.post("/drivers/import", headers, items=items[:1])
        assert refusal(reused) == (422, "idempotency_key_reused")
    else:
        assert [again[0]["code"], again[99]["code"], again[1]["imported"]] == ["stay_ended"] * 2 + [False]


def test_a_platform_or_an_operator_may_and_is_named(guarded):
    operator = bearer("operator", "olga")
    queue = guarded.new_queue()
    for role in ("driver", "rider", "viewer"):
        assert refusal(queue.post("/drivers/import", bearer(role, "ann"), items=[item("ann")]))[0] == 403
    send(queue, [item("ann")], bearer("platform", "backend"))
    send(queue, [item("bob")], operator)
    joins = queue.events("driver_joined")
    assert [(each["by"], each["imported"]) for each in joins] == [("backend", True), ("olga", True)]


def test_a_call_may_be_empty_but_not_too_long_and_has_no_trial(service):
    queue = service.new_queue()
    assert send(queue, []) == []
    assert refusal(queue.post("/drivers/import", items=[item("ann")] * 501)) == (422, "invalid_request")
    assert refusal(queue.post("/drivers/import?dry_run=true", items=[item("ann")]))[0] == 422
    assert queue.line() == []
