"""The drivers in line: they join, keep their floors and answer offers."""

import math
from collections.abc import Mapping

from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.rules import STANDARD
from rfifo.simulation.drivers.costs import TrueCosts
from rfifo.simulation.drivers.fleet import Fleet
from rfifo.simulation.drivers.strategy import Driver, Strategy
from rfifo.simulation.scenario import Scenario
from rfifo.simulation.world.arrivals import driver_arrivals
from rfifo.simulation.world.stage import Stage
from rfifo.simulation.world.wire import Fields
from rfifo.traffic.kinds import drawn_kind, driver_shares, products_served

_SLOWEST_ANSWER_SECONDS = 15.0


def answer_times_ms(config: QueueConfig) -> range:
    """5 to 15 seconds, scaled down where offers last less than that: no answer comes too late."""
    slowest = round(min(config.offer_seconds, _SLOWEST_ANSWER_SECONDS) * 1000)
    return range(slowest // 3, slowest)


class Line:
    """The public methods that take fields and a time each follow one kind of event."""

    def __init__(
        self, scenario: Scenario, stage: Stage, strategies: Mapping[str, Strategy], fleet: Fleet
    ) -> None:
        self._scenario = scenario
        self._stage = stage
        self._strategies = strategies
        self._fleet = fleet
        self._costs = TrueCosts(scenario)
        self._shares, self._kind_rng = driver_shares(scenario.config), scenario.rng("kinds")
        self._arrivals = driver_arrivals(scenario)
        self._answer_rng, self._floor_rng = scenario.rng("answers"), scenario.rng("floors")
        self._taste_rng, self._ignore_rng = scenario.rng("tastes"), scenario.rng("ignoring")
        self._auto_floor_rng = scenario.rng("automatic floors")
        self._answer_times = answer_times_ms(stage.queue.config)
        self._offer_ms = round(stage.queue.config.offer_seconds * 1000)
        # In line order, from a driver's arrival until their match is read.
        self._drivers: dict[str, Driver] = {}
        self._expect_driver(1)

    async def look_around(self) -> None:
        """Each driver sees where they stand, and sets their floor by it."""
        stage = self._stage
        stage.timeline.catch_up()
        now = stage.timeline.now
        for driver in self._drivers.values():
            if driver.accepting:
                continue
            self._strategies[driver.kind].stood(driver, self._fleet.place(driver), now)
            if driver.keeps_floor and (floor := self._floor_of(driver)) != driver.floor:
                driver.floor = floor
                await stage.wire.post(stage.queue.commands.heartbeat(driver.id, floor=floor))

    def joined(self, fields: Fields, at: int) -> None:
        driver = self._to_tail(fields["driver_id"])
        place = fields["position"] if driver.kind == STANDARD else self._fleet.place(driver)
        self._strategies[driver.kind].stood(driver, place, at)
        self._stage.ledger.line_changed(+1, at)

    def sent_to_tail(self, fields: Fields, _at: int) -> None:
        self._to_tail(fields["driver_id"]).declines = 0

    def offered(self, offer: Fields, at: int, *, shown: bool) -> None:
        """An offer is not shown if a floor declines it. One that an automatic floor lets through is."""
        driver, timeline = self._drivers[offer["driver_id"]], self._stage.timeline
        product = self._stage.product_by_trip.get(offer["trip_id"], STANDARD)
        place, length = offer["position"], offer["queue_length"]
        self._stage.ledger.offered(place, shown=shown, product=product)
        driver.offer_position = place
        if product != driver.kind:
            place, length = self._fleet.place(driver), self._fleet.length(driver.kind)
        driver.offer_place = place
        if not shown:
            return
        driver.offer_id = offer["offer_id"]
        _destination, _earnings, duration_minutes, _offer_ms = offer["terms"]
        self._costs.price(driver, product, offer["net_earnings"], duration_minutes)
        if self._scenario.taste:
            driver.offer_liking = self._taste_rng.gauss(0, self._scenario.taste)
        driver.accepting = self._strategies[driver.kind].accepts(driver, length)
        if not driver.accepting and self._ignore_rng.random() < self._scenario.ignore:
            timeline.schedule(at + self._offer_ms, self._let_expire, offer)
        else:
            timeline.schedule(at + self._answer_rng.choice(self._answer_times), self._answer, offer)

    def refused(self, fields: Fields, at: int) -> None:
        """By hand, by a floor or by silence. A decline limit counts them all."""
        driver = self._drivers[fields["driver_id"]]
        driver.offer_id = None
        self._strategies[driver.kind].declined(driver, at)

    def withdrawn(self, fields: Fields, _at: int) -> None:
        driver = self._drivers[fields["driver_id"]]
        driver.offer_id, driver.accepting = None, False
        if fields.get("accepted"):
            self._stage.ledger.yes_lost()

    def matched(self, fields: Fields, at: int) -> None:
        driver, ledger = self._drivers.pop(fields["driver_id"]), self._stage.ledger
        self._fleet.remove(driver)
        self._strategies[driver.kind].matched(driver, at)
        ledger.line_changed(-1, at)
        product = self._stage.product_by_trip.get(fields["trip_id"], STANDARD)
        ledger.matched(driver, fields["waited_seconds"], fields["match_seconds"], product, at)

    def _expect_driver(self, number: int) -> None:
        self._stage.timeline.schedule(round(next(self._arrivals) * 1000), self._arrive, number)

    async def _arrive(self, number: int) -> None:
        self._expect_driver(number + 1)
        scenario, stage = self._scenario, self._stage
        driver = Driver(str(number), keeps_floor=self._floor_rng.random() < scenario.floors)
        driver.kind = drawn_kind(self._shares, self._kind_rng)
        self._costs.assign(driver)
        driver.hour_of_joining = scenario.hour_at(stage.timeline.now)
        auto_floor = self._auto_floor_rng.random() < scenario.auto_floors
        if not self._worth_joining(driver):
            # Matches that are still unread may have made room.
            stage.timeline.catch_up()
            if not self._worth_joining(driver):
                stage.ledger.turned_away(driver)
                return
        self._drivers[driver.id] = driver
        self._fleet.to_tail(driver)
        if driver.keeps_floor:
            driver.floor = self._floor_of(driver)
        await stage.wire.post(
            stage.queue.commands.join(
                driver.id,
                floor=driver.floor,
                auto_floor=auto_floor or None,
                products=products_served(driver.kind),
            )
        )

    def _worth_joining(self, driver: Driver) -> bool:
        strategy, length = self._strategies[driver.kind], self._fleet.length(driver.kind)
        has_room = len(self._drivers) < self._stage.queue.config.capacity
        return has_room and strategy.joins(length, strategy.extra_cost(driver, length + 1, length + 1, 0))

    async def _answer(self, offer: Fields) -> None:
        if driver := self._holder(offer):
            commands = self._stage.queue.commands
            answer = commands.accept if driver.accepting else commands.decline
            await self._stage.wire.post(answer(offer["offer_id"]))

    async def _let_expire(self, offer: Fields) -> None:
        if self._holder(offer):
            await self._stage.wire.post(self._stage.queue.maintenance.sweep())

    def _holder(self, offer: Fields) -> Driver | None:
        """None if the offer was withdrawn. If that is still unread, the server refuses the answer."""
        driver = self._drivers.get(offer["driver_id"])
        return driver if driver and driver.offer_id == offer["offer_id"] else None

    def _to_tail(self, driver_id: str) -> Driver:
        driver = self._drivers[driver_id] = self._drivers.pop(driver_id)
        self._fleet.to_tail(driver)
        return driver

    def _floor_of(self, driver: Driver) -> float | None:
        place, length = self._fleet.place(driver), self._fleet.length(driver.kind)
        least_gain = self._strategies[driver.kind].floor(driver, place, length)
        if not math.isfinite(least_gain):
            return None
        step = self._stage.queue.config.earnings_step
        return math.floor(self._costs.as_floor(driver, least_gain) / step) * step
