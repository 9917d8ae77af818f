"""Overlap, and drivers, riders and traffic that are less tidy than theory's."""

from collections import Counter
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pytest

from rfifo.simulation import Scenario, simulate
from rfifo.simulation.drivers.learning import LearningByHour
from rfifo.simulation.drivers.strategy import Driver
from rfifo.simulation.parallel import compare
from rfifo.simulation.results.ledger import Ledger
from rfifo.simulation.results.result import pooled
from rfifo.simulation.world.arrivals import driver_arrivals, trip_arrivals

HOUR = 3_600_000
OVERLAP = "randomized_fifo_overlap"


@pytest.fixture(scope="module")
def steady(small):
    return Scenario(small, 120)


@pytest.fixture(scope="module")
def in_turn(steady):
    return simulate(steady, "randomized_fifo").figures()


def test_overlap_shortens_waits_and_automatic_floors_spare_drivers(steady, in_turn):
    at_once = simulate(steady, OVERLAP).figures()
    assert at_once["mean_match_seconds"] < 0.7 * in_turn["mean_match_seconds"]
    assert at_once["matched"] == pytest.approx(in_turn["matched"], rel=0.05)
    assert simulate(replace(steady, auto_floors=1.0), OVERLAP).figures()["offers_shown_per_trip"] < (
        0.6 * at_once["offers_shown_per_trip"]
    )


def test_an_ignored_offer_costs_the_rider_all_of_its_time(steady, in_turn):
    waits = simulate(replace(steady, ignore=1.0), "randomized_fifo").match_seconds
    assert waits.mean() > in_turn["mean_match_seconds"]
    # Each refusal takes 15 s, and the yes 5 to 15. Few trips wait for a free driver too.
    assert np.mean(waits % 15 >= 5) > 0.95


def test_riders_who_leave_are_counted_and_keep_the_driver_they_got(steady):
    hasty = replace(steady, drivers="accept-all", rider_patience_seconds=10.0)
    hasty = replace(hasty, config=steady.config.changed(drivers_per_minute=6.0, capacity=20))
    result = simulate(hasty, "random")
    # The chance that an exponential of mean 10 outlasts an answer in 5 to 15 s.
    assert len(result.match_seconds) / result.trips == pytest.approx(np.exp(-0.5) - np.exp(-1.5), abs=0.08)
    assert result.cancelled + len(result.match_seconds) == pytest.approx(result.trips, abs=3)


def test_an_untidy_world_repeats_in_workers_and_pools_its_seeds(small):
    rules = small.changed(overlap=True, overlap_margin=2)
    world = Scenario(rules, 60, taste=3.0, ignore=0.3, rider_patience_seconds=60.0, floors=0.3, seed=4)
    result = compare(world, [OVERLAP], seeds=2)[OVERLAP]
    first, second = (run.figures() for run in result.runs)
    assert second == simulate(replace(world, seed=5), OVERLAP).figures() != first
    assert first["yeses_lost_per_trip"] > 0
    waits = sorted(figures["p90_match_seconds"] for figures in (first, second))
    assert result.figures()["p90_match_seconds"] == pytest.approx(sum(waits) / 2)
    assert result.ranges()["p90_match_seconds"] == tuple(waits)


def test_a_queue_with_overlap_gives_it_to_one_contender_only(small):
    scenario = Scenario(small.changed(overlap=True, overlap_margin=2), 60)
    assert scenario.rules_for(OVERLAP).overlap_margin == 2
    assert not any(scenario.rules_for(name).overlap for name in ("randomized_fifo", "strict_fifo_penalty"))


def by_hour(seconds, days):
    return Counter(int(at // 3600 % 24) for at in takewhile(lambda at: at < days * 86_400, seconds))


def test_a_day_keeps_its_mean_rates_and_supply_is_an_hour_late(small):
    scenario = Scenario(small.changed(drivers_per_minute=30.0), 1440, day=True)
    trips = by_hour((trip.at_seconds for trip in trip_arrivals(scenario)), days=10)
    drivers = by_hour(driver_arrivals(scenario), days=1)
    assert (trips.total(), drivers.total()) == pytest.approx((43_200, 43_200), rel=0.02)
    assert trips[20] / trips[3] == pytest.approx(7.34 / 0.28, rel=0.25)
    assert [drivers[(hour + 1) % 24] for hour in range(24)] == pytest.approx(
        [trips[hour] for hour in range(24)], abs=250
    )


def test_learners_value_a_place_by_the_hour_and_count_their_liking():
    learner = LearningByHour(0, 0.0, rounds=20, hour_at=lambda at: at // HOUR % 24)
    for hour, worth in ((0, 38.0), (1, 8.0)):
        learner.minute_passed(hour * HOUR)
        driver = Driver("1", offer_worth=worth, offer_liking=2.0)
        learner.stood(driver, 1, hour * HOUR)
        learner.matched(driver, hour * HOUR)
    values = []
    for hour in (24, 25):
        learner.minute_passed(hour * HOUR)
        values.append(learner.value(1, 1, 0))
    # The second hour started from the first one's 20.
    assert values == [20, 15]


def result_of(config, *rides):
    """Each ride is the hour of joining, the net earnings and the rider's wait."""
    ledger = Ledger(config, 0)
    for hour, worth, seconds in rides:
        ledger.matched(Driver("1", offer_worth=worth, hour_of_joining=hour), 0, seconds)
    ledger.line_changed(0, 60_000)
    return ledger.result(0)


def test_the_spread_within_the_hour_leaves_out_the_gap_between_hours(small):
    figures = result_of(small, (7, 9, 1), (7, 11, 1), (8, 49, 1), (8, 51, 1)).figures()
    assert (figures["payoff_sd_within_hour"], figures["payoff_sd"]) == pytest.approx((1, 401**0.5))


def test_a_seed_with_no_match_is_left_out_of_the_mean_wait(small):
    assert pooled([result_of(small), result_of(small, (None, 9, 12))]).mean_match_seconds == 12
