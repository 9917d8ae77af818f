"""A replay from start to finish: make the queues, play the trips, remove the queues."""

import asyncio
import random
import secrets
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from pydantic import ValidationError

from rfifo.config.queue.keys import QueueConfig
from rfifo.errors import UserError
from rfifo.load.airport import Airport
from rfifo.load.api import Api, Credentials
from rfifo.load.queues import Queues
from rfifo.load.replicas import Replicas
from rfifo.load.scaling import sped_up
from rfifo.load.stop import Stop
from rfifo.load.tally import Summary, Tally
from rfifo.open_files import raise_open_file_limit
from rfifo.traffic.trips import Trip

_PROGRESS_SECONDS = 5
_QUEUES_AT_ONCE = 8
# What the clean-up still gets after a second request to stop.
_HURRIED_SECONDS = 3.0
_TOO_OLD = (
    "Warning: the service, or one of its replicas, is older than 0.2.0. If it has a webhook, "
    "the made-up trips are posted there."
)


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
    export: bool

    async def run(self, stop: Stop) -> Summary:
        """However it ends, it removes its queues, or names those that it could not."""
        try:
            config = sped_up(self.config, self.speed)
        except ValidationError as error:
            raise UserError(f"--speed {self.speed:g} takes this queue beyond its limits.") from error
        raise_open_file_limit()

        tally, replicas, prefix = Tally(), Replicas(self.urls), f"replay-{secrets.token_hex(3)}"
        api = Api(replicas, self.credentials, tally)
        queues = Queues(replicas, api.headers("operator", "replay"), self.report)
        airports: list[Airport] = []

        async def open_and_play() -> None:
            is_private = await queues.can_turn_export_off(prefix) and not self.export
            if not (is_private or self.export):
                self.report(_TOO_OLD)
            rules = config.changed(export=not is_private)
            airports.extend(
                Airport(f"{prefix}-{n}", rules, self.speed, api, tally, random.Random(f"{self.seed}-{n}"))
                for n in range(1, self.queues + 1)
            )
            await self._open(airports, queues)
            await self._play(airports, tally)

        async with replicas.session:
            try:
                if interrupted := await stop.cuts_short(open_and_play(), requests=1):
                    self.report("Stopping." if self.keep else "Stopping, and removing the queues.")
            finally:
                await asyncio.gather(*(airport.stop_apps() for airport in airports))
                tally.stop()
                names = list(queues.made)
                await self._clean_up(queues, stop)
        summary = tally.summary(names, airports[0].planned_rates.values() if airports else ())
        unplayed = len(self.trips) * self.queues - summary.trips
        return replace(summary, interrupted=interrupted, unplayed=unplayed, queues_left=list(queues.made))

    async def _open(self, airports: list[Airport], queues: Queues) -> None:
        for first in range(0, len(airports), _QUEUES_AT_ONCE):
            batch = airports[first : first + _QUEUES_AT_ONCE]
            for error in await asyncio.gather(*(each.open(queues) for each in batch), return_exceptions=True):
                if error:
                    raise error

    async def _play(self, airports: list[Airport], tally: Tally) -> None:
        total, seconds = len(self.trips) * len(airports), self.trips[-1].at_seconds / self.speed
        self.report(f"Playing {total:,} trips over {seconds:,.0f} s, at {self.speed:g} times real speed.")
        tally.start()
        # Copies are spread over the usual gap between two trips, so that they don't call in step.
        stagger = seconds / len(self.trips) / len(airports)
        async with asyncio.TaskGroup() as group:
            playing = {
                group.create_task(airport.play(self.trips, tally.began + n * stagger))
                for n, airport in enumerate(airports)
            }
            while (await asyncio.wait(playing, timeout=_PROGRESS_SECONDS))[1]:
                self.report(
                    f"{tally.outcomes.total():,} of {total:,} trips ended, {tally.errors.total()} errors"
                )

    async def _clean_up(self, queues: Queues, stop: Stop) -> None:
        async def clean_up() -> None:
            await queues.settle()
            if not self.keep:
                await queues.remove_all()

        await stop.cuts_short(clean_up(), requests=2, grace=_HURRIED_SECONDS)
        if queues.made and not self.keep:
            url = shlex.quote(f"{self.urls[0]}/v1/queues/")
            self.report(
                "These queues may be left. An operator can delete them with:\n"
                f"for queue in {' '.join(queues.made)}; do "
                f'curl -X DELETE -H "Authorization: Bearer $RFIFO_TOKEN" {url}"$queue?force=true"; done'
            )
