"""The record of a stretch of simulated time, and the figures that come from it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping

import numpy as np

from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.economy import Vector
from rfifo.dispatch.mechanism.equilibrium import Outcome
from rfifo.dispatch.store.rules import STANDARD
from rfifo.simulation.drivers.strategy import Driver
from rfifo.simulation.results.breakdown import PayoffsByHour, ProductLedger, sd_within_hour
from rfifo.simulation.results.result import Result
from rfifo.simulation.surge import Recovery
from rfifo.simulation.timeline import MINUTE_MS


class Ledger:
    """A driver counts in the stretch where they got a trip or turned away, with the whole of their wait."""

    def __init__(
        self,
        true_config: QueueConfig,
        start_ms: int,
        length: int = 0,
        hour_at: Callable[[int], int | None] = lambda _at: None,
    ) -> None:
        self.length = length
        self._config = true_config
        self._hour_at = hour_at
        self._hourly_totals: defaultdict[int, Counter[str]] = defaultdict(Counter)
        self._counted_until = start_ms
        self._ms_by_length: Counter[int] = Counter()
        self._offers_by_place: Counter[int] = Counter()
        self._matches_by_place: Counter[int] = Counter()
        self._trips = self._cancelled = self._offers_shown = self._yeses_lost = 0
        self._products = ProductLedger(true_config.by_product)
        self._payoffs: PayoffsByHour = defaultdict(list)
        # (net earnings, the driver's wait, the rider's wait)
        self._matches: list[tuple[float, float, float]] = []

    def line_changed(self, drivers: int, at: int) -> None:
        self._ms_by_length[self.length] += at - self._counted_until
        self._counted_until = at
        self.length += drivers

    def minute_began(self, at: int) -> None:
        self._add(self._hour_at(at), minutes=1, length=self.length)

    def requested(self, product: str, at: int) -> None:
        self._add(self._hour_at(at), trips=1)
        self._products.trips[product] += 1
        self._trips += 1

    def cancelled(self) -> None:
        self._cancelled += 1

    def turned_away(self, driver: Driver) -> None:
        self._paid(driver, 0.0)

    def offered(self, place: int, *, shown: bool, product: str = STANDARD) -> None:
        self._offers_by_place[place] += product == STANDARD
        self._offers_shown += shown

    def yes_lost(self) -> None:
        self._yeses_lost += 1

    def matched(
        self,
        driver: Driver,
        waited_seconds: float,
        match_seconds: float,
        product: str = STANDARD,
        at: int = 0,
    ) -> None:
        minutes = waited_seconds / 60
        self._matches_by_place[driver.offer_position] += product == STANDARD
        self._matches.append((driver.offer_net_earnings, minutes, match_seconds))
        self._add(self._hour_at(at), matched=1, match_seconds=match_seconds)
        self._products.match_seconds[product].append(match_seconds)
        self._products.wait_minutes[driver.kind].append(minutes)
        cost_per_minute = self._config.product(driver.kind).cost_per_minute * driver.cost_ratio
        self._paid(driver, driver.offer_gain - cost_per_minute * minutes)

    def _paid(self, driver: Driver, payoff: float) -> None:
        self._payoffs[driver.hour_of_joining].append(payoff)
        self._products.payoffs[driver.kind][driver.hour_of_joining].append(payoff)
        self._add(driver.hour_of_joining, drivers=1, payoff=payoff)

    def _add(self, hour: int | None, **amounts: float) -> None:
        if hour is not None:
            self._hourly_totals[hour].update(amounts)

    def result(
        self,
        platform_cost: float,
        learned_costs: Mapping[str, float | None] | None = None,
        recovery: Recovery | None = None,
    ) -> Result:
        learned_costs = learned_costs or {}
        worths, waits, match_seconds = np.array(self._matches, float).reshape(-1, 3).T
        payoffs = np.array([payoff for of_hour in self._payoffs.values() for payoff in of_hour], float)
        longest = max(self._ms_by_length)
        minutes_by_length = _by_index(self._ms_by_length, longest) / MINUTE_MS
        minutes = float(minutes_by_length.sum())
        length = float(minutes_by_length @ np.arange(longest + 1)) / minutes
        # With nobody to average over, every figure is 0.
        some_payoffs, some_waits = (values if len(values) else np.zeros(1) for values in (payoffs, waits))
        outcome = Outcome(
            throughput=len(worths) / minutes,
            net_revenue=float(worths.sum()) / minutes - platform_cost * length,
            queue_length=length,
            mean_payoff=float(some_payoffs.mean()),
            payoff_variance=float(some_payoffs.var()),
            mean_wait_minutes=float(some_waits.mean()),
            min_wait_minutes=float(some_waits.min()),
            max_wait_minutes=float(some_waits.max()),
        )
        minutes_filled = np.maximum(minutes_by_length[::-1].cumsum()[::-1], 1 / MINUTE_MS)
        offer_rates = _by_index(self._offers_by_place, longest) / minutes_filled
        return Result(
            outcome,
            self._trips,
            payoffs,
            match_seconds,
            offers_per_minute_by_place=offer_rates[1:],
            matches_by_place=_by_index(self._matches_by_place, longest)[1:],
            cancelled=self._cancelled,
            offers_shown=self._offers_shown,
            yeses_lost=self._yeses_lost,
            payoff_sd_within_hour=sd_within_hour(self._payoffs),
            products=self._products.by_product(minutes, learned_costs) if self._config.products else {},
            driver_kinds=self._products.by_kind() if self._config.products else {},
            learned_cost_per_hour=learned_costs.get(STANDARD),
            recovery=recovery,
            hourly_totals=dict(self._hourly_totals),
        )


def _by_index(counts: Counter[int], last: int) -> Vector:
    return np.array([counts[index] for index in range(last + 1)], float)
