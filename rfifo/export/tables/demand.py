"""Tells which requests were no demand, as lua/lib/plan/demand.lua does for the live plan."""

from collections import OrderedDict, deque
from dataclasses import dataclass
from datetime import datetime

from rfifo.export.tables.rules import RulesInForce
from rfifo.export.tables.trip import Trip


@dataclass(slots=True)
class _Rider:
    counted_until: datetime
    is_served: bool


class Demand:
    def __init__(self, rules: RulesInForce) -> None:
        self._rules = rules
        self._unjudged: deque[tuple[datetime, Trip]] = deque()
        self._riders: OrderedDict[str, _Rider] = OrderedDict()

    def note(self, trip: Trip, at: datetime) -> None:
        """For every request, also before the period, since one in it may repeat that."""
        trip._awaits_judging = True
        self._unjudged.append((at, trip))

    def judge(self, trip: Trip) -> None:
        """Sets its `no_demand`, once it has ended."""
        while trip._awaits_judging:
            at, earliest = self._unjudged.popleft()
            earliest.no_demand, earliest._awaits_judging = not self._counts(earliest, at), False

    def _counts(self, trip: Trip, at: datetime) -> bool:
        if (rules := self._rules.at(at)) is None:
            return True
        cancelled_at = trip.closed_at if trip.outcome == "cancelled" else None
        taken_back_at = cancelled_at if cancelled_at and cancelled_at - at < rules.offer_time else None
        if trip.rider_id is None:
            return not taken_back_at

        while self._riders and next(iter(self._riders.values())).counted_until <= at:
            self._riders.popitem(last=False)
        rider, is_served = self._riders.get(trip.rider_id), trip.outcome == "matched"
        if rider and at < rider.counted_until:
            # A rider who asks again is one rider. But two trips that are served are two, whoever asked.
            is_another = is_served and rider.is_served
            rider.is_served |= is_served
            return is_another
        self._riders.pop(trip.rider_id, None)
        until = taken_back_at or at + min(rules.half_life, rules.retention)
        self._riders[trip.rider_id] = _Rider(until, is_served)
        return not taken_back_at
