"""Picks the offers whose driver's chance was much raised, at other drivers' cost.

The choice must not depend on who got the offer, or the test of who got them would not be fair.
"""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Set
from dataclasses import dataclass, field
from statistics import median_high

from rfifo.audit.favour.draw import Bin, Draw, Fate
from rfifo.audit.favour.wagers import Contest, Wagers
from rfifo.audit.findings import Favoured

# A gain is how many times its driver's chance was multiplied. Honest cancels and exclusions often double one.
_LEAST_GAIN, _FULL_GAIN = 3, 6
_GAINS_REMEMBERED = 5
# Requests in one band of worth count as repeats of each other, whatever their ids, riders and destinations.
_BANDS_IN_AN_E = 4


@dataclass(slots=True)
class _Band:
    # The offers that have been taken away since the last one that stood.
    taken: Counter[Fate] = field(default_factory=Counter)
    gains: deque[float] = field(default_factory=lambda: deque(maxlen=_GAINS_REMEMBERED))


class Contests:
    def __init__(self, taken_away: Set[Fate], tests: int) -> None:
        self._taken_away = tuple(taken_away)
        self._bands: defaultdict[tuple[Bin, int], _Band] = defaultdict(_Band)
        self._wagers = Wagers(tests)

    def take(self, draw: Draw) -> None:
        band = self._bands[draw.bin, round(math.asinh(draw.net_earnings) * _BANDS_IN_AN_E)]
        if draw.fate in self._taken_away:
            band.taken[draw.fate] += 1
            return
        rivals = [each.fate for each in draw.rivals if each.fate in self._taken_away]
        pool = draw.eligible + draw.excluded + len(rivals)
        gain = (band.taken.total() + 1) * pool / draw.eligible
        # Amid steering, an offer that stood at the first try was chosen too.
        amid = median_high(band.gains) if band.gains else 1.0
        band.gains.append(gain)
        if pool > 1 and (gain := max(gain, amid)) >= _LEAST_GAIN:
            # A rival for a like trip is among those that were taken.
            lost = band.taken | Counter(rivals)
            declined_for = lost.pop(Fate.DECLINED_FOR, 0)
            weight = min(1.0, (gain - 1) / (_FULL_GAIN - 1)) ** 2
            self._wagers.settle(Contest(draw, 1 / pool, weight, lost.total(), declined_for))
        band.taken.clear()

    def favoured(self) -> list[Favoured]:
        return self._wagers.favoured()
