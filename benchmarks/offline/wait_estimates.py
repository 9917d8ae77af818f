"""Sets drivers' `estimated_wait_seconds` beside the waits that followed, in each tenth of the line."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from benchmarks.offline.simulation_checks import Check
from rfifo.config.live.queue import LiveQueue
from rfifo.simulation import Scenario, simulate

DRIVERS_PER_MINUTE = {"long": 10.0, "short": 4.0}
TARGET_ERROR = 0.25
_SAMPLED_MINUTES = 1000
# The run goes on, so that the long waits are seen to their end as the short ones are.
_FOLLOWED_MINUTES = 300
_SAMPLE_EVERY_MS = 300_000


class EstimateWatcher:
    def __init__(self) -> None:
        # By tenth of the line: (the estimate, the real wait), in minutes.
        self.pairs: defaultdict[int, list[tuple[float, float]]] = defaultdict(list)
        # By driver: (tenth, the estimate, when it was given).
        self.open: defaultdict[str, list[tuple[int, float, int]]] = defaultdict(list)
        self.missing = 0
        self._start: int | None = None

    async def planned(self, queue: LiveQueue, at: int) -> None:
        self._start = at if self._start is None else self._start
        since = at - self._start
        if since % _SAMPLE_EVERY_MS or since >= _SAMPLED_MINUTES * 60_000:
            return
        drivers, _ = await queue.queries.drivers(queue.config.capacity)
        for index, driver in enumerate(drivers):
            if (seconds := driver["estimated_wait_seconds"]) is None:
                self.missing += 1
            else:
                self.open[driver["driver_id"]].append((10 * index // len(drivers), seconds / 60, at))

    def matched(self, driver_id: str, at: int) -> None:
        for tenth, estimate, given_at in self.open.pop(driver_id, ()):
            self.pairs[tenth].append((estimate, (at - given_at) / 60_000))


def check_estimates(scenario: Scenario, line: str) -> Iterator[Check]:
    config = scenario.config.changed(drivers_per_minute=DRIVERS_PER_MINUTE[line])
    scenario = replace(scenario, config=config, minutes=_SAMPLED_MINUTES + _FOLLOWED_MINUTES)
    watcher = EstimateWatcher()
    length = simulate(scenario, "randomized_fifo_overlap", watcher=watcher).outcome.queue_length
    print(f"A {line} line, of {length:.0f}: tenth | mean estimate, min | mean real wait, min | error")
    errors = []
    for tenth, pairs in sorted(watcher.pairs.items()):
        estimate, real = map(fmean, zip(*pairs, strict=True))
        errors.append(estimate / real - 1)
        print(f"{tenth + 1} | {estimate:.1f} | {real:.1f} | {errors[-1]:+.0%}", flush=True)
    worst = max(errors, key=abs)
    yield (
        f"{line} line: the worst tenth's estimate is {worst:+.0%} off (within 25%)",
        abs(worst) <= TARGET_ERROR,
    )
    unknown = watcher.missing + sum(map(len, watcher.open.values()))
    yield (
        f"{line} line: {unknown} samples had no estimate, or a wait that outlasted the run (none)",
        not unknown,
    )
