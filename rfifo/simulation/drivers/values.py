"""What drivers have learned that each place is worth."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from rfifo.dispatch.mechanism.economy import Vector

# Neighbouring places are judged together until they have this many payoffs.
_ENOUGH_PAYOFFS = 30

# (place, what the trip was worth, the cost of the wait from there, the cost of the trip's own time)
Payoff = tuple[int, float, float, float]


class _Table(NamedTuple):
    by_place: list[float]
    # What each place behind those costs.
    slope: float

    def at(self, place: int) -> float:
        behind = place - len(self.by_place)
        return self.by_place[-1] - behind * self.slope if behind > 0 else self.by_place[place - 1]

    def moved(self, step: float, middles: Vector, gains: Vector, waiting_costs: Vector) -> "_Table":
        """Toward the means of the groups of places that have these middles."""
        slope = float(waiting_costs[-1] / middles[-1])
        places = np.arange(1, max(len(self.by_place), int(middles[-1]) + 1) + 1)
        behind = np.maximum(0, places - middles[-1])
        targets = np.interp(places, middles, gains - waiting_costs) - slope * behind
        values = np.array([self.at(place) for place in places.tolist()])
        return _Table((values + step * (targets - values)).tolist(), self.slope + step * (slope - self.slope))


class _Tables(NamedTuple):
    payoff: _Table = _Table([0.0], 0.0)
    # The part of the payoff that is the cost of time, and so negative.
    time: _Table = _Table([0.0], 0.0)


class Values:
    """Every value starts at 0.

    Behind the places where they have stood, drivers take each place to add as much waiting as one did for
    those at the tail. Otherwise nothing would stop a line that has begun to grow. With more declines than
    anyone has used, they go by the most: a value that stayed at 0 would keep them from ever trying a decline.
    """

    def __init__(self, start: "Values | None" = None) -> None:
        # By declines used.
        self._tables: dict[int, _Tables] = dict(start._tables) if start else {0: _Tables()}
        self._seen: defaultdict[int, list[Payoff]] = defaultdict(list)

    def of(self, place: int, declines: int) -> float:
        return self._with(declines).payoff.at(place)

    def cost_of_time(self, place: int, declines: int) -> float:
        """Of the wait from here, and of the trip after it."""
        return -self._with(declines).time.at(place)

    def saw(self, declines: int, payoff: Payoff) -> None:
        self._seen[declines].append(payoff)

    def learn(self, step: float) -> None:
        """Moves each value toward the mean payoff seen from there, or else from the nearest places."""
        for declines, seen in sorted(self._seen.items()):
            old = self._with(declines)
            middles, gains, waiting_costs, driving_costs = _group_means(np.array(seen, float)).T
            self._tables[declines] = _Tables(
                old.payoff.moved(step, middles, gains, waiting_costs),
                old.time.moved(step, middles, -driving_costs, waiting_costs),
            )
        self._seen.clear()

    def _with(self, declines: int) -> _Tables:
        return self._tables.get(declines) or self._with(declines - 1)


def _group_means(rows: Vector) -> Vector:
    """Rows start with a place. A group is whole places, from the head on; a small rest joins the last."""
    places = rows[:, 0].astype(int)
    groups, group, size = [], 0, 0
    for count in np.bincount(places).tolist():
        if size >= _ENOUGH_PAYOFFS:
            group, size = group + 1, 0
        groups.append(group)
        size += count
    members = np.array(groups)[places]
    if group and size < _ENOUGH_PAYOFFS:
        members = np.minimum(members, group - 1)
    return np.array([np.bincount(members, column) for column in rows.T]).T / np.bincount(members)[:, None]
