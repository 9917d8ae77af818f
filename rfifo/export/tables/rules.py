"""The rules that were in force at each moment of a history."""

from bisect import bisect_right
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from rfifo.archive.period import ALL_TIME
from rfifo.dispatch.store.rules import STANDARD
from rfifo.export.sources.record import Event, time_of

# How long the service remembers a started trip, under `complete_trips`.
_LONGEST_RIDE = timedelta(hours=12)


class Rules(NamedTuple):
    offer_time: timedelta
    retention: timedelta
    half_life: timedelta
    # By product. An older version logged none.
    costs_per_hour: dict[str, float]
    completes_trips: bool

    @classmethod
    def of(cls, logged: Mapping[str, Any]) -> "Rules":
        products = (STANDARD, *logged.get("products", ()))
        costs = dict(zip(products, logged.get("driver_costs_per_hour", ()), strict=False))
        offer, retention, half_life = (
            timedelta(milliseconds=logged[key]) for key in ("offer_ms", "retention_ms", "half_life_ms")
        )
        return cls(offer, retention, half_life, costs, logged.get("complete_trips", False))


class RulesInForce:
    """The first that are seen stand in for any before them."""

    def __init__(self) -> None:
        self._starts: list[datetime] = []
        self._rules: list[Rules] = []
        self.longest_retention: timedelta | None = None

    def take(self, event: Event) -> None:
        """For a change of rules, or a checkpoint."""
        if "rules" not in event or [rules := Rules.of(event["rules"])] == self._rules[-1:]:
            return
        self._starts.append(max(time_of(event), self._starts[-1]) if self._starts else ALL_TIME.since)
        self._rules.append(rules)
        self.longest_retention = max(rules.retention, self.longest_retention or timedelta())

    def at(self, moment: datetime) -> Rules | None:
        return self._rules[bisect_right(self._starts, moment) - 1] if self._rules else None

    def ride_ends_by(self, started_at: datetime) -> datetime:
        """Until then, the service waits for the end of a trip that has just started."""
        is_followed = self._rules and self._rules[-1].completes_trips
        return started_at + _LONGEST_RIDE if is_followed else started_at

    def mean_cost_per_hour(self, products: list[str], since: datetime, until: datetime) -> float | None:
        """Of the dearest product, with each cost weighed by how long it held. None if one is not known."""
        if not self._rules:
            return None
        first, last = (bisect_right(self._starts, moment) - 1 for moment in (since, max(since, until)))
        costs = []
        for rules in self._rules[first : last + 1]:
            if not (known := rules.costs_per_hour):
                return None
            costs.append(max(known.get(product, known[STANDARD]) for product in products))
        if len(set(costs)) == 1:
            return costs[0]
        edges = [since, *self._starts[first + 1 : last + 1], until]
        return sum(cost * ((edges[at + 1] - edges[at]) / (until - since)) for at, cost in enumerate(costs))
