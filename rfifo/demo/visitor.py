"""A trip that reaches a visitor in the demo's line, who would otherwise wait ten minutes between bins."""

from collections.abc import Sequence
from typing import NamedTuple

from rfifo.config.live.plan import configured_plan
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.bins import Bin, place_value


class AimedTrip(NamedTuple):
    destination: str
    exclude_drivers: list[str]


def trip_for(visitor: str, line: Sequence[str], config: QueueConfig, bins: Sequence[Bin]) -> AimedTrip:
    """`line`, `config` and `bins` are those of one product. The bins are those in force.

    The trip is just worth the visitor's place, so earlier bins decline it. It excludes the others from the
    last bin that the visitor has reached, so that bin's offer goes to the visitor by the ordinary rules.
    """
    place = line.index(visitor) + 1
    reached = [bins[0], *(bin_ for bin_ in bins if bin_.first <= place)][-1]
    others = [driver for driver in line[reached.first - 1 : max(place, reached.last)] if driver != visitor]
    worth = place_value(configured_plan(config).bins, config.cost_per_minute, place)

    def shortfall_then_pay(name: str) -> tuple[float, float]:
        net = config.listed_net_earnings(config.destination_by_name[name])
        return max(0, worth - net), net

    return AimedTrip(min(config.destination_by_name, key=shortfall_then_pay), others)
