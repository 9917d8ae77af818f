"""Plays the sample airport on a real store, in simulated time, and records the service's own metrics."""

import random
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from rfifo.config.queue.files import load_one_queue
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import Refused
from rfifo.service.metrics.store import StoreMetrics
from rfifo.traffic.decisions import PlanFollowers
from tests.support.store import Store

SAMPLE = load_one_queue(None)[1]
SCRAPE_SECONDS = 30
_STEP_SECONDS = 7.5


@dataclass(frozen=True)
class Spell:
    """Rates are by the minute. Drivers who answer take what their place is worth on the sample."""

    minutes: int
    trips: float = 12
    drivers: float = 10
    # Every driver's standing floor.
    floor: float | None = None
    answering: bool = True
    rider_patience_seconds: float = 600
    rules: dict = field(default_factory=dict)


async def record(url, spells, length=None, seed=0):
    """Each series' values, by the number of the scrape. The line starts settled, or at `length`."""
    client = Client(Address.parse(url))
    try:
        await client.follow_primaries()
        airport = _Airport(Store(client, seed), seed)
        await airport.open(length)
        for spell in spells:
            await airport.play(spell)
        await airport.store.catalog.delete(airport.queue.name, force=True)
        return airport.series
    finally:
        await client.close()


class _Airport:
    def __init__(self, store, seed):
        self.store = store
        self.series = defaultdict(dict)
        self._scrapes = 0
        self._rng, self._poisson = random.Random(seed), np.random.default_rng(seed).poisson
        self._drivers = PlanFollowers(SAMPLE)
        # When each trip that is still searching was requested.
        self._searching = {}

    async def open(self, length):
        self.queue = await self.store.queue()
        await self._configure({})
        await self._join(self._drivers.settled_length if length is None else length, None)

    async def play(self, spell):
        await self._configure(spell.rules)
        if spell.floor:
            for driver_id in await self.queue.line():
                await self.queue.heartbeat(driver_id, floor=spell.floor)
        for _ in range(spell.minutes * 60 // SCRAPE_SECONDS):
            for _ in range(round(SCRAPE_SECONDS / _STEP_SECONDS)):
                await self.queue.wait(_STEP_SECONDS)
                for trip_id in list(self._searching):
                    await self._follow(trip_id, spell)
                await self._join(self._poisson(spell.drivers * _STEP_SECONDS / 60), spell.floor)
                await self._request(self._poisson(spell.trips * _STEP_SECONDS / 60))
            await self.queue.live.replan()
            await self._scrape()

    async def _configure(self, rules):
        # These drivers send no heartbeats, and stay in line whatever they miss.
        present = {"airport": self.store.airport, "away_after_seconds": 0.0, "missed_offer_limit": 0}
        await self.queue.configure(**SAMPLE.model_dump() | present | rules)

    async def _join(self, count, floor):
        for _ in range(count):
            await self.queue.join(f"driver-{self._rng.random()}", floor=floor)

    async def _request(self, count):
        rates = [each.trips_per_minute for each in SAMPLE.destinations]
        for destination in self._rng.choices(SAMPLE.destinations, rates, k=count):
            trip, _ = await self.queue.request(destination.name)
            self._searching[trip["trip_id"]] = self.store.now

    async def _follow(self, trip_id, spell):
        trip = await self.queue.trip(trip_id)
        if trip["status"] != "searching":
            del self._searching[trip_id]
        elif self.store.now - self._searching[trip_id] >= spell.rider_patience_seconds * 1000:
            await self.queue.cancel(trip_id)
        elif spell.answering and (offer := trip["offer"]):
            worth = SAMPLE.net_earnings(offer["earnings"], offer["duration_minutes"])
            takes = self._drivers.accepts(worth, {"standard": offer["position"]})
            with suppress(Refused):
                await (self.queue.accept if takes else self.queue.decline)(offer["offer_id"])

    async def _scrape(self):
        self._scrapes += 1
        for family in StoreMetrics([await self.queue.live.with_snapshot()], []).collect():
            for sample in family.samples:
                labels = ", ".join(f'{name}="{text}"' for name, text in sample.labels.items())
                self.series[f'{sample.name}{{job="rfifo", {labels}}}'][self._scrapes] = float(sample.value)
