"""What recent matches show to be usual."""

from collections import defaultdict, deque
from statistics import median_low

from rfifo.audit.favour.draw import Bin, Draw

_WORTHS_KEPT = 15
_BELOW_MEDIAN = 0.1
_EXCLUSIONS_KEPT, _USUALLY_EXCLUDED = 30, 20


class RecentMatches:
    def __init__(self) -> None:
        self._worths: defaultdict[Bin, deque[float]] = defaultdict(lambda: deque(maxlen=_WORTHS_KEPT))
        self._good_from: dict[Bin, float] = {}
        self._exclusions: defaultdict[str, deque[frozenset[str]]] = defaultdict(
            lambda: deque(maxlen=_EXCLUSIONS_KEPT)
        )

    def add(self, draw: Draw) -> None:
        worths = self._worths[draw.bin]
        worths.append(draw.net_earnings)
        median = median_low(worths)
        self._good_from[draw.bin] = median - _BELOW_MEDIAN * abs(median)
        self._exclusions[draw.bin.product].append(frozenset(draw.exclude_drivers))

    def is_good(self, draw: Draw) -> bool:
        """Whether the trip is worth about the bin's median, or more. Honest drivers differ on the others."""
        return draw.net_earnings >= self._good_from.get(draw.bin, draw.net_earnings)

    def is_shut_out(self, product: str, driver_id: str) -> bool:
        """Whether most trips exclude the driver. One more that does so singles nobody out."""
        return sum(driver_id in excluded for excluded in self._exclusions[product]) > _USUALLY_EXCLUDED
