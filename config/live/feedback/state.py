"""All that a product's plans have learned beside the estimates, and how new traffic changes both."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pydantic import TypeAdapter

from rfifo.config.live.feedback.best_fares import BestFares
from rfifo.config.live.feedback.cost import LearnedCost
from rfifo.config.live.feedback.match_places import MatchPlaces
from rfifo.config.live.feedback.results import TripEnds
from rfifo.config.live.feedback.shift import ShiftWatch
from rfifo.config.live.learned import LearnedState, seen_by_product, states_after, stored_states
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.maintenance import PlanJob, StoredQueue
from rfifo.dispatch.store.stored.tally import Tally, tally_by_product

# Above this, the trips since a shift are as good as all of the estimate.
_WHOLE_MIX = 0.98


@dataclass(frozen=True)
class Feedback:
    cost: LearnedCost = field(default_factory=LearnedCost)
    ends: TripEnds = field(default_factory=TripEnds)
    watch: ShiftWatch = field(default_factory=ShiftWatch)
    best_fares: BestFares = field(default_factory=BestFares)
    # After a shift the estimates keep their weight, for the rates' sake. This share of it is real trips, so
    # that new ones correct the mix as fast as they should. None if fares have never shifted.
    real_share: float | None = None
    match_places: MatchPlaces = field(default_factory=MatchPlaces)

    def without_match_places(self) -> "Feedback":
        """After new rules or a shift of fares, past matches are no guide to where the next will be."""
        return replace(self, match_places=MatchPlaces())

    def highest_level(self, config: QueueConfig) -> int | None:
        """Observed trips count as no higher. The configured ones bear witness too, until fares shift."""
        configured = config.demand_by_level if self.real_share is None else []
        return self.best_fares.highest_believed(configured) if self.best_fares.trips else None


# It skips a field that a later version has added.
_STORED = TypeAdapter(dict[str, Feedback])


class Learned(NamedTuple):
    """Each is by product. A shift is 1 where fares have just risen, and −1 where they have fallen."""

    states: dict[str, LearnedState]
    feedback: dict[str, Feedback]
    shifts: dict[str, int]


def stored_feedback(stored: StoredQueue | PlanJob) -> dict[str, Feedback]:
    return _STORED.validate_python(stored.feedback)


def learned_after(config: QueueConfig, job: PlanJob) -> Learned:
    """Takes in the traffic since the last plan."""
    before, learned = stored_states(job), Learned(states_after(config, job), stored_feedback(job), {})
    seen, tallies = seen_by_product(job), tally_by_product(job.tally)
    for name, own in config.by_product.items():
        last, state = before.get(name, LearnedState()), learned.states.get(name, LearnedState())
        has_news = name in tallies or (state != last and (name in learned.feedback or seen[name]))
        # What stops the estimates, such as a pause or a quiet night, stops this too.
        if job.paused or not has_news:
            continue
        feedback, minutes = learned.feedback.get(name, Feedback()), job.elapsed_ms / 60_000
        tally, half_lives = tallies.get(name, Tally()), minutes / own.half_life_minutes
        feedback = _with_answers(feedback, tally, half_lives)
        if state.estimates != last.estimates:
            if name in job.lengths:
                match_places = feedback.match_places.after(tally.matches, job.lengths[name], half_lives)
                feedback = replace(feedback, match_places=match_places)
            state, feedback, shift = _with_requests(own, last, state, feedback, seen[name], minutes)
            learned.states[name] = state
            if shift:
                learned.shifts[name] = shift
        learned.feedback[name] = feedback
    return learned


def _with_answers(feedback: Feedback, tally: Tally, half_lives: float) -> Feedback:
    return replace(
        feedback,
        cost=feedback.cost.after(tally.answers, half_lives, tally.missed),
        ends=feedback.ends.after(tally.ends, half_lives),
    )


def _with_requests(
    config: QueueConfig,
    last: LearnedState,
    state: LearnedState,
    feedback: Feedback,
    seen: Mapping[str, int],
    minutes: float,
) -> tuple[LearnedState, Feedback, int]:
    """`state` has taken in `seen` as if fares never shifted."""
    estimates, real_share = state.estimates, feedback.real_share
    levels = {int(level): count for level, count in seen.items() if level != "drivers" and count > 0}
    watch = feedback.watch.after(levels, last.estimates.mix(config), minutes / config.half_life_minutes)
    if watch.trial and watch.trial.is_borne_out:
        mix = dict(watch.trial.levels)
        estimates = estimates.with_mix(config, watch.trial.levels)
        real_share = min(1.0, sum(mix.values()) / estimates.weight(config))
        feedback = replace(
            feedback, watch=ShiftWatch(), best_fares=BestFares().after(mix), real_share=real_share
        )
        return state._replace(estimates=estimates), feedback.without_match_places(), watch.trial.direction

    if real_share is not None and real_share < _WHOLE_MIX and estimates.requests:
        real, _ = last.estimates.scaled(real_share).advanced(config, seen, minutes, last.quiet_minutes)
        if real.requests:
            real_share = real.weight(config) / estimates.weight(config)
            estimates = estimates.with_mix(config, real.requests)
    best_fares = feedback.best_fares if feedback.best_fares.trips else BestFares.among(last.estimates)
    feedback = replace(feedback, watch=watch, best_fares=best_fares.after(levels), real_share=real_share)
    return state._replace(estimates=estimates), feedback, 0
