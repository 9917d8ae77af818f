"""What simulated drivers and riders act on."""

from dataclasses import dataclass, field
from typing import Protocol

from rfifo.config.live.queue import LiveQueue
from rfifo.simulation.results.ledger import Ledger
from rfifo.simulation.surge import Surge
from rfifo.simulation.timeline import Timeline
from rfifo.simulation.world.wire import Wire


@dataclass(slots=True)
class Stage:
    queue: LiveQueue
    wire: Wire
    timeline: Timeline
    # Of the stretch that is running.
    ledger: Ledger
    surge: Surge | None
    # Of the open trips that are not standard.
    product_by_trip: dict[str, str] = field(default_factory=dict)


class Watcher(Protocol):
    """Follows the measured time, for figures that a result does not have. Times are in milliseconds."""

    async def planned(self, queue: LiveQueue, at: int) -> None:
        """A plan was made. The queue may be read now."""

    def matched(self, driver_id: str, at: int) -> None: ...
