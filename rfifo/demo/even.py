"""Traffic that is more even than chance makes it.

The demo's estimates rest on some twenty trips. Drawn at random, so few would throw the bins about by more
than a wrong cost does.
"""

import math
import random
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate, count

from rfifo.config.fields import Destination
from rfifo.config.queue.keys import QueueConfig

# Steps of this length round a circle spread most evenly, however few are taken.
_GOLDEN_STEP = (math.sqrt(5) - 1) / 2


def even_times(per_minute: float, rng: random.Random) -> Iterator[float]:
    """In seconds from 0. Each falls at random in a slot of its own."""
    return ((slot + rng.random()) * 60 / per_minute for slot in count())


def even_destinations(config: QueueConfig, rng: random.Random) -> Iterator[Destination]:
    """Any run of them has good and poor trips in about their true shares."""
    ranked = sorted(
        config.destinations, key=lambda each: config.net_earnings(each.earnings, each.duration_minutes)
    )
    rates = list(accumulate(each.trips_per_minute for each in ranked))
    return (ranked[bisect_left(rates, point % 1 * rates[-1])] for point in count(rng.random(), _GOLDEN_STEP))
