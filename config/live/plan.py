"""Turns a queue's rules and estimates into a plan."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal

from pydantic import with_config

from rfifo.config.live.estimates import Estimates, is_quiet
from rfifo.config.live.feedback.cost import place_curve
from rfifo.config.live.feedback.results import BinResult
from rfifo.config.live.feedback.state import Feedback
from rfifo.config.live.layout import layout_figures, thresholds
from rfifo.config.live.learned import LearnedState
from rfifo.config.live.pace import pace
from rfifo.config.live.usual_trips import UsualTrips, usual_trips
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.bins import Bin, bins_for, pinned_bin
from rfifo.dispatch.mechanism.economy import Economy
from rfifo.dispatch.mechanism.equilibrium import Outcome
from rfifo.dispatch.mechanism.partition import split
from rfifo.dispatch.mechanism.table import DIRECT_FIFO, outcomes
from rfifo.dispatch.store.maintenance import PlanChange
from rfifo.dispatch.store.rules import STANDARD

_NO_FEEDBACK = Feedback()


@with_config(use_attribute_docstrings=True)
@dataclass(frozen=True)
class Plan:
    """Where the bins lie, and what theory expects of each mechanism. Both are empty until a trip is known."""

    version: int
    """Counts up with each plan."""
    source: Literal["configured", "live", "pinned"]
    """Whether the bins come from the rules' figures, from live estimates, or from the rules' `bins`."""
    drivers_per_minute: float
    """The supply that the plan assumes."""
    trips_per_minute: float
    """The demand that the plan assumes."""
    bins: list[Bin]
    """The stretches of the line that a trip's first, second and later offers go to."""
    equilibrium: dict[str, Outcome]
    """What theory expects of each mechanism, and of `first_best`, the ideal with no waiting."""
    _: KW_ONLY
    learned_cost_per_hour: float | None = None
    """What drivers' answers say that their time is worth. Null until there are enough of them."""
    cost_per_hour: float | None = None
    """The cost that places the bins: the learned one under `learn_cost`, and otherwise the configured one."""
    bin_results: list[BinResult | None] = field(default_factory=list)
    """For each bin, what became of its trips. Null for a pinned bin, or one that has had none of late."""
    reach: list[int] = field(default_factory=list)
    """With `auto_margin`: for each bin, how many offers its trips get at once."""
    usual_trips: list[UsualTrips] = field(default_factory=list)
    """Where in the line theory expects trips to be taken under the queue's mechanism. Quotes go by it."""


def configured_plan(config: QueueConfig) -> Plan:
    """The plan from the file's exact figures."""
    return _plan(config.product(STANDARD), Estimates(), version=1)[0]


def plans(
    config: QueueConfig,
    knowledge: Mapping[str, LearnedState],
    version: int,
    rounded_up: float,
    feedback: Mapping[str, Feedback] | None = None,
) -> PlanChange:
    """Every product's plan, to be swapped in together. The arguments' names are public."""
    changes, feedback = {}, feedback or {}
    for name, own in config.by_product.items():
        estimates, quiet_minutes = knowledge.get(name, LearnedState())
        changes[name] = plan_change(
            own, estimates, version, quiet_minutes, rounded_up, feedback.get(name, _NO_FEEDBACK)
        )
    return replace(changes.pop(STANDARD), products=changes, feedback=feedback)


def plan_change(
    config: QueueConfig,
    estimates: Estimates,
    version: int,
    quiet_minutes: float = 0.0,
    rounded_up: float = 0.5,
    feedback: Feedback = _NO_FEEDBACK,
) -> PlanChange:
    """The plan, with what the scripts need of it."""
    plan, economy = _plan(config, estimates, version, rounded_up, feedback)
    # A penalty has no closed form, but serves about all that drivers can, as direct FIFO does.
    theory = plan.equilibrium.get(DIRECT_FIFO.name if config.decline_limit else config.mechanism)
    one_trip = estimates.rate_of_one_trip(config) if config.live else 0.0
    # Most queues are idle, and have no answers to count.
    is_unused = estimates.minutes and not (estimates.arrivals or estimates.requests)
    counts_answers = config.traits.follows_plan and not is_unused
    bins = [(bin_.first, bin_.last) for bin_ in plan.bins] if config.traits.has_bins else []
    throughput = theory.throughput if theory and not is_quiet(config, quiet_minutes) else 0.0
    outlook = layout_figures(config, plan.bins, economy, one_trip) if economy else {}
    if theory:
        layout = {"bins": bins, "throughput": theory.throughput, **outlook}
        outlook["pace"] = pace(layout, theory.queue_length, feedback.match_places, config.half_life_minutes)
    return PlanChange(
        version=version,
        plan=plan,
        estimates=estimates,
        bins=bins,
        thresholds=thresholds(economy) if economy and config.traits.has_thresholds else [],
        throughput=throughput,
        outlook=outlook,
        quiet_minutes=quiet_minutes,
        reach=plan.reach,
        earnings_step=config.earnings_step,
        curve=place_curve(economy, config.cost_per_minute) if economy and counts_answers else [],
    )


def _plan(
    config: QueueConfig,
    estimates: Estimates,
    version: int,
    rounded_up: float = 0.0,
    feedback: Feedback = _NO_FEEDBACK,
) -> tuple[Plan, Economy | None]:
    live = config.live and estimates.minutes > 0
    estimates = estimates.capped(feedback.highest_level(config))
    driver_rate = estimates.driver_rate(config) if live else config.drivers_per_minute
    economy = config.economy(estimates.demand(config) if live else config.demand, driver_rate)
    learned_cost = feedback.cost.per_hour(config.driver_cost_per_hour)
    cost = learned_cost if learned_cost and config.learn_cost else config.driver_cost_per_hour
    if economy and config.learn_cost:
        # It moves places only. A learned cost that also repriced trips would feed on itself.
        economy = replace(economy, driver_cost=cost / 60)

    bins = [pinned_bin(*places) for places in config.bins or ()]
    equilibrium, usual = {}, []
    if economy:
        ends = split(economy, config.partition, config.bin_limit)
        bins = bins or bins_for(economy, ends)
        if live and estimates.requests and not config.bins:
            bins = [_passing_its_trips(bin_, estimates, config, rounded_up) for bin_ in bins]
        equilibrium = outcomes(economy, config.patience, ends)
        usual = usual_trips(config, economy, bins, ends)
    plan = Plan(
        version=version,
        source="pinned" if config.bins else "live" if live else "configured",
        drivers_per_minute=economy.driver_rate if economy else driver_rate or 0.0,
        trips_per_minute=economy.trip_rate if economy else 0.0,
        bins=bins,
        equilibrium=equilibrium,
        learned_cost_per_hour=learned_cost,
        cost_per_hour=cost,
        bin_results=feedback.ends.results(len(bins)),
        reach=feedback.ends.reach(len(bins), config.overlap_margin) if config.auto_margin else [],
        usual_trips=usual,
    )
    return plan, economy


def _passing_its_trips(bin_: Bin, estimates: Estimates, config: QueueConfig, rounded_up: float) -> Bin:
    return replace(
        bin_, min_net_earnings=estimates.least_counted_as(bin_.min_net_earnings or 0.0, config, rounded_up)
    )
