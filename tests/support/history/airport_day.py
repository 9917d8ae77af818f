"""A small airport's honest traffic, played on the real store."""

import heapq
import itertools
import random
from contextlib import suppress
from typing import NamedTuple

import orjson

from rfifo.dispatch.store.refusals import Refused
from tests.support.history.steering import PLATFORM, by_exclusions, steer

# Each destination's earnings, and its share of the trips.
FARES = {"far": (55.0, 0.2), "town": (35.0, 0.25), "middle": (25.0, 0.25), "near": (18.0, 0.3)}
TRIPS_PER_MINUTE = 1.0
FLEET = 90
_XL_SHARE = 0.2
_TRIP_MINUTES = (20, 100)
_REPLAN_SECONDS = 600


class Habits(NamedTuple):
    """What differs from one honest day to the next."""

    mechanism: str = "randomized_fifo"
    overlap: bool = False
    has_xl: bool = False
    # The share of riders who cancel. Most of them ask again at once.
    cancels: float = 0.1
    # The share of trips that exclude a few drivers, and how many drivers every trip excludes.
    exclusions: float = 0.15
    barred: int = 0
    # Whether drivers' answers go through the platform's token.
    relayed: bool = False

    @classmethod
    def of_day(cls, seed):
        rng = random.Random(f"habits {seed}")
        mechanism = rng.choices(["randomized_fifo", "random", "strict_fifo"], [8, 1, 1])[0]
        return cls(
            mechanism,
            overlap=mechanism == "randomized_fifo" and rng.random() < 0.5,
            has_xl=rng.random() < 0.5,
            cancels=rng.uniform(0.03, 0.25),
            exclusions=rng.uniform(0.05, 0.3),
            barred=rng.choice([0, 0, 1, 3]),
            relayed=rng.random() < 0.4,
        )

    def rules(self):
        def destinations(share):
            rate = share * TRIPS_PER_MINUTE
            return [
                {"name": name, "earnings": earnings, "trips_per_minute": part * rate}
                for name, (earnings, part) in FARES.items()
            ]

        xl = {"xl": {"destinations": destinations(_XL_SHARE), "drivers_per_minute": 0.2}}
        return {
            "mechanism": self.mechanism,
            "overlap": self.overlap,
            "patience": 6,
            "replan_seconds": float(_REPLAN_SECONDS),
            "drivers_per_minute": 0.8,
            "destinations": destinations(1),
            "products": xl if self.has_xl else {},
        }


class AirportDay:
    """Drivers come back after each trip. They differ in their floors, their haste and what they take."""

    def __init__(self, queue, habits, seed):
        self.queue, self.habits, self.rng = queue, habits, random.Random(seed)
        self.events, self.steered, self._favourite = [], 0, None
        self.fleet = [f"d{number}" for number in range(FLEET)]
        # The share of the plan's floor that each driver asks for.
        self._asks = {each: self.rng.choice([0, 0.8, 1, 1, 1.2]) for each in self.fleet}
        self._haste = {each: self.rng.uniform(2, 13) for each in self.fleet}
        self._by = PLATFORM if habits.relayed else None
        self._agenda, self._order = [], itertools.count()

    def later(self, seconds, action, *arguments):
        at = self.queue.store.now + round(seconds * 1000)
        heapq.heappush(self._agenda, (at, next(self._order), action, arguments))

    def favour(self, favourite, way):
        """The favourite takes no other trip, and gets one whenever this way can reach them."""

        async def look():
            self.later(60, look)
            driver = await self.queue.driver(favourite)
            is_free = driver["position"] and driver["status"] != "away" and not driver["offer"]
            if is_free and (driver["bin"] == 1 or way is by_exclusions):
                self.steered += await steer(self.queue, way, favourite)

        self._favourite = favourite
        self.later(0, look)

    async def play(self, hours):
        """Returns the log."""
        store = self.queue.store
        for driver_id in self.fleet:
            self.later(self.rng.uniform(0, 1800), self._join, driver_id)
        self.later(0, self._next_rider)
        self.later(0, self._sweep)
        self.later(_REPLAN_SECONDS, self._replan)
        end = store.now + hours * 3_600_000
        while store.now < end:
            store.now, _, action, arguments = heapq.heappop(self._agenda)
            # As in service, an answer or a cancel may come too late.
            with suppress(Refused):
                await action(*arguments)
            await self._react()
        return self.events

    async def _react(self):
        events, _ = await self.queue.events(100_000, self.events[-1]["id"] if self.events else None)
        events = orjson.loads(orjson.dumps(events))
        self.events += events
        ended = {event.get("offer_id") for event in events if event["type"] != "offer_made"}
        for event in events:
            if event["type"] == "offer_made" and event["offer_id"] not in ended:
                self.later(self._haste[event["driver_id"]] * self.rng.uniform(0.7, 1.2), self._answer, event)
            elif event["type"] in ("offer_accepted", "driver_left"):
                self.later(60 * self.rng.uniform(*_TRIP_MINUTES), self._join, event["driver_id"])
            elif event["type"] in ("driver_restored", "driver_away"):
                self.later(60, self._join, event["driver_id"])

    async def _sweep(self):
        self.later(60, self._sweep)
        await self.queue.wait(0)

    async def _replan(self):
        self.later(_REPLAN_SECONDS, self._replan)
        await self.queue.live.replan()

    async def _join(self, driver_id):
        number = self.fleet.index(driver_id)
        await self.queue.join(
            driver_id,
            floor=20.0 if number % 7 == 0 else None,
            auto_floor=number % 3 == 0,
            products=["standard", "xl"] if self.habits.has_xl and number % 4 == 0 else None,
            by=self._by,
        )

    async def _answer(self, offer):
        driver = await self.queue.driver(offer["driver_id"])
        least = (driver["suggested_min_net_earnings"] or 0) * self._asks[offer["driver_id"]]
        says_yes = offer["net_earnings"] >= least and self.rng.random() < 0.9
        says_yes &= offer["driver_id"] != self._favourite
        await (self.queue.accept if says_yes else self.queue.decline)(offer["offer_id"], by=self._by)

    async def _next_rider(self):
        rng, habits = self.rng, self.habits
        self.later(rng.expovariate(TRIPS_PER_MINUTE / 60), self._next_rider)
        (destination,) = rng.choices(list(FARES), [share for _, share in FARES.values()])
        disliked = rng.sample(self.fleet, rng.randint(1, 6)) if rng.random() < habits.exclusions else []
        await self._request(
            {
                "destination": destination,
                "earnings": round(FARES[destination][0] * rng.uniform(0.8, 1.2), 2),
                "product": "xl" if habits.has_xl and rng.random() < _XL_SHARE else "standard",
                "exclude_drivers": disliked + self.fleet[1 : 1 + habits.barred],
            }
        )

    async def _request(self, request):
        trip, _ = await self.queue.request(**request)
        if self.rng.random() < self.habits.cancels:
            self.later(self.rng.expovariate(1 / 20), self._cancel, trip["trip_id"], request)

    async def _cancel(self, trip_id, request):
        await self.queue.cancel(trip_id, by=self._by)
        if self.rng.random() < 0.7:
            self.later(self.rng.uniform(1, 20), self._request, request)
