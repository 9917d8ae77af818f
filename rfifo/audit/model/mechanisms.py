"""Where in the line each mechanism looks for a driver. The dispatcher's own table is not used, on purpose."""

import math
from collections.abc import Callable
from typing import NamedTuple

from rfifo.audit.model.queue import Part, QueueState, Search

_FLOAT_NOISE = 1e-6

# The first place, the last place, and the bin if the range is one.
OfferRange = tuple[int, int, int | None]


class Mechanism(NamedTuple):
    offer_range: Callable[[Part, Search], OfferRange]
    # It draws among the range's free drivers, and looks outside a range that has none.
    # Otherwise it takes the first of them, and never looks outside.
    draws: bool


def _whole_line(part: Part, _: Search) -> OfferRange:
    return 1, len(part.line), None


def _from_threshold(part: Part, search: Search) -> OfferRange:
    better = [entry for entry in part.thresholds if entry[0] > search.net_earnings]
    worth, place, slope = better[-1] if better else (0.0, 0.0, 0.0)
    first = math.ceil(place + (worth - search.net_earnings) * slope - _FLOAT_NOISE)
    return max(1, first), len(part.line), None


def _bin_of_attempt(part: Part, search: Search) -> OfferRange:
    tail, attempt = len(part.line), len(search.had) + 1
    reached = [bin_ for bin_ in part.bins if bin_[0] <= tail]
    if attempt <= len(reached):
        first, last = reached[attempt - 1]
        return first, min(last, tail), attempt
    return reached[-1][0] if reached else 1, tail, None


_IN_ORDER = Mechanism(_whole_line, draws=False)
MECHANISMS = {
    "strict_fifo": _IN_ORDER,
    "direct_fifo": Mechanism(_from_threshold, draws=False),
    "random": Mechanism(_whole_line, draws=True),
    "randomized_fifo": Mechanism(_bin_of_attempt, draws=True),
}


def mechanism_of(queue: QueueState) -> Mechanism:
    """One that is not known here gives no cause to pass a driver over."""
    return MECHANISMS.get(queue.rules["mechanism"], _IN_ORDER)
