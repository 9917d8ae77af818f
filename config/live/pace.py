"""A layout's `pace`: the matches a minute up to each place, from which drivers' waits follow.

It goes by the place alone, so a driver who joins changes nobody's estimate. Theory starts it, and recent
matches soon outweigh theory, because drivers may hold out for more or less than it says.
"""

from itertools import pairwise

import numpy as np

from rfifo.config.live.feedback.match_places import MatchPlaces, places_of
from rfifo.dispatch.mechanism.economy import Vector
from rfifo.dispatch.store.layout import Layout, planned_rate

# At each place, theory counts for as much as this many half-lives of watching it.
_THEORY_WEIGHT = 1 / 6
# A layout goes with every reply about a driver, so it is kept short.
_MOST_KNOTS = 20
_CLOSE_ENOUGH = 0.03


def pace(
    layout: Layout, usual_length: float, seen: MatchPlaces, half_life_minutes: float
) -> tuple[list[int], list[float]]:
    """`usual_length` is the line's in theory."""
    length = max(1, round(usual_length))
    rungs = [(places_of(rung), matches, filled) for rung, matches, filled in seen.counts]
    stretches = [
        (1, 1),
        (1, length),
        *(layout.get("stretches") or layout["bins"]),
        *((places.start, places.stop - 1) for places, _, _ in rungs),
    ]
    # Between two edges, all places are alike.
    edges = sorted({edge for first, last in stretches for edge in (first - 1, last)})
    planned = [0.0, *(planned_rate(layout, place, length) for place in edges[1:])]
    rates = [behind - ahead for ahead, behind in pairwise(planned)]
    steps = {edge: step for step, edge in enumerate(edges)}
    for places, matches, filled in rungs:
        if places.start == 1:
            # As in `layout._for_waits`: a wait divides by this count, so the head gets one more match. A
            # count that fades has a mean weight of a half.
            matches += 0.5 * filled / (filled + _THEORY_WEIGHT)
        for step in range(steps[places.start - 1], steps[places.stop - 1]):
            observed = matches * (edges[step + 1] - edges[step]) / len(places) / half_life_minutes
            rates[step] = (observed + _THEORY_WEIGHT * rates[step]) / (filled + _THEORY_WEIGHT)
    return _few_knots(np.array(edges[1:], float), np.cumsum(rates))


def _few_knots(places: Vector, rates: Vector) -> tuple[list[int], list[float]]:
    """Keeps the ends, and then whichever knot the straight lines miss by most."""
    kept = sorted({0, len(places) - 1})
    while len(kept) < _MOST_KNOTS:
        drawn = np.interp(places, places[kept], rates[kept])
        misses = abs(drawn - rates) / np.maximum(drawn, rates).clip(min=np.finfo(float).tiny)
        if misses.max() <= _CLOSE_ENOUGH:
            break
        kept = sorted([*kept, int(misses.argmax())])
    return [int(place) for place in places[kept]], [float(f"{rate:.5g}") for rate in rates[kept]]
