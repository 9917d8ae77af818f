"""What is checked beside the audit, the repeats and `tests.support.invariants`."""

import asyncio
from operator import itemgetter

from tests.random_run.airport import DRIVERS, OFFER_ENDS
from tests.random_run.exports import exports_agree
from tests.random_run.features import features_of_plan
from tests.random_run.told import drivers_are_told_what_the_log_says
from tests.support.history.copying import Copying, as_served, audited, files_of, standing_events


async def plans_keep_coming(airport, queue):
    """For a queue that has just been given its turn to plan."""
    now, config = await queue.snapshot(), queue.live.config
    assert not now.plan_failed
    assert 0 <= now.now - now.planned_at < config.replan_seconds * 1000
    assert {name: plan["version"] for name, plan in now.product_plans.items()} == dict.fromkeys(
        config.products, now.plan["version"]
    )
    airport.reached.update(features_of_plan(now.plan, config))


async def everyone_is_in_one_place(airport, queue):
    """The line, the records, the figures and the log all tell the same."""
    logged = queue.auditor.state
    (line, _), drivers, now, *trips = await asyncio.gather(
        queue.drivers(100), queue.drivers_by_id(DRIVERS), queue.snapshot(), *map(queue.trip, logged.searches)
    )
    assert [each["driver_id"] for each in line] == sorted(logged.line.tickets, key=logged.line.place_of)
    in_line = [each for each in drivers if each and each["status"] not in ("matched", "left")]
    assert sorted(line, key=itemgetter("driver_id")) == sorted(in_line, key=itemgetter("driver_id"))
    await drivers_are_told_what_the_log_says(airport, queue, drivers)
    for product, (length, _) in now.sizes.items():
        places = [each["places"][product]["position"] for each in line if product in each["products"]]
        assert places == list(range(1, length + 1))

    held = {each["offer"]["offer_id"]: each["offer"] for each in line if each["offer"]}
    assert held == {offer["offer_id"]: offer for each in trips for offer in each["offers"]}
    assert held.keys() == queue.open_offers.keys()
    assert all(each["offer"]["product"] in each["products"] for each in line if each["offer"])
    for offers in (each["offers"] for each in trips if each["offers"]):
        assert offers == sorted(offers, key=itemgetter("attempt"))
        assert not any(offer["accepted"] for offer in (offers[0], *offers[:-1]))
    waiting = sum(not each["offers"] for each in trips)
    assert (now.open_offers, now.waiting_trips) == (len(held), waiting)
    assert sum(trips for _, trips in now.sizes.values()) == waiting


async def everything_ends(airport):
    """Every search ends and every offer is counted, and a deleted queue leaves its archive and no key."""
    for queue in airport.queues:
        await queue.set_paused(True)
        await queue.wait(120)
        await airport.catch_up(queue)
        assert not (queue.auditor.state.searches or queue.open_offers)
        counted = (await queue.snapshot()).offers_by_bin().values()
        ended = sum(queue.counts[end] for end in OFFER_ENDS)
        assert sum(sum(outcomes.values()) for outcomes in counted) == ended == queue.counts["offer_made"]
        await exports_agree(queue)
        await _delete_and_archive(airport, queue)
    assert await airport.store.keys() == []


async def _delete_and_archive(airport, queue):
    worker, airport.archive.fault = Copying(queue, airport.archive), None
    await queue.live.maintenance.delete(force=True, archives=[worker.target.id], by="olga")
    await airport.store.catalog.registry.remove(queue.live.keys)
    await worker.copier.step(stopping=True)
    *archived, end = standing_events(worker.history)
    logged = as_served(queue.logged)
    assert archived == [logged[event["seq"] - 1] for event in archived]
    assert (end["type"], end["seq"], end["by"]) == ("queue_deleted", len(logged) + 1, "olga")
    assert {file.link.fork_after for file in files_of(worker.history)} == {None}
    assert [fault for fault in audited(worker.history).faults if fault.kind != "gap"] == []
