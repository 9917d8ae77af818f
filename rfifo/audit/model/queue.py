"""A queue as its log has described it so far."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

Event = dict[str, Any]
_HEX_DIGITS_IN_DRAW = 8
STANDARD = "standard"


def milliseconds_of(event: Event) -> int:
    return _milliseconds(event["at"])


# The events of one script share their time.
@lru_cache(maxsize=1)
def _milliseconds(at: str) -> int:
    return round(datetime.fromisoformat(at).timestamp() * 1000)


class Floors(NamedTuple):
    """A driver's."""

    standing: float | None
    # None if the log leaves it open.
    automatic: bool | None


class Worths(NamedTuple):
    """The least trip that each bin takes, and how far below that its automatic floor lies."""

    least: list[float]
    step: float

    @classmethod
    def of(cls, plan: Event) -> "Worths | None":
        """None for an older replica's record of a plan."""
        if "least" not in plan:
            return None
        return cls(plan["least"], plan["earnings_step"] if plan["least"] else 0.0)


@dataclass
class OpenOffer:
    attempt: int
    # Its yes is held.
    accepted: bool = False
    # Unknown for an offer made before the audit's start.
    ends_ms: int | None = field(default=None, compare=False)


@dataclass
class Search:
    """A trip that has no driver yet."""

    requested_seq: int
    net_earnings: float
    draws_hex: str
    had: list[str] = field(default_factory=list)
    product: str = STANDARD
    excluded: list[str] = field(default_factory=list)
    # By id, earliest first.
    offers: dict[str, OpenOffer] = field(default_factory=dict)
    # Under overlap, the attempts that the request makes at once. 0 when it is done.
    at_once: int = field(default=0, compare=False)

    @classmethod
    def of(cls, requested_seq: int, fields: Event) -> "Search":
        return cls(
            requested_seq,
            fields["net_earnings"],
            fields["draws"],
            list(fields.get("had", [])),
            fields.get("product", STANDARD),
            fields.get("exclude_drivers", []),
        )

    @property
    def wants_an_offer(self) -> bool:
        latest = len(self.had)
        if not self.offers or latest < self.at_once:
            return True
        return all(offer.attempt != latest for offer in self.offers.values())

    @property
    def patience(self) -> int:
        return len(self.draws_hex) // _HEX_DIGITS_IN_DRAW

    @property
    def next_draw(self) -> int:
        """A whole number below 2³²."""
        start = len(self.had) * _HEX_DIGITS_IN_DRAW
        return int(self.draws_hex[start : start + _HEX_DIGITS_IN_DRAW], 16)


class Line:
    """Drivers in the order of their tickets: the number of the event that gave each their place."""

    def __init__(self) -> None:
        self.tickets: dict[str, int] = {}
        self._order: list[tuple[int, str]] = []

    def __len__(self) -> int:
        return len(self._order)

    def __contains__(self, driver_id: str) -> bool:
        return driver_id in self.tickets

    def place_of(self, driver_id: str) -> int:
        return bisect_left(self._order, (self.tickets[driver_id], driver_id)) + 1

    def between(self, first: int, last: int, driver_ids: Iterable[str]) -> list[str]:
        """Those of the drivers who stand at the places from first to last."""
        order, tickets = self._order, self.tickets
        if not 0 < first <= (last := min(last, len(order))):
            return []
        low, high = order[first - 1][0], order[last - 1][0]
        return [each for each in driver_ids if each in tickets and low <= tickets[each] <= high]

    def driver_at(self, place: int) -> str:
        return self._order[place - 1][1]

    def put(self, driver_id: str, ticket: int) -> None:
        self.drop(driver_id)
        self.tickets[driver_id] = ticket
        insort(self._order, (ticket, driver_id))

    def drop(self, driver_id: str) -> None:
        if driver_id in self.tickets:
            del self._order[self.place_of(driver_id) - 1]
            del self.tickets[driver_id]


@dataclass
class Part:
    """The drivers who serve one product, and its plan."""

    line: Line = field(default_factory=Line)
    bins: list[list[int]] = field(default_factory=list)
    thresholds: list[list[float]] = field(default_factory=list)
    # With `auto_margin`: for each expected bin, the offers that are made at once.
    reach: list[int] = field(default_factory=list)
    worths: Worths | None = None


@dataclass
class QueueState:
    rules: dict[str, Any] = field(default_factory=dict)
    parts: defaultdict[str, Part] = field(default_factory=lambda: defaultdict(Part))
    paused: bool = False
    closed: bool = False
    frozen: bool = False
    # Waiting trips may have an eligible driver, until sweeps have gone through them.
    backlog: bool = False
    line: Line = field(default_factory=Line)
    away: set[str] = field(default_factory=set)
    holding: set[str] = field(default_factory=set)
    searches: dict[str, Search] = field(default_factory=dict)
    # The searches that have no open offer.
    unoffered: set[str] = field(default_factory=set)
    # By driver: when their ban ends, in milliseconds. A checkpoint lists only the latest.
    bans: dict[str, int] = field(default_factory=dict)

    @classmethod
    def from_checkpoint(cls, event: Event) -> "QueueState":
        state = cls(event["rules"], paused=event["paused"], backlog=event.get("backlog", False))
        state.closed, state.frozen = event.get("close", False), event.get("freeze", False)
        for driver_id, ticket in event["line"]:
            state.line.put(driver_id, ticket)
        for product, logged in event.get("products", {STANDARD: event}).items():
            part = state.parts[product] = Part(
                Line(), logged["bins"], logged["thresholds"], logged.get("reach", []), Worths.of(logged)
            )
            for driver_id in logged.get("drivers", state.line.tickets):
                part.line.put(driver_id, state.line.tickets[driver_id])
        state.away = set(event["away"])
        for driver_id, seconds in event.get("bans", ()):
            state.bans[driver_id] = milliseconds_of(event) + round(seconds * 1000)
        for trip in event["trips"]:
            state.add_search(trip)
        return state

    def add_search(self, trip: Event) -> None:
        """From a checkpoint's record of a trip."""
        search = self.searches[trip["trip_id"]] = Search.of(trip["seq"], trip)
        had, offer_id = search.had, trip.get("offer_id")
        for offer in trip.get("offers", [{"offer_id": offer_id, "attempt": len(had)}] if offer_id else []):
            search.offers[offer["offer_id"]] = OpenOffer(offer["attempt"], offer.get("accepted", False))
            self.holding.add(had[offer["attempt"] - 1])
        if not offer_id:
            self.unoffered.add(trip["trip_id"])

    def products_of(self, driver_id: str) -> list[str]:
        return [product for product, part in self.parts.items() if driver_id in part.line]

    def put(self, driver_id: str, ticket: int, products: Iterable[str]) -> None:
        self.drop(driver_id)
        for line in (self.line, *(self.parts[product].line for product in products)):
            line.put(driver_id, ticket)

    def drop(self, driver_id: str) -> None:
        for line in (self.line, *(part.line for part in self.parts.values())):
            line.drop(driver_id)

    def comparable(self) -> dict[str, object]:
        products = {
            name: (each.line.tickets, each.bins, each.thresholds, each.reach)
            for name, each in self.parts.items()
        }
        return {
            "line": self.line.tickets,
            "products": products,
            "away drivers": self.away,
            "trips": self.searches,
            "rules": (self.rules, self.paused, self.closed, self.frozen, self.backlog),
        }
