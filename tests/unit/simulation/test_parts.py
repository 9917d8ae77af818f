"""The simulator's parts that need no server."""

from itertools import islice, takewhile

import pytest

from rfifo.config.queue.keys import QueueConfig
from rfifo.simulation import Scenario
from rfifo.simulation.drivers.equilibrium import Equilibrium
from rfifo.simulation.drivers.learning import Learning
from rfifo.simulation.drivers.strategy import Driver
from rfifo.simulation.timeline import Timeline
from rfifo.simulation.world.arrivals import driver_arrivals, trip_arrivals
from rfifo.traffic.trips import TripRecord

MINUTE = 60_000


def ride(learner, place, waited_minutes, worth):
    driver = Driver("1", offer_worth=worth)
    # Enough payoffs for the place to be judged alone.
    for _ in range(30):
        learner.stood(driver, place, 0)
    learner.matched(driver, waited_minutes * MINUTE)


def test_a_learner_moves_toward_the_payoffs_seen_and_fills_the_gaps():
    learner = Learning(decline_limit=0, cost_per_minute=0.5)
    ride(learner, place=1, waited_minutes=4, worth=42)
    ride(learner, place=3, waited_minutes=60, worth=10)
    learner.learn(0.0)
    assert [learner.value(place, 9, 0) for place in (1, 2, 3, 9)] == pytest.approx([20, 5, -10, -40])
    assert learner.joins(1)
    assert not learner.joins(2)

    ride(learner, place=1, waited_minutes=0, worth=40)
    learner.learn(0.5)
    assert learner.value(1, 9, 0) == pytest.approx(25)


def test_a_learner_judges_places_with_few_payoffs_together():
    learner = Learning(decline_limit=0, cost_per_minute=0.0)
    for place, worth in ((1, 10.0), (2, 50.0)):
        driver = Driver("1", offer_worth=worth)
        learner.stood(driver, place, 0)
        learner.matched(driver, MINUTE)
    learner.learn(0.0)
    assert [learner.value(place, 2, 0) for place in (1, 2)] == [15, 15]


def test_a_learner_under_a_decline_limit_tries_a_first_decline():
    learner = Learning(decline_limit=3, cost_per_minute=0.5)
    ride(learner, place=1, waited_minutes=0, worth=40)
    learner.learn(0.0)
    assert not learner.accepts(Driver("1", offer_place=1, offer_worth=10.0), 1)


def test_the_last_decline_is_weighed_against_the_tail(small):
    scenario = Scenario(small, 60)
    drivers = Equilibrium(scenario.rules_for("strict_fifo_penalty"), scenario.economy)
    length = round(scenario.economy.queue_length) + 1
    answers = [
        drivers.accepts(Driver("1", declines=declines, offer_place=1, offer_worth=18.0), length)
        for declines in range(3)
    ]
    assert answers == [False, False, True]


def test_a_trace_loops_and_its_drivers_come_when_its_trips_do():
    rush = [TripRecord(36_000 + 6 * n, "town", 30.0, 0.0) for n in range(600)]
    trips = [TripRecord(0, "town", 30.0, 0.0), *rush, TripRecord(90_000, "late", 30.0, 0.0)]
    scenario = Scenario(QueueConfig(drivers_per_minute=0.5), 1440, trace=trips)

    assert next(islice(trip_arrivals(scenario), 601, None)) == trips[0]._replace(at_seconds=86_400)
    drivers = list(takewhile(lambda at: at < 86_400, driver_arrivals(scenario)))
    assert drivers == sorted(drivers)
    assert len(drivers) == pytest.approx(720, rel=0.15)
    assert sum(34_200 <= at <= 41_400 for at in drivers) > 0.98 * len(drivers)


async def test_running_ahead_never_puts_an_answer_out_of_order():
    timeline, times, batches, batch = Timeline(reaction_ms=100), [], [], []

    async def act(_):
        times.append(timeline.now)
        batch.append(timeline.now)

    def send():
        batches.append(batch.copy())
        batch.clear()

    def read():
        for at in batches.pop(0):
            timeline.schedule(at + 100, act, None)

    for at in (0, 7, 49, 50, 99, 10**9):
        timeline.schedule(at, act, None)
    for end in (130, 131, 1000):
        await timeline.advance(end, send, read)
    assert times == sorted(at + 100 * turn for at in (0, 7, 49, 50, 99) for turn in range(10))
