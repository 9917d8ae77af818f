"""Gaps, forks, several histories and damaged files."""

import pytest

from tests.support.history.archives import archived, history_at, write_minutes
from tests.support.history.copying import as_served
from tests.support.history.exports import FIFO, matched, now_of, picked

TABLES = ("events", "trips", "stays")


async def test_a_gap_is_named_and_the_rows_across_it_are_marked(store, archive, export):
    queue = await store.queue("abcd", **FIFO)
    offer = await queue.offered(trip_id="lost")
    before = await queue.log()
    await queue.accept(offer["offer_id"])
    await queue.leave("b")
    store.now += 60_000
    await queue.join("b")
    lost = len(await queue.log()) - len(before)
    store.now += 60_000
    for trip_id in "tuv":
        await matched(queue, trip_id)
    write_minutes(history_at(archive), before)
    write_minutes(history_at(archive), (await queue.log())[len(before) + lost :], gap=lost)

    events, trips, stays = (export("ord", table) for table in TABLES)
    for done in (events, trips, stays):
        assert f"events {len(before) + 1} to {len(before) + lost} are lost" in done.said
    assert picked(trips.rows, "trip_id", "outcome", "partial")[:2] == [
        ("lost", "unknown", True),
        ("t", "matched", False),
    ]
    assert picked(stays.rows, "driver_id", "outcome", "wait_seconds", "partial") == [
        ("a", "unknown", None, True),
        ("b", "unknown", None, True),
        ("c", "matched", 120, True),
        ("d", "matched", 120, True),
        ("b", "matched", 60, True),
    ]


async def test_what_a_fork_took_back_is_left_out_with_a_word(store, archive, export):
    lost, standing = await store.queue("ab", **FIFO), await store.queue("cd", **FIFO)
    shared = len(await lost.log())
    await matched(lost, "twice", 10.0)
    store.now += 60_000
    await matched(lost, "forgotten")
    edge = now_of(store)
    store.now += 2 * 86_400_000
    await matched(standing, "twice", 20.0)
    write_minutes(history_at(archive), await lost.log())
    write_minutes(history_at(archive), (await standing.log())[shared:], fork_after=shared)

    events, trips = export("ord", "events"), export("ord", "trips")
    assert events.rows == as_served((await lost.log())[:shared] + (await standing.log())[shared:])
    assert picked(trips.rows, "trip_id", "earnings") == [("twice", 20)]
    earlier = export("ord", "trips", "--until", edge)
    assert earlier.rows == []
    for done in (events, trips, earlier):
        assert f"took back the events after number {shared}" in done.said
    assert export("ord", "trips", "--since", now_of(store)).said == ""


@pytest.mark.parametrize(("is_deleted", "outcome"), [(True, "queue_deleted"), (False, "unknown")])
async def test_each_history_of_a_name_is_exported_in_turn(store, archive, export, is_deleted, outcome):
    for name, rules in (("b2", {}), ("a1", {"driver_cost_per_hour": 60.0})):
        queue = await store.queue("a", **FIFO, **rules)
        store.now += 60_000
        await queue.offered(trip_id="t")
        if rules:
            await queue.leave("a")
            await queue.cancel("t")
        log = await queue.log()
        if is_deleted and not rules:
            log.append({"id": "9-9", "seq": len(log) + 1, "at": log[-1]["at"], "type": "queue_deleted"})
        write_minutes(history_at(archive, name=name), log)
        await store.catalog.delete(store.queues.pop().name, force=True)
    trips = export("ord", "trips")
    assert picked(trips.rows, "outcome", "partial") == [(outcome, not is_deleted), ("cancelled", False)]
    assert picked(export("ord", "stays").rows, "outcome", "payoff")[1:] == [("left", -1)]
    assert "`seq` starts again" in trips.said


def flip_a_byte(files):
    content = bytearray(files[1].read_bytes())
    content[-20] ^= 1
    files[1].write_bytes(content)


def swap(files):
    one, other = files[1].read_bytes(), files[2].read_bytes()
    files[1].write_bytes(other), files[2].write_bytes(one)


def add_a_byte_to_the_link(files):
    files[1].write_bytes(files[1].read_bytes().replace(b'"gap":0', b'"gap":1'))


DAMAGE = {
    "changed": flip_a_byte,
    "changed link": add_a_byte_to_the_link,
    "emptied": lambda files: files[1].write_bytes(b""),
    "missing": lambda files: files[1].unlink(),
    "swapped": swap,
    "last cut short": lambda files: files[-1].write_bytes(files[-1].read_bytes()[:-9]),
    "last emptied": lambda files: files[-1].write_bytes(b""),
}


async def five_minutes(store, archive):
    queue = await store.queue("abcde", **FIFO)
    for trip_id in "01234":
        await matched(queue, trip_id)
        store.now += 60_000
    await archived(queue, archive)
    return queue, sorted(archive.rglob("*.gz"))


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
async def test_damage_in_the_period_stops_the_export_and_leaves_the_old_file(store, archive, export, damage):
    queue, files = await five_minutes(store, archive)
    damage(files)
    for table in TABLES:
        (old := archive.parent / f"{table}.jsonl").write_text("old")
        done = export(queue.name, table)
        assert (done.status, old.read_text()) == (2, "old")
        assert f"{queue.name}/a1/2027-01-15/000000000" in done.said
    assert len(list(archive.parent.iterdir())) == 1 + len(TABLES)


async def test_damage_outside_the_period_is_only_named(store, archive, export):
    queue, files = await five_minutes(store, archive)
    files[1].write_bytes(b"")
    done = export(queue.name, "trips", "--since", "2027-01-15T08:03")
    assert picked(done.rows, "trip_id", "partial") == [("3", False), ("4", False)]
    assert "0000000002.jsonl.gz is damaged" in done.said


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--until", "2027-01-14"), "no event of that period"),
        (("--since", "2027-01-16"), "no event of that period"),
        (("--until", "2027-01-15"), "last event so far is of 2027-01-15 08:04:00"),
    ],
)
async def test_a_period_that_the_archive_does_not_cover_is_named(store, archive, export, flags, words):
    queue, _ = await five_minutes(store, archive)
    assert words in export(queue.name, "trips", *flags).said
