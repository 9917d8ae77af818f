"""Picks the offers whose driver's chance was much raised, at other drivers' cost.

The choice must not depend on who got the offer, or the test of who got them would not be fair.
"""

import math
from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field
from typing import NamedTuple

from rfifo.audit.favour.draw import Bin, Draw, Fate
from rfifo.audit.favour.wagers import Contest, Wagers
from rfifo.audit.findings import Favoured

# A gain is how many times a driver's chance was multiplied. Honest cancels and exclusions often double one.
_LEAST_GAIN, _FULL_GAIN = 3, 6
# Amid steering, an offer that stood at the first try was chosen too. So it counts in full if its gain and
# those of its neighbours on each side, each capped at a full one, have this mean.
_NEIGHBOURS, _STEERED_MEAN = 3, 2.3
# Requests in one band of worth count as repeats of each other, whatever their ids, riders and destinations.
_BANDS_IN_AN_E = 3


class _Standing(NamedTuple):
    """An offer that was not taken away."""

    draw: Draw
    # How many drivers it would have been drawn among, if none had been kept out.
    pool: int
    gain: float
    # The fates of the offers that were taken away for it.
    lost: Counter[Fate] | None


@dataclass(slots=True, eq=False)
class _Band:
    # The offers that have been taken away since the last one that stood.
    taken: Counter[Fate] = field(default_factory=Counter)
    # Each waits here for its later neighbours.
    waiting: deque[_Standing] = field(default_factory=deque)
    # Of those, and of the first one's earlier neighbours.
    capped_gains: deque[float] = field(default_factory=deque)


class Contests:
    def __init__(self, taken_away: tuple[Fate, ...], tests: int) -> None:
        self._taken_away = taken_away
        self._bands: defaultdict[tuple[Bin, int], _Band] = defaultdict(_Band)
        self._wagers = Wagers(tests)

    def take(self, draw: Draw) -> None:
        band = self._bands[draw.bin, round(math.asinh(draw.net_earnings) * _BANDS_IN_AN_E)]
        if draw.fate in self._taken_away:
            band.taken[draw.fate] += 1
            return
        rivals = [each.fate for each in draw.rivals if each.fate in self._taken_away]
        pool = draw.eligible + draw.excluded + len(rivals)
        gain, lost = pool / draw.eligible, None
        if band.taken or rivals:
            gain *= band.taken.total() + 1
            # A rival for a like trip is also among those that were taken.
            lost = band.taken | Counter(rivals)
            band.taken.clear()
        band.waiting.append(_Standing(draw, pool, gain, lost))
        band.capped_gains.append(min(gain, _FULL_GAIN))
        if len(band.waiting) > _NEIGHBOURS:
            self._weigh_first(band)

    def favoured(self) -> list[Favoured]:
        for band in self._bands.values():
            while band.waiting:
                self._weigh_first(band)
        return self._wagers.favoured()

    def _weigh_first(self, band: _Band) -> None:
        draw, pool, gain, lost = band.waiting.popleft()
        is_steered = sum(band.capped_gains) >= _STEERED_MEAN * len(band.capped_gains)
        if len(band.capped_gains) - len(band.waiting) > _NEIGHBOURS:
            band.capped_gains.popleft()
        if pool > 1 and (is_steered or gain >= _LEAST_GAIN):
            weight = 1.0 if is_steered else min(1.0, (gain - 1) / (_FULL_GAIN - 1)) ** 2
            lost = lost or Counter()
            declined_for = lost.pop(Fate.DECLINED_FOR, 0)
            self._wagers.settle(band, Contest(draw, 1 / pool, weight, lost.total(), declined_for))
