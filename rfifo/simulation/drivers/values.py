"""What drivers have learned that each place is worth."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from rfifo.dispatch.mechanism.economy import Vector

# Neighbouring places are judged together until they have this many payoffs.
_ENOUGH_PAYOFFS = 30


class _Table(NamedTuple):
    by_place: list[float]
    # What each place behind those costs.
    slope: float

    def at(self, place: int) -> float:
        behind = place - len(self.by_place)
        return self.by_place[-1] - behind * self.slope if behind > 0 else self.by_place[place - 1]


class Values:
    """Every value starts at 0.

    Behind the places where they have stood, drivers take each place to add as much waiting as one did for
    those at the tail. Otherwise nothing would stop a line that has begun to grow. With more declines than
    anyone has used, they go by the most: a value that stayed at 0 would keep them from ever trying a decline.
    """

    def __init__(self, start: "Values | None" = None) -> None:
        # By declines used.
        self._tables: dict[int, _Table] = dict(start._tables) if start else {0: _Table([0.0], 0.0)}
        # Likewise: (place, what the trip was worth, the cost of the wait from there).
        self._seen: defaultdict[int, list[tuple[int, float, float]]] = defaultdict(list)

    def of(self, place: int, declines: int) -> float:
        return self._table(declines).at(place)

    def saw(self, place: int, declines: int, gain: float, waiting_cost: float) -> None:
        self._seen[declines].append((place, gain, waiting_cost))

    def learn(self, step: float) -> None:
        """Moves each value toward the mean payoff seen from there, or else from the nearest places."""
        for declines, seen in sorted(self._seen.items()):
            old = self._table(declines)
            middles, gains, costs = _group_means(np.array(seen, float)).T
            slope = float(costs[-1] / middles[-1])
            places = np.arange(1, max(len(old.by_place), int(middles[-1]) + 1) + 1)
            targets = np.interp(places, middles, gains - costs) - slope * np.maximum(0, places - middles[-1])
            values = np.array([old.at(place) for place in places.tolist()])
            self._tables[declines] = _Table(
                (values + step * (targets - values)).tolist(), old.slope + step * (slope - old.slope)
            )
        self._seen.clear()

    def _table(self, declines: int) -> _Table:
        return self._tables.get(declines) or self._table(declines - 1)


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
