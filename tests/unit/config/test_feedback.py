"""Plans that follow one another, on made-up counts."""

import math
import random
from collections import Counter

import orjson
import pytest
from pydantic import ValidationError

from rfifo.config.live.estimates import Estimates, level_of
from rfifo.config.live.feedback.cost import LearnedCost, place_curve
from rfifo.config.live.plan import configured_plan
from rfifo.config.live.planner import Planner
from rfifo.config.queue.keys import QueueConfig, warnings_of
from rfifo.dispatch.store.maintenance import PlanJob
from tests.support.samples.ohare import SAMPLE, drawn_destinations

# With few destinations, plans are quick.
FARES = QueueConfig(
    drivers_per_minute=10.0,
    destinations=[
        {"name": str(worth), "trips_per_minute": 1.5, "earnings": float(worth)} for worth in range(20, 60, 5)
    ],
)


class Airport:
    """Makes a plan each minute, and hands it on as JSON, as the store does."""

    def __init__(self, config=SAMPLE):
        self.config, self.rng, self.shifts = config, random.Random(0), []
        self._planner = Planner(config)
        self.stored = {"estimates": vars(Estimates()), "quiet_minutes": 0.0, "feedback": {}}

    def minute(self, worths, tally=None, drivers=10):
        seen = Counter(str(level_of(worth, self.config)) for worth in worths) + Counter(drivers=drivers)
        job = PlanJob(1, seen=seen, elapsed_ms=60_000, now=0, tally=tally or {}, **self.stored)
        change = self._planner.next_plan(job)
        self.stored = {name: orjson.loads(change.arguments()[name]) for name in self.stored}
        self.shifts += change.shifts.values()
        self.plan = change.plan

    def ordinary(self, minutes, factor=1.0, trips=12):
        for _ in range(minutes):
            drawn = drawn_destinations(self.rng, trips)
            self.minute(
                [SAMPLE.net_earnings(each.earnings * factor, each.duration_minutes) for each in drawn]
            )

    @property
    def floors(self):
        return [each.min_net_earnings for each in self.plan.bins]


@pytest.mark.parametrize("factor", [1.3, 2, 5])
def test_the_mix_starts_again_at_each_end_of_a_surge_and_the_rates_carry_on(factor):
    airport, usual = Airport(), configured_plan(SAMPLE)
    airport.ordinary(10)
    airport.ordinary(6, factor)
    assert airport.shifts == [1]
    assert airport.floors[-1] > usual.bins[-1].min_net_earnings * (1 + factor) / 2
    airport.ordinary(24, factor)
    airport.ordinary(6)
    assert airport.shifts == [1, -1]
    assert airport.floors[0] < usual.bins[0].min_net_earnings * 1.1
    assert (airport.plan.trips_per_minute, airport.plan.drivers_per_minute) == pytest.approx((12, 10), 0.01)
    airport.ordinary(15)
    assert airport.plan.bins[-1].last == pytest.approx(usual.bins[-1].last, rel=0.3)


def test_steady_fares_are_no_shift_however_their_rate_swings():
    airport = Airport()
    for trips in (12, 1, 30, 4, 0, 18):
        airport.ordinary(40, trips=trips)
    assert airport.shifts == []


@pytest.mark.parametrize("group", [[9], [25], [10, 30], [60]])
@pytest.mark.parametrize("worth", [5.0, 50.0])
def test_a_tour_group_does_not_wipe_the_plan(group, worth):
    airport = Airport()
    for size in group:
        airport.minute([worth] * size)
    airport.ordinary(10)
    assert (airport.shifts, len(airport.plan.bins)) == ([], 6)


def test_one_or_two_wild_fares_make_no_bin_where_nothing_is_configured():
    airport = Airport(QueueConfig())
    airport.ordinary(10)
    airport.minute([7400.0, 6000.0])
    assert airport.floors[0] == pytest.approx(configured_plan(SAMPLE).bins[0].min_net_earnings, rel=0.1)


def test_estimates_from_a_version_with_no_feedback_keep_their_bins():
    airport = Airport(QueueConfig())
    airport.ordinary(20)
    floors, airport.stored["feedback"] = airport.floors, {}
    airport.minute([20.0])
    assert airport.floors[:3] == floors[:3]


def test_a_small_airport_keeps_the_bin_of_its_rare_best_trip():
    airport, tops = Airport(QueueConfig()), set()
    for minute in range(600):
        airport.minute([75.0] if minute % 50 == 0 else [25.0] if minute % 5 == 0 else [], drivers=1)
        if minute > 100:
            tops.add(airport.floors[0])
    assert tops == {75}


def answers_of(true_rung, rng, at_random=0.0):
    counts = Counter()
    for _ in range(40):
        rung = rng.uniform(-17, 17)
        is_yes = rng.random() < 0.5 if rng.random() < at_random else rung <= true_rung
        counts[f"{'yes' if is_yes else 'no'}:{math.floor(rung)}"] += 1
    return counts


def after_answers(config, times_configured, minutes, at_random=0.0):
    airport = Airport(config)
    for _ in range(minutes):
        tally = answers_of(8 * math.log2(times_configured), airport.rng, at_random)
        airport.minute([each.earnings for each in FARES.destinations], tally)
    return airport


