"""What the demo's drivers do besides answering offers: they drive their trips, and take breaks."""

import random
from collections.abc import Awaitable, Callable, Container
from dataclasses import dataclass
from functools import partial

from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.views import Trip

# Far shorter than real ones, so that a visitor sees trips end.
_PICKUP_SECONDS = (20.0, 60.0)
_SECONDS_PER_TRIP_MINUTE = 3.0
_TIPS = (0.0, 0.0, 2.0, 5.0)
_BREAK_SECONDS = (60.0, 240.0)

QueueStep = Callable[[LiveQueue], Awaitable[object]]


@dataclass(frozen=True)
class Errands:
    rng: random.Random
    # Takes a step that many seconds from now.
    after: Callable[[float, QueueStep], None]
    simulated: Container[str]

    def drive(self, trip: Trip) -> None:
        """For a trip that has just been matched."""
        self.after(self.rng.uniform(*_PICKUP_SECONDS), partial(self._pick_up, trip))

    async def someone_takes_a_break(self, queue: LiveQueue) -> None:
        line, _ = await queue.queries.drivers(queue.config.capacity)
        free = [each["driver_id"] for each in line if each["status"] == "waiting"]
        if candidates := [driver_id for driver_id in free if driver_id in self.simulated]:
            driver_id = self.rng.choice(candidates)
            await queue.commands.start_break(driver_id)
            self.after(self.rng.uniform(*_BREAK_SECONDS), lambda later: later.commands.end_break(driver_id))

    async def _pick_up(self, trip: Trip, queue: LiveQueue) -> None:
        await queue.commands.start(trip["trip_id"], actor=trip["driver_id"])
        self.after(trip["duration_minutes"] * _SECONDS_PER_TRIP_MINUTE, partial(self._drop_off, trip))

    async def _drop_off(self, trip: Trip, queue: LiveQueue) -> None:
        await queue.commands.complete(trip["trip_id"], earnings=trip["earnings"] + self.rng.choice(_TIPS))
