"""One copy of the airport: its queue, and the apps of its drivers and riders."""

import asyncio
import itertools
import json
import random
import time
from collections.abc import Callable, Coroutine, Sequence
from contextlib import aclosing
from functools import partial
from typing import Any

from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.bins import Bin
from rfifo.dispatch.store.rules import STANDARD
from rfifo.load.api import Api
from rfifo.load.queues import Queues
from rfifo.load.replicas import Headers
from rfifo.load.scaling import heartbeat_seconds
from rfifo.load.tally import USUAL_OUTCOMES, Tally
from rfifo.traffic.decisions import PlanFollowers
from rfifo.traffic.kinds import drawn_kind, driver_shares, products_served
from rfifo.traffic.trips import Trip

_THINKING_SECONDS = (3.0, 12.0)
# How much longer than its rules allow a trip may take before it counts as stuck.
_SLACK_SECONDS = 60.0


class Airport:
    """`config` is sped up already. Drivers decline what is worth less than their place in the live plan."""

    def __init__(
        self, name: str, config: QueueConfig, speed: float, api: Api, tally: Tally, rng: random.Random
    ) -> None:
        self.name = name
        # By the plan's version, in the trace's own minutes.
        self.planned_rates: dict[int, float] = {}
        self._config = config
        self._speed = speed
        self._api = api
        self._tally = tally
        self._rng = rng
        self._drivers = PlanFollowers(config)
        self._lengths = dict.fromkeys(config.by_product, 0)
        self._shares = driver_shares(config)
        self._driver_ids = (f"{name}-driver-{number}" for number in itertools.count(1))
        self._apps: set[asyncio.Task[None]] = set()

    async def open(self, queues: Queues) -> None:
        """Makes the queue, with a line of the length that theory expects."""
        # Later keys go only where they are in use, so that an older service can be tested too.
        rules = json.loads(self._config.stored_json())
        # Those who are there at the start are no arrivals, so the estimates begin after they have joined.
        await queues.put(self.name, _without_estimates(self._config))
        for _ in range(self._drivers.settled_length):
            await self._join(drawn_kind(self._shares, self._rng), None)
        await queues.put(self.name, rules)

    async def play(self, trips: Sequence[Trip], start: float) -> None:
        """Starts each call when it is due, whatever became of those before, until all trips have ended."""
        for product in self._config.by_product:
            self._launch(self._repeat(partial(self._read_plan, product), start, self._config.replan_seconds))
        plans = self._drivers.plans
        demand = sum(plan.trips_per_minute for plan in plans.values())
        drivers_per_trip = self._drivers.arrivals_per_minute / demand if demand else 1.0
        drivers_owed = self._rng.random()
        async with asyncio.TaskGroup() as riders:
            for number, trip in enumerate(trips, 1):
                due = start + trip.at_seconds / self._speed
                await asyncio.sleep(due - time.monotonic())
                riders.create_task(self._ride(f"{self.name}-trip-{number}", trip, due))
                # Records show no drivers, so supply follows demand. Each comes within a minute of a trip.
                drivers_owed += drivers_per_trip
                while drivers_owed >= 1:
                    drivers_owed -= 1
                    kind = drawn_kind(self._shares, self._rng)
                    if self._drivers.joins(kind, self._lengths):
                        self._launch(self._join(kind, due + self._rng.uniform(0, 60) / self._speed))

    async def stop_apps(self) -> None:
        while self._apps:
            for app in self._apps:
                app.cancel()
            await asyncio.wait(self._apps)

    def _launch(self, app: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(app)
        self._apps.add(task)
        task.add_done_callback(self._app_ended)
        return task

    def _app_ended(self, task: asyncio.Task[None]) -> None:
        self._apps.discard(task)
        if not task.cancelled() and (error := task.exception()):
            self._tally.errors[type(error).__name__] += 1

    async def _repeat(
        self, call: Callable[[float], Coroutine[Any, Any, None]], due: float, interval: float
    ) -> None:
        """No call waits for the one before, or a stall would count once and not for each call that it hit."""
        while True:
            await asyncio.sleep(due - time.monotonic())
            self._launch(call(due))
            due += interval

    async def _read_plan(self, product: str, due: float) -> None:
        path = f"{self.name}/plan" + ("" if product == STANDARD else f"?product={product}")
        if plan := await self._api.call("GET", path, self._api.platform, due=due, recurs=True):
            self._drivers.bins[product] = [Bin(**bin_) for bin_ in plan["bins"]]
            if product == STANDARD:
                self.planned_rates[plan["version"]] = plan["trips_per_minute"] / self._speed

    async def _ride(self, trip_id: str, trip: Trip, due: float) -> None:
        """Every trip that begins gets one outcome."""
        self._tally.trips += 1
        outcome = "interrupted"
        try:
            outcome = await self._request(trip_id, trip, due)
        except (ValueError, LookupError, TypeError) as error:  # a reply that is not the service's
            outcome = "failed"
            self._tally.errors[type(error).__name__] += 1
        finally:
            self._tally.outcomes[outcome] += 1
        # The tries of a request that failed are errors already.
        if outcome not in (*USUAL_OUTCOMES, "failed"):
            self._tally.errors[f"trip_{outcome}"] += 1

    async def _request(self, trip_id: str, trip: Trip, due: float) -> str:
        request = {
            "trip_id": trip_id,
            "rider_id": trip_id,
            "destination": trip.destination,
            "earnings": trip.earnings,
            "duration_minutes": trip.duration_minutes / self._speed,
        }
        if trip.product != STANDARD:
            request["product"] = trip.product
        state = await self._api.call("POST", f"{self.name}/trips", self._api.platform, request, due=due)
        if state is None:
            return "failed"
        return str(state["status"]) if state["status"] != "searching" else await self._wait_for_end(trip_id)

    async def _wait_for_end(self, trip_id: str) -> str:
        rules = self._config
        longest_wait = max(own.max_wait_seconds for own in rules.by_product.values())
        limit = longest_wait + rules.patience * rules.offer_seconds + _SLACK_SECONDS
        stream = self._api.follow(f"{self.name}/trips/{trip_id}", self._api.headers("rider", trip_id))
        try:
            async with asyncio.timeout(limit), aclosing(stream):
                async for state in stream:
                    if state["status"] != "searching":
                        return str(state["status"])
        except TimeoutError:
            return "stuck"
        return "lost"

    async def _join(self, kind: str, due: float | None) -> None:
        driver_id = next(self._driver_ids)
        path, headers = f"{self.name}/drivers/{driver_id}", self._api.headers("driver", driver_id)
        # The platform vouches for a car's products. A later join that leaves them out keeps them.
        products = products_served(kind)
        joiner, body = (self._api.platform, {"products": products}) if products else (headers, None)
        if driver := await self._api.call("POST", f"{path}/join", joiner, body, due=due):
            self._note_lengths(driver)
            self._launch(self._wait_in_line(path, headers))

    def _note_lengths(self, driver: dict[str, Any]) -> None:
        for product, place in _places(driver).items():
            self._lengths[product] = place["queue_length"]

    async def _wait_in_line(self, path: str, headers: Headers) -> None:
        """Each call is a task of its own, so that a slow reply keeps no later state from being seen."""
        interval = heartbeat_seconds(self._speed)
        first_beat = time.monotonic() + self._rng.uniform(0, interval)
        heartbeats = self._launch(self._repeat(partial(self._beat, path, headers), first_beat, interval))
        answered, rejoining = None, None
        try:
            async with aclosing(self._api.follow(path, headers)) as stream:
                async for driver in stream:
                    self._note_lengths(driver)
                    offer = driver["offer"]
                    if driver["status"] in ("matched", "left"):
                        return
                    if driver["reason"] == "missed_offers":
                        if rejoining is None or rejoining.done():
                            rejoining = self._launch(self._api.call("POST", f"{path}/join", headers))
                    elif offer and offer["offer_id"] != answered:
                        answered = offer["offer_id"]
                        self._launch(self._answer(driver, headers))
        finally:
            heartbeats.cancel()

    async def _answer(self, driver: dict[str, Any], headers: Headers) -> None:
        """The stream tells what came of it. A yes may be held and then lose, and the driver waits on."""
        offer = driver["offer"]
        places = {product: place["position"] for product, place in _places(driver).items()}
        places[offer.get("product", STANDARD)] = offer["position"]
        answer = "accept" if self._drivers.accepts(offer["net_earnings"], places) else "decline"
        due = time.monotonic() + self._rng.uniform(*_THINKING_SECONDS) / self._speed
        await self._api.call("POST", f"{self.name}/offers/{offer['offer_id']}/{answer}", headers, due=due)

    async def _beat(self, path: str, headers: Headers, due: float) -> None:
        await self._api.call("POST", f"{path}/heartbeat", headers, due=due, recurs=True)


def _without_estimates(config: QueueConfig) -> Any:
    """No cost can be learned without them, so that key goes too."""
    products = {name: own.model_dump() | {"learn_cost": None} for name, own in config.products.items()}
    return json.loads(config.changed(live=False, learn_cost=False, products=products).stored_json())


def _places(driver: dict[str, Any]) -> dict[str, Any]:
    """By product. An older service gives none, and a driver who has left the line has none."""
    return driver.get("places") or {STANDARD: driver}
