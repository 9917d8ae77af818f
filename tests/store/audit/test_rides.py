"""The audit catches a forged end of a trip."""

import pytest

from rfifo.audit.auditor import audit
from tests.support.history.exports import FIFO, matched

HAD_ENDED = "the trip had ended"
NOT_AWAITED = "was not completed, or had final earnings"
RELEASE = {"requested_seq": 1, "net_earnings": 30.0, "draws": "0" * 8}
# The type of the forged event, its trip and driver, its other fields, and what the audit says.
FORGERIES = [
    ("trip_completed", "paid", "a", {}, HAD_ENDED),
    ("trip_started", "paid", "a", {}, HAD_ENDED),
    ("trip_cancelled", "paid", "a", {}, HAD_ENDED),
    ("trip_released", "paid", "a", RELEASE, HAD_ENDED),
    ("trip_completed", "cancelled", "d", {}, HAD_ENDED),
    ("trip_completed", "riding", "a", {}, "the trip's driver was 'b'"),
    ("trip_completed", "searching", "d", {}, "had no driver"),
    ("trip_completed", "made up", "d", {}, "had no driver"),
    ("trip_completed", "unstarted", "c", {}, "did not complete trips"),
    ("earnings_set", "paid", "a", {"earnings": 9}, NOT_AWAITED),
    ("earnings_set", "riding", "b", {"earnings": 9}, NOT_AWAITED),
    ("trip_cancelled", "riding", "b", {"started": False}, "whether the trip had started"),
    ("trip_cancelled", "unstarted", "c", {"started": True}, "whether the trip had started"),
]


@pytest.fixture
def store_url(valkey):
    return valkey


async def test_each_forgery_is_caught(store):
    queue = await store.queue("abcd", **FIFO, complete_trips=True)
    for trip_id in ("paid", "riding", "unstarted", "cancelled"):
        await matched(queue, trip_id)
    await queue.complete("paid", earnings=40.0), await queue.start("riding"), await queue.cancel("cancelled")
    await queue.offered(trip_id="searching")
    await queue.configure(**FIFO)
    log = await queue.log()

    def said_of(event_type, trip_id, driver_id, fields):
        last = {"id": "9-9", "seq": log[-1]["seq"] + 1, "at": log[-1]["at"], "type": event_type}
        forged = last | {"trip_id": trip_id, "driver_id": driver_id, **fields}
        return " ".join(each.message for each in audit([*log, forged]).violations)

    assert said_of("trip_completed", "riding", "b", {}) == ""
    for *forgery, expected in FORGERIES:
        assert expected in said_of(*forgery), forgery


async def test_a_ride_from_before_the_audits_start_may_end(store):
    queue = await store.queue("a", **FIFO, complete_trips=True, log_length=40)
    await matched(queue, "t")
    await queue.start("t")
    await queue.configure(**FIFO, log_length=40)
    for driver_id in "bcdefghijkl":
        await queue.join(driver_id)
    await queue.wait(1)
    await queue.complete("t"), await queue.complete("t", earnings=9.0)
    log = await queue.log()
    findings = audit(log[log.index((await queue.log("checkpoint"))[-1]) :])
    assert (findings.events, findings.violations) == (3, [])
