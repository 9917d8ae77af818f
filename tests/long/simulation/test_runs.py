"""Whole runs on the real scripts."""

import numpy as np
import pytest

from rfifo.simulation import Scenario, simulate
from tests.support.samples.paper import EXAMPLES


def test_a_run_repeats_from_its_seed(small):
    first, again, other = (
        simulate(Scenario(small, 60, floors=0.5, seed=seed), "randomized_fifo") for seed in (1, 1, 2)
    )
    assert first.figures() == again.figures()
    assert np.array_equal(first.payoffs, again.payoffs)
    assert first.figures() != other.figures()


@pytest.fixture(scope="module")
def scenario(small):
    return Scenario(small, 600)


@pytest.fixture(scope="module")
def results(scenario):
    contenders = ("randomized_fifo", "direct_fifo", "random", "strict_fifo", "strict_fifo_penalty")
    return {contender: simulate(scenario, contender) for contender in contenders}


@pytest.mark.parametrize("mechanism", ["randomized_fifo", "direct_fifo", "random"])
def test_equilibrium_drivers_come_near_theory(scenario, results, mechanism):
    simulated, theory = results[mechanism].outcome, scenario.theory[mechanism]
    assert simulated.throughput == pytest.approx(theory.throughput, rel=0.07)
    assert simulated.net_revenue == pytest.approx(theory.net_revenue, rel=0.1)
    assert simulated.mean_payoff == pytest.approx(theory.mean_payoff, rel=0.1)
    assert simulated.queue_length == pytest.approx(theory.queue_length, rel=0.15)


def test_equilibrium_drivers_fill_the_last_bin_of_the_papers_second_example():
    paper = Scenario(EXAMPLES[2].changed(replan_seconds=600.0), 200)
    simulated = simulate(paper, "randomized_fifo").outcome
    assert (simulated.queue_length, simulated.net_revenue) == pytest.approx((360, 120), rel=0.15)


def test_bins_take_most_of_the_luck_out_of_payoffs(scenario, results):
    random = results["random"].outcome.payoff_variance
    assert random == pytest.approx(scenario.theory["random"].payoff_variance, rel=0.25)
    assert results["randomized_fifo"].outcome.payoff_variance < random / 4


def test_strict_fifo_loses_trips_unless_it_punishes_declines(scenario, results):
    theory = scenario.theory["strict_fifo"]
    assert results["strict_fifo"].outcome.throughput == pytest.approx(theory.throughput, rel=0.2)
    assert results["strict_fifo_penalty"].outcome.throughput == pytest.approx(2.0, rel=0.07)


def test_every_mechanism_meets_the_same_trips(results):
    assert len({result.trips for result in results.values()}) == 1


def test_the_line_and_the_waits_agree_with_littles_law(results):
    outcome = results["strict_fifo_penalty"].outcome
    assert outcome.queue_length == pytest.approx(outcome.throughput * outcome.mean_wait_minutes, rel=0.05)


def test_floors_spare_riders_the_wait_and_cost_drivers_nothing(small, results):
    by_hand = results["randomized_fifo"]
    by_floor = simulate(Scenario(small, 600, floors=1.0), "randomized_fifo")
    assert by_floor.mean_match_seconds < 0.6 * by_hand.mean_match_seconds
    assert by_floor.outcome.mean_payoff == pytest.approx(by_hand.outcome.mean_payoff, rel=0.03)


@pytest.mark.parametrize("mechanism", ["randomized_fifo", "strict_fifo", "direct_fifo", "random"])
def test_an_earlier_place_gets_offers_at_no_lower_a_rate(small, mechanism):
    # More drivers than trips keep the line full. With one bin for two types, the first bin is wide.
    rules = small.changed(drivers_per_minute=6.0, capacity=12, max_bins=2, live=False)
    if mechanism == "direct_fifo":
        # It skips the head on purpose for all but the best trips.
        rules = rules.changed(destinations=[{"name": "far", "trips_per_minute": 3.0, "earnings": 45.0}])
    minutes = 400
    rates = simulate(Scenario(rules, minutes, "accept-all"), mechanism).offers_per_minute_by_place
    assert rates[0] > 0
    for earlier in range(len(rates)):
        later = rates[earlier + 1 :]
        # Three standard errors of the difference of two counts.
        assert (later <= rates[earlier] + 3 * np.sqrt((later + rates[earlier]) / minutes)).all()


def test_learning_drivers_come_to_decline_and_a_line_forms(small):
    good, poor = ({"name": str(worth), "trips_per_minute": 0.6, "earnings": worth} for worth in (40.0, 5.0))
    rules = small.changed(destinations=[good, poor], drivers_per_minute=0.8)
    naive = simulate(Scenario(rules, 200, "accept-all"), "randomized_fifo").outcome
    taught = simulate(Scenario(rules, 200, "learning", learning_rounds=2), "randomized_fifo").outcome
    assert naive.queue_length < 2 < 10 < taught.queue_length
    assert taught.throughput > 0.5


def test_drivers_turn_away_from_a_line_that_is_worth_nothing(small):
    crowded = Scenario(small.changed(drivers_per_minute=8.0, driver_cost_per_hour=60.0), 300)
    simulated, theory = simulate(crowded, "randomized_fifo").outcome, crowded.theory["randomized_fifo"]
    assert simulated.queue_length == pytest.approx(theory.queue_length, rel=0.15)
    assert abs(simulated.mean_payoff) < 1.5


def test_short_offers_a_lot_and_heartbeats_lose_no_driver(small):
    lot = {"type": "Polygon", "coordinates": [[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0]]]}
    rules = small.changed(offer_seconds=0.05, away_after_seconds=5.0, lot=lot, max_waiting_trips=1)
    result = simulate(Scenario(rules, 120), "random")
    assert result.outcome.throughput == pytest.approx(2.0, rel=0.2)
    assert np.median(result.match_seconds) < 0.3
