"""`--driver`."""

from typing import get_type_hints

import pytest

from rfifo.export.columns import may_hold_any_text
from rfifo.export.one_driver import Screen
from rfifo.service.events.types import EVENT_CLASSES
from tests.support.history.archives import archived, history_at, write_minutes
from tests.support.history.copying import as_served
from tests.support.history.exports import FIFO, busy_hour, picked

EVERYONE = {"ann-1", "007", "cy-3", "dee-4", "rider-1", "rider-2", "rider-3", "desk"}


@pytest.mark.parametrize("driver_id", ["ann-1", "007", "cy-3"])
async def test_no_table_names_anyone_else(store, archive, export, driver_id):
    queue = await busy_hour(store)
    await archived(queue, archive)
    assert await queue.log("checkpoint", "checkpoint_part")
    # Random numbers and times can hold those digits.
    others = {'"007"' if each == "007" else each for each in EVERYONE - {driver_id}}
    for table in ("events", "trips", "stays"):
        for suffix in ("jsonl", "csv"):
            text = export(queue.name, table, "--driver", driver_id, suffix=suffix).file.read_text()
            assert f'"{driver_id}"' in text or table == "trips"
            assert [other for other in others if other in text] == []


async def test_a_driver_gets_all_their_events_and_the_trips_that_they_were_offered(store, archive, export):
    queue = await busy_hour(store)
    await archived(queue, archive)
    events = export(queue.name, "events", "--driver", "007")
    own = as_served(await queue.log(driver_id="007"))
    assert [event["id"] for event in events.rows if event.get("driver_id")] == [event["id"] for event in own]
    assert all(offer in events.rows for offer in own if offer["type"] == "offer_made")
    requests = [event for event in events.rows if event["type"] == "trip_requested"]
    assert [(each["trip_id"], each.get("exclude_drivers")) for each in requests] == [
        ("shared", None),
        ("barred", ["007"]),
    ]
    (removal,) = (event for event in events.rows if event["type"] == "driver_removed")
    assert picked([removal], "reason", "by", "ban_seconds") == [("withheld", "withheld", 60)]
    assert f"the reason in event {removal['seq']} is withheld" in events.said

    whole = export(queue.name, "trips").rows[0]
    assert export(queue.name, "trips", "--driver", "007").rows == [
        whole | {"rider_id": None, "driver_id": None}
    ]
    stays = [row for row in export(queue.name, "stays").rows if row["driver_id"] == "007"]
    assert export(queue.name, "stays", "--driver", "007").rows == stays


async def test_text_that_a_later_version_adds_is_left_out(store, archive, export):
    log = await (await store.queue("a", **FIFO)).log()
    log[-1] |= {"beside": "bob", "lane": 3}
    log.append(log[-1] | {"seq": len(log) + 1, "type": "driver_swapped"})
    write_minutes(history_at(archive), log)
    rows = export("ord", "events", "--driver", "a").rows
    assert [(row["type"], row["lane"], "beside" in row) for row in rows] == [
        ("driver_joined", 3, False),
        ("driver_swapped", 3, False),
    ]


def test_only_the_fields_that_can_name_others_are_screened():
    """A new field of text fails this, until it is listed here or in one_driver.py."""
    screened = set()
    for hints in map(get_type_hints, EVENT_CLASSES.values()):
        if {"driver_id", "trip_id"} & hints.keys():
            event = {name: "text" for name, hint in hints.items() if may_hold_any_text(hint)}
            screened |= {name for name, _ in event.items() - Screen("a", hints)(event).items()}
    assert screened == {"driver_id", "rider_id", "by", "reason", "had", "exclude_drivers"}


async def test_an_id_that_nobody_has_is_named(store, archive, export):
    await archived(queue := await store.queue("a"), archive)
    assert "'b' has no stays" in export(queue.name, "stays", "--driver", "b").said
    assert export(queue.name, "stays", "--driver", "").status == 2
