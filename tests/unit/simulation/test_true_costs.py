"""Drivers whose time does not cost what the queue is told."""

import math
from dataclasses import replace
from statistics import median, stdev

import pytest

from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.rules import STANDARD
from rfifo.errors import UserError
from rfifo.simulation import CONTENDERS, Scenario
from rfifo.simulation.drivers.costs import TrueCosts
from rfifo.simulation.drivers.equilibrium import Equilibrium
from rfifo.simulation.drivers.learning import Learning
from rfifo.simulation.drivers.strategy import AcceptAll, Driver
from rfifo.simulation.results.ledger import Ledger

MINUTE = 60_000
# At the configured 0.5 a minute they net 40 and 30, and at 1 a minute, 10 and 25.
LONG = {"name": "long", "trips_per_minute": 1.0, "earnings": 70.0, "duration_minutes": 60.0}
SHORT = {"name": "short", "trips_per_minute": 3.0, "earnings": 35.0, "duration_minutes": 10.0}
QUEUE = QueueConfig(driver_cost_per_hour=30.0, drivers_per_minute=3.0, destinations=[LONG, SHORT])
RIGHT = Scenario(QUEUE, 60)
DEARER = replace(RIGHT, true_cost_per_hour=60.0)


def offered_the_long_trip(scenario, **driver_fields):
    driver = Driver("1", **driver_fields)
    TrueCosts(scenario).price(driver, STANDARD, 40.0, 60.0)
    return driver


def test_a_trips_time_is_priced_at_the_drivers_own_cost():
    assert offered_the_long_trip(RIGHT).offer_gain == 40
    assert offered_the_long_trip(DEARER).offer_gain == 10
    assert offered_the_long_trip(DEARER, cost_ratio=0.25).offer_gain == 55


def test_the_drive_that_a_trip_saves_is_priced_likewise():
    scenario = replace(DEARER, config=QUEUE.changed(relocation_minutes=20.0))
    assert offered_the_long_trip(scenario).offer_gain == 40 - 0.5 * (60 - 20)


def test_a_payoff_counts_the_wait_at_the_drivers_own_cost():
    ledger = Ledger(DEARER.true_config, 0)
    ledger.matched(offered_the_long_trip(DEARER, cost_ratio=0.25), waited_seconds=1200, match_seconds=9)
    ledger.line_changed(0, MINUTE)
    assert ledger.result(0).outcome.mean_payoff == 55 - 20 * 0.25


def test_theory_has_the_true_cost_and_the_queue_the_configured_one():
    assert DEARER.theory == Scenario(QUEUE.changed(driver_cost_per_hour=60.0), 60).theory != RIGHT.theory
    assert DEARER.rules_for("randomized_fifo").driver_cost_per_hour == 30


def test_a_products_cost_is_wrong_by_the_queues_factor():
    products = {"xl": {"driver_cost_per_hour": 45.0}, "pet": {}}
    queue = QUEUE.changed(platform_cost_per_hour=20.0, products=products)
    true = Scenario(queue, 60, true_cost_per_hour=10.0).true_config.by_product
    assert [own.driver_cost_per_hour for own in true.values()] == pytest.approx([10, 15, 10])


def test_a_true_cost_that_no_trip_covers_is_named():
    with pytest.raises(UserError, match="lower --true-cost-per-hour"):
        replace(RIGHT, true_cost_per_hour=6000.0).economy_of(STANDARD)


def test_costs_spread_about_the_true_one_on_a_log_scale():
    costs, drivers = TrueCosts(replace(RIGHT, cost_spread=0.4)), [Driver(str(n)) for n in range(2000)]
    for driver in drivers:
        costs.assign(driver)
    logs = [math.log(driver.cost_ratio) for driver in drivers]
    assert (median(logs), stdev(logs)) == pytest.approx((0, 0.4), abs=0.03)


def test_a_standing_floor_hides_no_trip_that_its_driver_wants():
    assert TrueCosts(RIGHT).as_floor(Driver("1"), 20.0) == 20
    # Only the short trip is worth 20 to them, and the queue says that it nets 30.
    assert TrueCosts(DEARER).as_floor(Driver("1"), 20.0) == 30
    # To this one they are worth 55 and 32.5.
    assert TrueCosts(DEARER).as_floor(Driver("1", cost_ratio=0.25), 50.0) == 40


def test_learners_pool_what_they_see_and_allow_for_their_own_cost():
    learner = Learning(decline_limit=0, cost_per_minute=0.5)
    teacher = Driver("1", offer_worth=40.0, offer_driving_cost=6.0, cost_ratio=3.0)
    learner.stood(teacher, 1, 0)
    learner.matched(teacher, 20 * MINUTE)
    learner.learn(0.0)
    # Half of the way to a trip of 40 after a wait that costs 10, with 16 spent on time in all.
    values = [learner.own_value(Driver("2", cost_ratio=ratio), 1, 1, 0) for ratio in (0.5, 1, 3)]
    assert values == pytest.approx([19, 15, -1])
    assert learner.joins(0)
    assert not learner.joins(0, learner.extra_cost(Driver("2", cost_ratio=3.0), 1, 1, 0))


def test_in_equilibrium_a_driver_whose_time_is_dear_holds_out_for_less():
    drivers = Equilibrium(RIGHT.rules_for("direct_fifo"), RIGHT.economy)
    answers = [
        drivers.accepts(Driver("1", offer_place=12, offer_worth=30.0, cost_ratio=ratio), 20)
        for ratio in (1, 2)
    ]
    assert answers == [False, True]


def test_a_driver_who_accepts_all_does_so_at_any_cost():
    assert AcceptAll(0).accepts(offered_the_long_trip(DEARER, cost_ratio=9.0), 5)


def test_each_contender_keeps_the_recommended_keys_that_it_can_use():
    products = {"xl": {"learn_cost": True}, "pet": {"learn_cost": False}, "van": {}}
    queue = QUEUE.changed(overlap=True, auto_margin=True, learn_cost=True, products=products)
    rules = {name: Scenario(queue, 60).rules_for(name) for name in CONTENDERS}
    assert [name for name in rules if rules[name].auto_margin] == ["randomized_fifo_overlap"]
    for name, own in rules.items():
        learners = [product for product, each in own.by_product.items() if each.learn_cost]
        has_places = name in ("direct_fifo", "randomized_fifo", "randomized_fifo_overlap")
        assert learners == ([STANDARD, "xl", "van"] if has_places else [])
