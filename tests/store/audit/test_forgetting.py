"""What the audit forgets, so that its memory does not grow with the log, and what it must keep."""

from rfifo.audit.auditor import audit
from rfifo.audit.findings import MAX_VIOLATIONS

DAY_SECONDS = 86_400


async def test_a_place_that_was_held_for_days_can_be_given_back(store):
    queue = await store.queue("a")
    for day in range(5):
        await queue.wait(2 * DAY_SECONDS)
        await queue.join(f"d{day}")
    await queue.remove("a", "a mistake")
    await queue.wait(3000)
    await queue.join("later")
    assert (await queue.restore("a", "sorry"))["position"] == 1
    assert await queue.violations() == []


async def test_a_place_that_was_given_up_days_ago_can_not(store):
    queue = await store.queue("a")
    await queue.leave("a")
    for day in range(3):
        await queue.wait(2 * DAY_SECONDS)
        await queue.join(f"d{day}")
    events = await queue.log()
    events[-1] |= {"type": "driver_restored", "driver_id": "a", "ticket": 3, "position": 1}
    (found,) = audit(events).violations
    assert "too long ago" in found.message


async def test_violations_past_the_limit_are_only_counted(store):
    events = await (await store.queue()).log()
    findings = audit(events + events[-1:] * (MAX_VIOLATIONS + 7))
    assert (len(findings.violations), findings.violations_left_out) == (MAX_VIOLATIONS, 7)
