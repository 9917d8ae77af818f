"""What `rfifo plan` says beside a plan: where its theory does not hold."""

from collections.abc import Iterator

from rfifo.config.live.plan import Plan, configured_plan
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.limits import are_far_apart, size_caveat


def is_pinned(config: QueueConfig) -> bool:
    return bool(config.bins) and config.traits.has_bins


def computed_bins(config: QueueConfig) -> list[list[int]]:
    """As many as are pinned, if there are that many kinds of trip, and as the `bins` key would give them."""
    count = len(config.bins) if config.bins else config.max_bins
    bins = configured_plan(config.changed(bins=None, max_bins=count)).bins
    return [[each.first, each.last] for each in bins]


def misplaced_pins(config: QueueConfig) -> Iterator[str]:
    """The queue's own warnings judge only where the last bin ends, which takes no plan to know."""
    pinned, computed = config.bins or [], computed_bins(config) if is_pinned(config) else []
    if not computed or are_far_apart(pinned[-1][1], computed[-1][1]):
        return
    for number, (own, theirs) in enumerate(zip(pinned, computed, strict=False), 1):
        if any(map(are_far_apart, own, theirs)):
            yield (
                f"bins has bin {number} at {own}, far from the computed {theirs}, so riders may wait longer "
                "and pay be less even. Move it, or take out bins."
            )


def notes(config: QueueConfig, made: Plan) -> Iterator[str]:
    if not made.equilibrium:
        return
    if is_pinned(config):
        yield (
            f"This theory is not for pinned bins, which may serve far fewer trips. The computed bins are "
            f"{computed_bins(config)}. To try yours, run rfifo simulate --drivers learning."
        )
    if config.traits.has_bins and (caveat := size_caveat(made.trips_per_minute)):
        yield caveat
    yield (
        "Theory takes all trips to a destination to pay alike. The least trip that is taken sets the payoff, "
        "so where fares vary it is usually lower. rfifo simulate --trace plays each trip's own fare."
    )
