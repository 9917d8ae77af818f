"""The audit catches a forged break, and what a close or a freeze should have stopped."""

from copy import deepcopy

import pytest

from rfifo.audit.auditor import audit


@pytest.fixture
async def log(store):
    rules = {"mechanism": "strict_fifo", "away_after_seconds": 500.0, "grace_seconds": 0.0, "patience": 1}
    queue = await store.queue("ab", **rules, break_seconds=100.0)
    await queue.start_break("a"), await queue.wait(30), await queue.end_break("a"), await queue.rejoin("a")
    (
        await queue.set_paused(True, close=True, freeze=True),
        await queue.wait(1000),
        await queue.set_paused(False),
    )
    await queue.start_break("a"), await queue.join("c"), await queue.offered(), await queue.wait(600)
    events = await queue.log()
    assert audit(events).violations == []
    return events


def nth(events, event_type, index=0):
    return [each for each in events if each["type"] == event_type][index]


def never_resumed(events):
    nth(events, "queue_resumed").update(type="queue_paused", close=True, freeze=True)


FORGERIES = [
    ("not so much time", lambda log: nth(log, "queue_configured")["rules"].pop("break_ms")),
    ("not so much time", lambda log: nth(log, "driver_away", 1).update(break_seconds_left=100)),
    ("had lasted 30 seconds", lambda log: nth(log, "break_ended").update(seconds=1)),
    ("had not run out", lambda log: nth(log, "break_ended").update(ran_out=True)),
    ("longer than the allowance", lambda log: nth(log, "break_ended", 1).update(seconds=71)),
    ("break had not ended", lambda log: nth(log, "break_ended").update(type="plan_reset")),
    ("line was closed", never_resumed),
    ("no time to report", lambda log: nth(log, "driver_left").update(at=nth(log, "queue_resumed")["at"])),
]


async def test_each_forgery_is_caught(log):
    for message, forge in FORGERIES:
        events = deepcopy(log)
        forge(events)
        assert [found for found in audit(events).violations if message in found.message], message


async def test_no_clock_of_absence_may_run_during_a_freeze(log):
    never_resumed(log)
    caught = {found.type for found in audit(log).violations if "frozen" in found.message}
    assert caught == {"offer_expired", "driver_away", "driver_left"}


async def test_an_audit_can_start_from_a_checkpoint_in_a_freeze(store):
    queue = await store.queue("a", break_seconds=100.0, log_length=40)
    await queue.set_paused(True, close=True, freeze=True)
    for _ in range(10):
        await queue.rejoin("a")
    await queue.wait(50), await queue.start_break("a"), await queue.wait(50)
    await queue.set_paused(False), await queue.wait(20), await queue.end_break("a")
    whole = await queue.log()
    events = whole[whole.index(nth(whole, "checkpoint")) :]
    assert (events[0]["close"], events[0]["freeze"], events[-2]["seconds"]) == (True, True, 20)
    assert audit(whole).violations == audit(events).violations == []

    del events[0]["freeze"]
    assert audit(whole).violations and audit(events).violations
