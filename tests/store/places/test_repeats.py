"""A repeated call does no more than the first, however late it comes."""

from contextlib import suppress
from functools import partial

import pytest

from rfifo.audit.auditor import audit
from rfifo.dispatch.store.commands import Once
from rfifo.dispatch.store.refusals import Refused

RETENTION_SECONDS = 100
RULES = {"mechanism": "strict_fifo", "retention_seconds": float(RETENTION_SECONDS), "offer_seconds": 300.0}
MONTH = 30 * 86_400


async def outlast_retention(queue):
    """Keys expire by Redis' own clock, so this removes those that would have."""
    await queue.wait(RETENTION_SECONDS + 1)
    for key in map(bytes.decode, await queue.store.keys()):
        if 0 <= await queue.store.client.command("PTTL", key) <= RETENTION_SECONDS * 1000:
            await queue.store.client.command("DEL", key)


async def matched(queue):
    await queue.accept((await queue.offered(trip_id="t"))["offer_id"])


async def banned(queue):
    await queue.remove("a", "touting", ban_seconds=MONTH)


async def long_banned(queue):
    await banned(queue)
    await outlast_retention(queue)


async def joined_again(queue):
    await queue.remove("a", "touting")
    await queue.join("a")


async def offered(queue):
    await queue.offered(trip_id="t")


# What comes before, and the command with its arguments. An answer's is the offer that the head holds.
CALLS = {
    "join": (None, "join", "d"),
    "leave": (offered, "leave", "a"),
    "leave after a match": (matched, "leave", "a"),
    "remove": (offered, "remove", "a", "touting"),
    "remove under a ban": (banned, "remove", "a", "touting"),
    "restore after a ban": (banned, "restore", "a", "a mistake"),
    "restore after a long ban": (long_banned, "restore", "a", "a mistake"),
    "restore after a new join": (joined_again, "restore", "a", "a mistake"),
    "restore after a match": (matched, "restore", "a", "a mistake"),
    "accept": (offered, "accept"),
    "decline": (offered, "decline"),
    "cancel": (offered, "cancel", "t"),
    "cancel after a match": (matched, "cancel", "t"),
    "release": (matched, "release", "t"),
    "start": (matched, "start", "t"),
    "pause": (None, "set_paused", True),
}


@pytest.mark.parametrize("once", [None, Once("key", "the call")], ids=["no key", "key"])
@pytest.mark.parametrize("call", CALLS)
async def test_a_repeat_changes_nothing_before_or_after_records_expire(store, call, once):
    queue, (prepare, command, *arguments) = await store.queue("abc", **RULES), CALLS[call]
    if prepare:
        await prepare(queue)
    arguments = arguments or [(await queue.driver("a"))["offer"]["offer_id"]]
    send = partial(getattr(queue, command), *arguments, once=once)
    first, log = await send(), await queue.log()
    again = await send()
    assert again == first or not once
    assert await queue.log() == log

    await outlast_retention(queue)
    with suppress(Refused):
        await send()
    assert await queue.log() == log


async def test_a_repeated_ban_keeps_no_claim_to_the_place_alive(store):
    queue = await store.queue("abc", **RULES)
    for _ in range(3):
        await banned(queue)
        await queue.wait(RETENTION_SECONDS * 0.4)
    for _ in range(2):
        driver = await queue.restore("a", "a mistake")
        assert (driver["position"], driver["banned_until"]) == (None, None)
    await queue.join("a")
    await queue.restore("a", "a mistake")
    assert await queue.line() == list("bca")


@pytest.mark.parametrize(("command", "subject"), [("leave", "a"), ("cancel", "t")])
async def test_a_call_that_renews_a_record_does_not_renew_its_place(store, command, subject):
    queue = await store.queue("abc", **RULES, restore_seconds=1.0)
    await matched(queue)
    await queue.wait(RETENTION_SECONDS - 1)
    await getattr(queue, command)(subject)
    await queue.wait(2)
    assert (await queue.restore("a", "asked"))["position"] is None


async def test_a_ban_with_no_place_behind_it_is_lifted_wherever_the_driver_stands(store):
    queue, other = await store.queue("a", **RULES), await store.queue()
    await long_banned(queue)
    await other.join("a")
    assert (await queue.restore("a", "served"))["banned_until"] is None


async def test_a_ban_that_has_ended_is_not_logged_as_lifted(store):
    queue = await store.queue("ab", **RULES)
    await queue.remove("a", "touting", ban_seconds=5)
    await queue.wait(5)
    assert (await queue.restore("a", "served"))["position"] == 1
    assert await queue.log("ban_lifted") == []


@pytest.mark.parametrize("from_checkpoint", [False, True])
async def test_the_audit_catches_a_banned_driver_put_back_with_no_place_to_give(store, from_checkpoint):
    queue = await store.queue("abc", **RULES)
    await banned(queue)
    await queue.configure(**RULES, log_length=28)
    await queue.wait(RETENTION_SECONDS + 1)
    await queue.restore("a", "a mistake")
    events = await queue.log()
    types = [event["type"] for event in events]
    put_back = {"type": "driver_restored", "ticket": types.index("driver_joined") + 1, "position": 1}
    events.append(events[-1] | put_back | {"seq": len(events) + 1})
    found = audit(events[types.index("checkpoint") if from_checkpoint else 0 :]).violations
    assert [each.message for each in found] == ["the banned driver's place was too old to give back"]
