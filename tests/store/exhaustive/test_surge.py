"""A surge on the sample queue, with every driver on an automatic floor."""

import itertools
import random

import pytest

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from tests.support.samples.ohare import SAMPLE_RULES, drawn_destinations
from tests.support.store import Store

DRIVERS_A_MINUTE = 10


@pytest.mark.parametrize("factor", [2, 5])
async def test_the_45_minutes_after_it_serve_the_usual_trips(valkey, factor):
    store, rng = Store(Client(Address.parse(valkey))), random.Random(0)
    await store.client.follow_primaries()
    queue = await store.queue(**SAMPLE_RULES, replan_seconds=60.0)
    driver_ids = map(str, itertools.count())

    async def arrive(drivers):
        for driver_id in itertools.islice(driver_ids, drivers):
            await queue.join(driver_id, auto_floor=True)

    async def matches_in(minutes, times_usual):
        """Drivers take whatever they are shown, unless it is among the poorest sixth of trips."""
        matches = 0
        for _ in range(minutes):
            await arrive(DRIVERS_A_MINUTE)
            for each in drawn_destinations(rng, 12):
                trip, _ = await queue.request(each.name, earnings=each.earnings * times_usual)
                offer = trip["offer"]
                if offer and offer["net_earnings"] >= 23 * times_usual:
                    await queue.accept(offer["offer_id"])
                    matches += 1
                while offer and offer["net_earnings"] < 23 * times_usual:
                    offer = await queue.passed_on(offer)
                store.now += 5000
            await queue.live.replan()
        return matches

    await arrive(213)
    await matches_in(30, factor)
    assert await matches_in(45, 1) >= 0.85 * 45 * DRIVERS_A_MINUTE
    assert [event["direction"] for event in await queue.log("fares_shifted")] == ["up", "down"]
    assert await queue.violations() == []
    await store.catalog.delete(queue.name, force=True)
    await store.client.close()