@pytest.mark.parametrize(("times", "learned"), [(0.5, 10), (1, 20), (3, 60), (100, 80), (0.01, 5)])
@pytest.mark.parametrize("at_random", [0, 0.1])
def test_the_cost_is_learned_within_a_factor_of_four(times, learned, at_random):
    airport = after_answers(FARES.changed(half_life_minutes=2.0), times, 40, at_random)
    assert airport.plan.learned_cost_per_hour == pytest.approx(learned, rel=0.12)
    assert 5 <= airport.plan.learned_cost_per_hour <= 80


@pytest.mark.parametrize("silent", [0, 0.8, 1])
def test_refusals_that_are_left_to_run_out_do_not_lift_the_cost(silent):
    airport = Airport(FARES.changed(half_life_minutes=2.0))
    rng = airport.rng
    for _ in range(40):
        tally = Counter()
        for rung in (rng.uniform(-17, 17) for _ in range(200)):
            # Drivers' own costs differ, around the configured one.
            answer = "yes" if rung <= rng.gauss(0, 6) else "no"
            tally[
                "missed" if answer == "no" and rng.random() < silent else f"{answer}:{math.floor(rung)}"
            ] += 1
        airport.minute([each.earnings for each in FARES.destinations], tally)
    assert airport.plan.learned_cost_per_hour == (pytest.approx(20, rel=0.12) if silent < 1 else None)


def test_it_waits_for_enough_answers_and_then_moves_a_hundredth_of_the_way_each_minute():
    assert after_answers(FARES, 4, 2).plan.learned_cost_per_hour is None
    assert after_answers(FARES, 4, 3).plan.learned_cost_per_hour == pytest.approx(20 * 4**0.01, rel=0.002)


def test_all_that_one_driver_may_ever_say_is_not_enough():
    cost = LearnedCost().after({(-17, False): 6}, 0)
    for _ in range(600):
        cost = cost.after({(-17, False): 1}, 1 / 6)
    assert cost.per_hour(20) is None


def test_it_moves_places_only_and_only_when_asked_to():
    config = FARES.changed(half_life_minutes=2.0)
    shown, used = (after_answers(config.changed(learn_cost=each), 3, 30).plan for each in (False, True))
    assert (shown.cost_per_hour, used.cost_per_hour) == (20, shown.learned_cost_per_hour)
    for unmoved, moved in zip(shown.bins, used.bins, strict=True):
        assert moved.upper == pytest.approx(unmoved.upper * 20 / used.cost_per_hour)
        assert moved.min_net_earnings == unmoved.min_net_earnings


def test_a_quiet_night_forgets_nothing():
    airport = after_answers(FARES.changed(half_life_minutes=2.0), 3, 30)
    for _ in range(3):
        airport.minute([], drivers=0)
    evening = airport.stored
    for _ in range(50):
        airport.minute([], drivers=0)
    assert airport.stored == evening


@pytest.mark.parametrize(("learned", "advice"), [(None, None), (39.0, None), (61.3, "61"), (6.64, "6.6")])
def test_a_cost_that_is_off_by_more_than_two_gets_a_warning_that_says_what_to_set(learned, advice):
    warnings = warnings_of(FARES, {"standard": {"learned_cost_per_hour": learned}})
    assert [each.rpartition(". ")[2] for each in warnings] == [
        f"Set driver_cost_per_hour = {advice}."
    ] * bool(advice)


@pytest.mark.parametrize(
    ("learned", "learn_cost", "advice"),
    [
        (9.0, False, ["Set learn_cost = true."]),
        (9.0, True, []),
        (61.0, True, ["Set driver_cost_per_hour = 61."]),
    ],
)
def test_drivers_who_hold_out_for_another_product_lead_to_no_advice_to_reprice_trips(
    learned, learn_cost, advice
):
    config = FARES.changed(learn_cost=learn_cost, products={"xl": {}})
    warnings = warnings_of(config, {"standard": {"learned_cost_per_hour": learned}})
    assert [each.rpartition(". ")[2] for each in warnings] == advice


def test_the_short_curve_that_scripts_get_is_close_to_the_whole_one():
    economy = SAMPLE.economy(SAMPLE.demand, 10.0)
    curve = place_curve(economy, economy.driver_cost)
    assert len(curve) <= 24 < len(economy.worths)
    for worth, place in zip(economy.worths[1:], economy.thresholds[1:], strict=True):
        start, ahead, slope = [knot for knot in curve if knot[0] > worth][-1]
        assert ahead + (start - worth) * slope == pytest.approx(place, rel=0.05, abs=0.25)


@pytest.mark.parametrize(
    ("keys", "key", "advice"),
    [
        ({"auto_margin": True}, "auto_margin", "needs overlap = true"),
        ({"learn_cost": True, "live": False}, "learn_cost", "needs live estimates"),
        ({"learn_cost": True, "bins": [[1, 1]]}, "learn_cost", "pinned bins"),
        ({"learn_cost": True, "mechanism": "random"}, "learn_cost", 'mechanism = "random"'),
        ({"learn_cost": True, "products": {"xl": {"live": False}}}, "products", "xl: learn_cost needs live"),
        ({"products": {"xl": {"learn_cost": True, "bins": [[1, 1]]}}}, "products", "xl: learn_cost can't"),
    ],
)
def test_a_key_that_cannot_work_is_refused_by_name(keys, key, advice):
    with pytest.raises(ValidationError) as refusal:
        QueueConfig.model_validate(keys)
    [error] = refusal.value.errors()
    assert (error["loc"], advice in error["msg"]) == ((key,), True)
