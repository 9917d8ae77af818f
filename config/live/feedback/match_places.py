"""Learns how often each part of the line is matched, while someone stands there.

Places are counted by *rung*: the logarithm of the place, in steps. The head's places have one each.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Self

from rfifo.dispatch.store.stored.tally import RUNGS_IN_A_DOUBLING

_FADED = 1e-4


def places_of(rung: int) -> range:
    first, behind = (math.ceil(2 ** (each / RUNGS_IN_A_DOUBLING)) for each in (rung, rung + 1))
    return range(first, behind)


@dataclass(frozen=True)
class MatchPlaces:
    # (rung, matches, the half-lives for which its mean place was filled)
    counts: list[tuple[int, float, float]] = field(default_factory=list)

    def after(self, new_matches: Mapping[int, int], length: int, half_lives: float) -> Self:
        """`new_matches` are by rung. The line is taken to have had this length all the while."""
        kept = 0.5**half_lives
        # Both are spread evenly over the time, so the earlier part has begun to fade.
        fresh = (1 - kept) / (half_lives * math.log(2)) if half_lives else 1.0
        matches = {rung: old * kept for rung, old, _ in self.counts}
        filled = {rung: old * kept for rung, _, old in self.counts}
        for rung, new in new_matches.items():
            matches[rung] = matches.get(rung, 0.0) + new * fresh
        for rung in count():
            places = places_of(rung)
            if places.start > length:
                break
            if places:
                share = min(1.0, (length - places.start + 1) / len(places))
                filled[rung] = filled.get(rung, 0.0) + half_lives * share * fresh
        counts = [(rung, matches.get(rung, 0.0), filled.get(rung, 0.0)) for rung in sorted(matches | filled)]
        return type(self)([each for each in counts if max(each[1:]) > _FADED])
