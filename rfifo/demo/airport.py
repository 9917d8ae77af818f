"""Simulated drivers and riders on a running store, in real time, for a newcomer to watch."""

import asyncio
import heapq
import random
import threading
import time
from collections.abc import Awaitable, Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from typing import NamedTuple

from rfifo.config.live.catalog import Catalog
from rfifo.config.live.plan import configured_plan
from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.keys import QueueConfig
from rfifo.demo.errands import Errands, QueueStep
from rfifo.demo.even import even_destinations, even_times
from rfifo.demo.visitor import trip_for
from rfifo.dispatch.mechanism.bins import Bin
from rfifo.dispatch.store.bulk import arrival
from rfifo.dispatch.store.commands import Metadata, report
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.views import Offer
from rfifo.traffic.decisions import PlanFollowers
from rfifo.traffic.kinds import drawn_kind, products_served

# Played at once before the start, so that the first screen has figures and open offers.
_PAST_SECONDS = 600
_ANSWER_SECONDS = (2.0, 7.0)
# How often a searching trip is read for new offers.
_LOOK_SECONDS = 1.0
# Long enough for a visitor to read an offer.
_OFFER_SECONDS = 30.0
# A visitor who is seen waiting at two looks in a row is sent a trip.
_VISITOR_LOOK_SECONDS = 10.0
# The learning keeps pace with the half-life, and a visitor should see it within ten minutes.
_HALF_LIFE_MINUTES = 1.25
_REPLAN_SECONDS = 10.0
_AUTO_FLOOR_SHARE = 0.3
_BREAK_ALLOWANCE_SECONDS = 600.0
_BREAKS_PER_MINUTE = 2.0
# Drivers turn away if their quote's place is beyond this many times the line's settled length.
_LONGEST_LINE = 1.15
_STOP_CHECK_SECONDS = 0.1
_XL = "xl"
_DRIVER_SHARES = {STANDARD: 0.75, _XL: 0.25}
_XL_TRIP_SHARE = 0.1
_XL_EARNINGS_FACTOR = 1.5

_Step = Callable[[], Awaitable[object]]


class _Newcomer(NamedTuple):
    driver_id: str
    auto_floor: bool
    products: Sequence[str] | None
    metadata: Metadata


def with_large_cars(config: QueueConfig) -> QueueConfig:
    """Moves a share of the queue's trips to a second product, which pays more."""

    def destinations(share: float, factor: float) -> list[dict[str, object]]:
        return [
            entry.model_dump()
            | {"trips_per_minute": entry.trips_per_minute * share, "earnings": entry.earnings * factor}
            for entry in config.destinations
        ]

    supply = configured_plan(config).drivers_per_minute
    large = {
        "drivers_per_minute": supply * _DRIVER_SHARES[_XL],
        "destinations": destinations(_XL_TRIP_SHARE, _XL_EARNINGS_FACTOR),
        # So that its estimates rest on as many trips as the other's.
        "half_life_minutes": _HALF_LIFE_MINUTES / _XL_TRIP_SHARE,
    }
    return config.changed(
        drivers_per_minute=supply,
        destinations=destinations(1 - _XL_TRIP_SHARE, 1),
        products={_XL: large},
    )


def demo_rules(config: QueueConfig) -> QueueConfig:
    """The recommended set-up, at a pace for watching."""
    return config.changed(
        overlap=True,
        overlap_margin=1,
        auto_margin=True,
        learn_cost=True,
        half_life_minutes=_HALF_LIFE_MINUTES,
        replan_seconds=_REPLAN_SECONDS,
        offer_seconds=_OFFER_SECONDS,
        complete_trips=True,
        break_seconds=_BREAK_ALLOWANCE_SECONDS,
    )


@contextmanager
def demo_traffic(url: str, name: str, config: QueueConfig) -> Iterator[None]:
    """Makes the queue, with a full line and a past, and keeps its traffic going until the block ends."""
    traffic = Traffic(name, demo_rules(config), random.Random())
    address, stop = Address.parse(url), threading.Event()
    asyncio.run(_connected(address, traffic.play_past))
    with ThreadPoolExecutor(1, thread_name_prefix="demo-traffic") as thread:
        playing = thread.submit(asyncio.run, _connected(address, partial(traffic.play_on, stop=stop)))
        try:
            yield
        finally:
            stop.set()
            playing.result()


