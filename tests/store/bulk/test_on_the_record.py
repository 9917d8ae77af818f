"""What the audit and the export make of imports and of restores of all lost places."""

from datetime import timedelta

import pytest

from rfifo.archive.period import ALL_TIME
from rfifo.audit.auditor import audit
from rfifo.export.sources.record import Batch, Record
from rfifo.export.tables.all import TABLES
from tests.support.bulk import PRESENCE, bring_in, outage, restore_lost
from tests.support.history.copying import as_served


def messages(events):
    return [found.message for found in audit(events).violations]


async def test_an_import_that_jumps_the_line_is_caught_however_it_is_logged(store):
    queue = await store.queue("a", mechanism="strict_fifo")
    await bring_in(queue, "b", store.now - 60_000)
    *before, joined = await queue.log()
    assert messages([*before, joined | {"position": 1}]) == ["gives place 1, and the line gives 2"]
    assert messages([*before, joined | {"waited_seconds": 1e6}]) == ["the driver can't have waited that long"]
    await queue.offered()
    *before, offer = await queue.log()
    assert messages([*before, offer | {"driver_id": "b"}])


async def forged_restore(queue, **fields):
    """What the audit would say if driver a's first loss were undone now, with these fields."""
    await queue.set_paused(True)
    events, loss = await queue.log(), (await queue.log("driver_left"))[0]
    honest = {"driver_id": "a", "ticket": loss["ticket"], "lost_seq": loss["seq"], "position": 1}
    events[-1] |= {"type": "driver_restored", **honest, **fields}
    return messages(events)


async def test_a_restore_to_an_earlier_place_of_the_same_driver_is_caught(store):
    queue = await store.queue("a", **PRESENCE)
    await queue.rejoin("a")
    await outage(queue)
    given_up = (await queue.log("driver_joined"))[0]["seq"]
    assert await forged_restore(queue) == []
    assert await forged_restore(queue, ticket=given_up) == [
        "the driver did not lose that place through absence"
    ]


@pytest.mark.parametrize("way", ["leave", "rejoin", "remove", "accept"])
async def test_a_restore_of_a_driver_who_has_gone_their_way_is_caught(store, way):
    queue = await store.queue("a", **PRESENCE)
    await outage(queue)
    await queue.join("a")
    arguments = {"remove": ["a", "Why"]}.get(way, ["a"])
    await getattr(queue, way)(*([(await queue.offered())["offer_id"]] if way == "accept" else arguments))
    (found,) = await forged_restore(queue)
    assert found.startswith("the driver has since been matched or removed")


async def test_a_loss_that_names_a_better_place_is_caught(store):
    queue = await store.queue("ab", **PRESENCE)
    await outage(queue, heard="a")
    *before, loss = await queue.log()
    assert messages([*before, loss | {"ticket": 1}]) == ["it names another place than the driver's"]


async def test_a_driver_who_is_heard_from_first_and_gets_every_trip_is_not_named_as_favoured(store):
    queue = await store.queue(**PRESENCE | {"mechanism": "randomized_fifo"}, bins=[[1, 12]])
    await bring_in(queue, [f"d{number}" for number in range(12)], store.now - 60_000)
    await outage(queue)
    await restore_lost(queue)
    for _ in range(8):
        await queue.join("d5")
        await queue.accept((await queue.offered())["offer_id"])
    assert audit(await queue.log()).favoured == []


@pytest.mark.parametrize(("later", "outcomes"), [(0, ["matched"]), (7200, ["grace_expired", "matched"])])
async def test_an_exported_stay_counts_from_the_imported_time_and_goes_on_unless_it_was_settled(
    store, later, outcomes
):
    queue = await store.queue(**PRESENCE)
    await bring_in(queue, "a", store.now - 600_000)
    await outage(queue)
    await queue.wait(later)
    await restore_lost(queue)
    await queue.heartbeat("a")
    await queue.accept((await queue.offered())["offer_id"])
    batch = Batch(as_served(await queue.log()), "nothing")
    rows = list(TABLES["stays"](Record(lambda: iter([batch]), ALL_TIME, pytest.fail), None).rows())
    assert [row["outcome"] for row in rows] == outcomes
    assert rows[0]["imported"] and rows[0]["ended_at"] - rows[0]["joined_at"] == timedelta(seconds=660)
    assert (sum(row["wait_seconds"] for row in rows), rows[-1]["restores"]) == (660, 1)
