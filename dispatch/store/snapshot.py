"""A queue's figures at one moment, and its counters at an earlier one."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from typing_extensions import TypedDict

from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.scripting.scripts import MATCH_BOUNDS, WAIT_BOUNDS

_OFFER_OUTCOMES = ("accepted", "declined", "expired", "withdrawn")
_TRIP_OUTCOMES = ("matched", "cancelled", "unfulfilled", "released")


class Histogram(TypedDict):
    """Each count is of values up to its bound and above the one before. The last is of those above all."""

    bounds: list[int]
    """The upper bound of each bucket, in seconds."""
    counts: list[int]
    """One for each bound, and one more."""
    sum_seconds: float
    """The sum of all values."""


class OverlapCounts(TypedDict):
    """Yeses that were held, and offers that lost to an earlier one: with a yes, and with no answer yet."""

    held: int
    """Yeses that had to wait for an earlier offer."""
    yeses_lost: int
    """Held yeses that lost to an earlier offer."""
    unanswered_lost: int
    """Offers that lost to an earlier one before they were answered."""


@dataclass(frozen=True, slots=True)
class Snapshot:
    """Times are in milliseconds. `counters` is as the scripts' `count` writes it."""

    now: int
    length: int
    away: int
    waiting_trips: int
    open_offers: int
    overdue_ms: int
    paused: bool
    downtime_ms: int
    plan: dict[str, Any]
    planned_at: int
    plan_failed: bool
    counters: dict[str, int]
    # `at`, and maybe `by`, `reason`, `close` and `freeze`.
    pause: dict[str, Any] | None = None
    # By product: its drivers and its waiting trips.
    sizes: dict[str, list[int]] = field(default_factory=dict)
    # Of the products in the rules, beside the standard one.
    product_plans: dict[str, dict[str, Any]] = field(default_factory=dict)
    # By product: the time since its oldest waiting trip was requested.
    longest_waits_ms: dict[str, int] = field(default_factory=dict)
    on_break: int = 0

    @property
    def closed(self) -> bool:
        return "close" in (self.pause or ())

    @property
    def frozen(self) -> bool:
        return "freeze" in (self.pause or ())

    def by_product(self) -> dict[str, "Snapshot"]:
        """Each product in the rules, with its own length, waiting trips, plan, trips and offers."""
        counters: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for name, count in self.counters.items():
            product, _, counter = name.rpartition("/")
            counters[product or STANDARD][counter] += count
            if product:
                counters[STANDARD][counter] -= count
        return {
            product: replace(
                self,
                length=self.sizes[product][0],
                waiting_trips=self.sizes[product][1],
                longest_waits_ms={product: self.longest_waits_ms[product]},
                plan=plan,
                counters=counters[product],
            )
            for product, plan in ({STANDARD: self.plan} | self.product_plans).items()
        }

    def equilibrium_length(self, mechanism: str) -> float | None:
        outcome = self.plan["equilibrium"].get(mechanism)
        return outcome["queue_length"] if outcome else None

    def longest_wait_seconds(self) -> float:
        return max(self.longest_waits_ms.values(), default=0) / 1000

    def trips(self) -> dict[str, int]:
        return {outcome: self.counters.get(f"trips:{outcome}", 0) for outcome in _TRIP_OUTCOMES}

    def completed_trips(self) -> int:
        return self.counters.get("completed_trips", 0)

    def abandoned_trips(self) -> int:
        """Cancelled with no driver, and too late to be no demand."""
        return self.counters.get("abandoned_trips", 0)

    def departures(self, product: str | None = None) -> int:
        """Drivers who left the line with no trip. Ask the whole queue's snapshot, for a product's too."""
        return self.counters.get(f"departures:{product}" if product else "departures", 0)

    def offers_by_bin(self) -> dict[str, dict[str, int]]:
        """Has the plan's bins before their first offer, so that a rate can see that one."""
        counted = [int(bin_) for name in self.counters if (bin_ := _bin_of(name)).isdigit()]
        bins = [*map(str, range(1, max([len(self.plan["bins"]), *counted]) + 1)), "none"]
        return {
            bin_: {outcome: self.counters.get(f"offers:{bin_}:{outcome}", 0) for outcome in _OFFER_OUTCOMES}
            for bin_ in bins
        }

    def overlap(self) -> OverlapCounts:
        return {
            "held": self.counters.get("held_offers", 0),
            "yeses_lost": self.counters.get("taken_ahead:accepted", 0),
            "unanswered_lost": self.counters.get("taken_ahead:unanswered", 0),
        }

    def histogram(self, family: str) -> Histogram:
        bounds = MATCH_BOUNDS if family == "match" else WAIT_BOUNDS
        return {
            "bounds": list(bounds),
            "counts": [self.counters.get(f"{family}:{bound}", 0) for bound in (*bounds, "inf")],
            "sum_seconds": self.counters.get(f"{family}:sum_ms", 0) / 1000,
        }


def _bin_of(counter: str) -> str:
    return counter.split(":")[1] if counter.startswith("offers:") else ""


def counts(flat: list[str]) -> dict[str, int]:
    """Reads what HGETALL gave a script, which JSON may show as {} when empty."""
    return dict(zip(flat[::2], map(int, flat[1::2]), strict=True)) if flat else {}


@dataclass(frozen=True, slots=True)
class Sample:
    """The counters at a time, in milliseconds."""

    at: int
    counters: dict[str, int]

    def taken_from(self, later: Snapshot) -> Snapshot:
        """The snapshot, with only what was counted after this sample."""
        counters = {name: count - self.counters.get(name, 0) for name, count in later.counters.items()}
        return replace(later, counters=counters)
