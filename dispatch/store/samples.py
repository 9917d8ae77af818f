"""Earlier readings of a queue's counters, from which the counts of a recent period follow."""

from dataclasses import dataclass, replace

from rfifo.dispatch.store.queries import Snapshot
from rfifo.dispatch.store.scripting.runner import Runner


@dataclass(frozen=True, slots=True)
class Sample:
    """The counters at a time, in milliseconds."""

    at: int
    counters: dict[str, int]

    def taken_from(self, later: Snapshot) -> Snapshot:
        """The snapshot, with only what was counted after this sample."""
        counters = {name: count - self.counters.get(name, 0) for name, count in later.counters.items()}
        return replace(later, counters=counters)


async def take_sample(runner: Runner) -> float:
    """Takes one if it is due and no other worker has. Returns the seconds until the next."""
    _, _, wait_ms = await runner.run("take_sample", {})
    return float(wait_ms / 1000)


async def find_sample(runner: Runner, since: int) -> Sample | None:
    """The first from that time on, or else the latest. None if none was ever taken."""
    _, _, found = await runner.run("find_sample", {"since": since})
    if found is None:
        return None
    at, names, counts = found
    # A sample lacks the counters that began after it.
    return Sample(at, dict(zip(names, counts, strict=False)))