async def _connected(address: Address, play: Callable[[Client], Awaitable[None]]) -> None:
    client = Client(address)
    try:
        await client.follow_primaries()
        await play(client)
    finally:
        await client.close()


class Traffic:
    """An agenda of steps. Its times are in seconds from the start, so the past's are negative.

    Drivers and riders keep to `config`, whatever the queue is told later. So there is a truth to learn.
    """

    catalog: Catalog

    def __init__(self, name: str, config: QueueConfig, rng: random.Random) -> None:
        self._name = name
        self._config = config
        self._rng = rng
        self._drivers = PlanFollowers(config)
        self._plans = self._drivers.plans
        self._shares = _DRIVER_SHARES if _XL in config.products else {STANDARD: 1.0}
        self._destinations = {name: even_destinations(own, rng) for name, own in config.by_product.items()}
        self._driver_ids = (f"driver-{number}" for number in count(1))
        self._simulated: set[str] = set()
        self._visitors: set[str] = set()
        self._errands = Errands(rng, self._after, self._simulated)
        self._trip_ids = (f"trip-{number}" for number in count(1))
        self._now = -float(_PAST_SECONDS)
        self._agenda: list[tuple[float, int, _Step]] = []
        self._order = count()

    async def play_past(self, client: Client) -> None:
        start = time.time()
        self.catalog = Catalog(client, lambda: round((start + self._now) * 1000), self._rng.randbytes)
        queue, _ = await self.catalog.put(self._name, self._config)
        await self._move_in(queue, round((start + self._now) * 1000))
        supply = self._drivers.arrivals_per_minute
        self._repeat(even_times(supply, self._rng), self._driver_comes)
        for product, plan in self._plans.items():
            self._repeat(even_times(plan.trips_per_minute, self._rng), partial(self._rider_asks, product))
        self._repeat(even_times(_BREAKS_PER_MINUTE, self._rng), self._driver_rests)
        await self.skip(_PAST_SECONDS)

    async def skip(self, seconds: float) -> None:
        """Plays on at once, on the past's clock. No service runs yet, so it makes the plans too."""
        end = self._now + seconds
        while self._now < end:
            plan_at = min(end, self._now + self._config.replan_seconds)
            while self._agenda[0][0] < plan_at:
                await self._take_step()
            self._now = plan_at
            await self.catalog.use(self._name, LiveQueue.replan)

    async def play_on(self, client: Client, stop: threading.Event) -> None:
        self.catalog = Catalog(client)
        start = time.monotonic()
        self._schedule(0, partial(self._look_for_visitors, set()))
        while not stop.is_set():
            early = self._agenda[0][0] - (time.monotonic() - start)
            await (asyncio.sleep(min(early, _STOP_CHECK_SECONDS)) if early > 0 else self._take_step())

    async def _take_step(self) -> None:
        self._now, _, step = heapq.heappop(self._agenda)
        # An offer may be taken ahead before its answer.
        # Whoever is watching may remove a driver, cancel a trip or delete the queue.
        with suppress(Refused, StoreUnavailable):
            await step()

    def _schedule(self, at: float, step: _Step) -> None:
        heapq.heappush(self._agenda, (at, next(self._order), step))

    def _repeat(self, times: Iterator[float], step: _Step) -> None:
        """The times are from the start of the past."""

        async def take() -> None:
            self._repeat(times, step)
            await step()

        self._schedule(next(times) - _PAST_SECONDS, take)

    def _after(self, seconds: float, step: QueueStep) -> None:
        self._schedule(self._now + seconds, lambda: self.catalog.use(self._name, step))

    def _newcomer(self) -> _Newcomer:
        kind = drawn_kind(self._shares, self._rng)
        driver_id = next(each for each in self._driver_ids if each not in self._visitors)
        self._simulated.add(driver_id)
        return _Newcomer(
            driver_id,
            auto_floor=self._rng.random() < _AUTO_FLOOR_SHARE,
            products=products_served(kind),
            metadata={"plate": f"DEMO {self._rng.randint(1000, 9999)}", "seats": 6 if kind == _XL else 4},
        )

    async def _move_in(self, queue: LiveQueue, now_ms: int) -> None:
        """Imports a settled line, whose drivers came at the usual pace."""
        gap_ms = round(60_000 / self._drivers.arrivals_per_minute)
        items = []
        for from_tail in range(self._drivers.settled_length, 0, -1):
            new = self._newcomer()
            seen = report(new.driver_id, present=True, floor=None, auto_floor=new.auto_floor)
            items.append(arrival(seen, now_ms - from_tail * gap_ms, new.products, new.metadata))
        taken = 0
        while taken < len(items):
            taken += len(await queue.bulk.import_some(items, start=taken))

    async def _driver_comes(self) -> None:
        await self.catalog.use(self._name, self._join_if_worth_it)

    async def _join_if_worth_it(self, queue: LiveQueue) -> None:
        quote = await queue.queries.quote()
        if quote["position"] <= self._drivers.settled_length * _LONGEST_LINE:
            new = self._newcomer()
            await queue.commands.join(
                new.driver_id, auto_floor=new.auto_floor, products=new.products, metadata=new.metadata
            )

    async def _driver_rests(self) -> None:
        await self.catalog.use(self._name, self._errands.someone_takes_a_break)

    async def _rider_asks(self, product: str) -> None:
        await self._request(product, next(self._destinations[product]).name)

    async def _look_for_visitors(self, waited_before: set[str]) -> None:
        waiting: set[str] = set()
        self._schedule(self._now + _VISITOR_LOOK_SECONDS, partial(self._look_for_visitors, waiting))
        _, now = await self.catalog.use(self._name, LiveQueue.with_snapshot)
        bins = {name: [Bin(**each) for each in own.plan["bins"]] for name, own in now.by_product().items()}
        line, _ = await self.catalog.use(
            self._name, lambda queue: queue.queries.drivers(self._config.capacity)
        )
        for driver in line:
            driver_id, products = (
                driver["driver_id"],
                self._plans.keys() & filter(bins.get, driver["products"]),
            )
            if driver_id in self._simulated:
                continue
            self._visitors.add(driver_id)
            if driver["status"] != "waiting" or not products:
                continue
            if driver_id not in waited_before:
                waiting.add(driver_id)
                continue
            product = min(products)
            ids = [each["driver_id"] for each in line if product in each["products"]]
            aimed = trip_for(driver_id, ids, self._config.product(product), bins[product])
            await self._request(product, *aimed)

    async def _request(self, product: str, destination: str, exclude_drivers: Sequence[str] = ()) -> None:
        trip_id = next(self._trip_ids)
        terminal, door = self._rng.choice("1235"), self._rng.choice("ABCDE")
        listed = self._config.product(product).destination_by_name[destination]
        await self.catalog.use(
            self._name,
            lambda queue: queue.commands.request(
                destination,
                earnings=listed.earnings,
                duration_minutes=listed.duration_minutes,
                trip_id=trip_id,
                product=product,
                pickup_zone=f"Terminal {terminal}",
                metadata={"door": door},
                exclude_drivers=exclude_drivers,
            ),
        )
        self._after(0, partial(self._show_offers, trip_id, set()))

    async def _show_offers(self, trip_id: str, shown: set[str], queue: LiveQueue) -> None:
        trip = await queue.queries.trip(trip_id)
        if trip["status"] not in ("searching", "matched") or trip["started_at"] or trip["completed_at"]:
            return
        if trip["driver_id"] in self._simulated:
            self._errands.drive(trip)
            return
        # A visitor who has the trip may back out, and then the search goes on.
        self._after(_LOOK_SECONDS, partial(self._show_offers, trip_id, shown))
        for offer in trip["offers"]:
            if offer["offer_id"] not in shown and offer["driver_id"] in self._simulated:
                shown.add(offer["offer_id"])
                self._after(self._rng.uniform(*_ANSWER_SECONDS), partial(self._driver_answers, offer))

    async def _driver_answers(self, offer: Offer, queue: LiveQueue) -> None:
        # The offer's own net earnings rest on the cost that the queue was told.
        worth = self._config.product(offer["product"]).net_earnings(
            offer["earnings"], offer["duration_minutes"]
        )
        worth_it = self._drivers.accepts(worth, {offer["product"]: offer["position"]})
        await (queue.commands.accept if worth_it else queue.commands.decline)(offer["offer_id"])
