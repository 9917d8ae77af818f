"""A queue file counts all who come, and each product plans from those whom the others leave it."""

import pytest

from rfifo.config.live.estimates import Estimates
from rfifo.config.live.plan import configured_plan, plans
from rfifo.config.queue.files import load_one_queue
from rfifo.config.queue.keys import QueueConfig
from rfifo.load.scaling import sped_up
from rfifo.simulation import Scenario


def trips(rate, earnings=30):
    return [{"name": "loop", "trips_per_minute": rate, "earnings": earnings, "duration_minutes": 30}]


def queue(drivers, standard_trips, xl_drivers, xl_trips):
    xl = {"drivers_per_minute": xl_drivers, "destinations": xl_trips}
    return QueueConfig(drivers_per_minute=drivers, destinations=standard_trips, products={"xl": xl})


def first_supplies(config):
    change = plans(config, {}, 1, 0.5)
    return change.plan.drivers_per_minute, change.products["xl"].plan.drivers_per_minute


@pytest.mark.parametrize(
    ("config", "expected"),
    [
        (queue(10, trips(9), 2.5, trips(3)), (7.5, 2.5)),
        (queue(10, trips(11), 2.5, trips(1)), (9, 1)),
        (queue(10, trips(4.5), 4, trips(1)), (9, 2.5)),
        (queue(10, trips(9), None, trips(3)), (7.5, 3)),
        (queue(10, trips(5), 4, trips(3, earnings=1)), (10, 2)),
        (queue(None, trips(9), 2.5, trips(3)), (9, 2.5)),
        (queue(2, trips(9), 3, trips(4)), (2, 3)),
    ],
    ids=[
        "few large cars",
        "many",
        "idle drivers",
        "unknown share",
        "worthless",
        "no total",
        "too low a total",
    ],
)
def test_the_first_plans_leave_out_drivers_whom_another_product_takes(config, expected):
    assert first_supplies(config) == pytest.approx(expected)
    assert configured_plan(config).drivers_per_minute == pytest.approx(expected[0])
    assert first_supplies(sped_up(config, 2)) == pytest.approx([2 * each for each in expected])


def test_traffic_as_configured_leaves_the_estimate_where_it_started():
    config = queue(10, trips(9), 2.5, trips(3)).product("standard")
    joined, matched_as_xl = 300, 75
    estimates = Estimates().updated(config, {"drivers": joined - matched_as_xl}, 30)
    assert estimates.driver_rate(config) == pytest.approx(Estimates().driver_rate(config))


def test_splitting_trips_among_products_changes_no_payoff():
    whole = load_one_queue(None)[1]
    most, rest = (
        [
            each.model_dump() | {"trips_per_minute": each.trips_per_minute * share}
            for each in whole.destinations
        ]
        for share in (0.75, 0.25)
    )
    split = queue(10, most, 2.5, rest)
    payoffs = [configured_plan(each).equilibrium["direct_fifo"].mean_payoff for each in (whole, split)]
    assert payoffs[1] == pytest.approx(payoffs[0])
    scenario = Scenario(split, 60)
    assert (scenario.economy.driver_rate, scenario.economy_of("standard").driver_rate) == pytest.approx(
        (10, 7.5)
    )
