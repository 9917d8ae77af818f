"""A replay from start to finish: make the queues, play the trips, remove the queues."""

import asyncio
import random
import secrets
import signal
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pydantic import ValidationError

from rfifo.config.queue.keys import QueueConfig
from rfifo.errors import UserError
from rfifo.load.airport import Airport
from rfifo.load.api import Api, Credentials
from rfifo.load.scaling import sped_up
from rfifo.load.tally import Summary, Tally
from rfifo.open_files import raise_open_file_limit
from rfifo.traffic.trips import Trip

_PROGRESS_SECONDS = 5
_QUEUES_AT_ONCE = 8


@dataclass(frozen=True)
class Replay:
    trips: Sequence[Trip]
    config: QueueConfig
    urls: Sequence[str]
    credentials: Credentials
    report: Callable[[str], None]
    speed: float
    queues: int
    seed: int
    keep: bool

    async def run(self) -> Summary:
        """SIGTERM, like Ctrl-C, still removes the queues."""
        try:
            config = sped_up(self.config, self.speed)
        except ValidationError as error:
            raise UserError(f"--speed {self.speed:g} takes this queue beyond its limits.") from error
        raise_open_file_limit()
        if task := asyncio.current_task():
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, task.cancel)

        tally, prefix = Tally(), f"replay-{secrets.token_hex(3)}"
        api = Api(self.urls, self.credentials, tally)
        airports = [
            Airport(f"{prefix}-{n}", config, self.speed, api, tally, random.Random(f"{self.seed}-{n}"))
            for n in range(1, self.queues + 1)
        ]
        try:
            await self._open(airports)
            await self._play(airports, tally)
            return tally.summary([airport.name for airport in airports], airports[0].planned_rates.values())
        finally:
            await asyncio.gather(*(airport.stop_apps() for airport in airports))
            if not self.keep:
                await self._remove(api, airports)
            await api.close()

    async def _open(self, airports: list[Airport]) -> None:
        for first in range(0, len(airports), _QUEUES_AT_ONCE):
            batch = airports[first : first + _QUEUES_AT_ONCE]
            for error in await asyncio.gather(*(each.open() for each in batch), return_exceptions=True):
                if error:
                    raise error

    async def _play(self, airports: list[Airport], tally: Tally) -> None:
        total, seconds = len(self.trips) * len(airports), self.trips[-1].at_seconds / self.speed
        self.report(f"Playing {total:,} trips over {seconds:,.0f} s, at {self.speed:g} times real speed.")
        tally.start()
        # Copies are spread over the usual gap between two trips, so that they don't call in step.
        stagger = seconds / len(self.trips) / len(airports)
        playing = asyncio.gather(
            *(airport.play(self.trips, time.monotonic() + n * stagger) for n, airport in enumerate(airports))
        )
        try:
            while not (await asyncio.wait([playing], timeout=_PROGRESS_SECONDS))[0]:
                self.report(
                    f"{tally.outcomes.total():,} of {total:,} trips ended, {tally.errors.total()} errors"
                )
        except asyncio.CancelledError:
            playing.cancel()
        await playing

    async def _remove(self, api: Api, airports: list[Airport]) -> None:
        left = [airport.name for airport in airports if airport.was_made]
        try:
            while left:
                await api.manage("DELETE", f"{left[-1]}?force=true")
                left.pop()
        except UserError as error:
            self.report(f"{error}\nThese queues are left, for an operator to delete: {', '.join(left)}")
