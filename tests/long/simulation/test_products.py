"""A queue with a second product, simulated."""

import json
import random
from collections import Counter
from itertools import islice

import pytest
from typer.testing import CliRunner

from rfifo.cli.main import app
from rfifo.errors import UserError
from rfifo.simulation import Scenario, simulate
from rfifo.simulation.drivers.fleet import Fleet
from rfifo.simulation.drivers.strategy import Driver
from rfifo.traffic.drawn import drawn_trips
from rfifo.traffic.kinds import driver_shares, with_driver_rate

XL = {"drivers_per_minute": 0.5, "destinations": [{"name": "far", "trips_per_minute": 0.3, "earnings": 90.0}]}


def run(*arguments):
    arguments = ["simulate", "--mechanism=randomized_fifo", "--minutes=60", *map(str, arguments)]
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


@pytest.fixture
def two(small):
    return small.changed(products={"xl": XL})


def test_a_products_drivers_are_among_the_queues(two):
    assert driver_shares(two) == driver_shares(with_driver_rate(two, 8.0)) == {"standard": 0.75, "xl": 0.25}
    unsaid = two.changed(products={"xl": XL | {"drivers_per_minute": None}})
    assert driver_shares(unsaid)["xl"] == pytest.approx(0.3 / 3.3)
    with pytest.raises(UserError, match="raise its drivers_per_minute"):
        driver_shares(two.changed(drivers_per_minute=0.4))


def test_trips_are_drawn_at_each_products_rate(two):
    drawn = Counter(trip.product for trip in islice(drawn_trips(two, random.Random(0)), 3300))
    assert drawn["xl"] == pytest.approx(300, rel=0.15)


def test_a_products_line_keeps_the_order_of_the_whole():
    fleet, drivers = Fleet(), [Driver("", kind=kind) for kind in ("xl", "standard", "xl", "standard")]
    for driver in [*drivers, drivers[0]]:
        fleet.to_tail(driver)
    assert [fleet.place(driver) for driver in drivers] == [2, 1, 1, 3]
    fleet.remove(drivers[1])
    assert [fleet.place_in_whole("xl", place) for place in (1, 2, 3)] == [1, 3, 4]


def test_learners_of_the_better_product_earn_more_and_the_parts_add_up(two):
    scenario = Scenario(two, 200, "learning", floors=0.5, learning_rounds=1)
    result = simulate(scenario, "strict_fifo_penalty")
    assert sum(each["trips"] for each in result.products.values()) == result.trips
    assert sum(each["drivers"] for each in result.driver_kinds.values()) == len(result.payoffs)
    assert result.driver_kinds["xl"]["drivers"] > result.products["xl"]["matched"] > 20
    assert result.driver_kinds["xl"]["mean_payoff"] > result.driver_kinds["standard"]["mean_payoff"] + 5


def test_the_table_and_the_report_show_each_product(queue_file, tmp_path):
    file, report = tmp_path / "two.toml", tmp_path / "report.html"
    product = 'destinations = [{ name = "far", trips_per_minute = 0.3, earnings = 90.0 }]'
    file.write_text(f"{queue_file.read_text()}[queues.small.products.xl]\n{product}\n")
    printed = run(file, "--report", report)
    assert "in theory" not in printed
    for text in (printed, report.read_text()):
        assert "Trips of the product xl, and xl drivers" in text


def test_a_trace_has_products_only_when_asked(tmp_path):
    rows = [f"2030-05-01 08:{n:02}:07,{20 + n % 3},{'go' if n % 4 else 'XL'}" for n in range(60)]
    (file := tmp_path / "trips.csv").write_text("\n".join(["time,earnings,product", *rows]))
    plain, asked = (json.loads(run("--trace", file, "--json", *more)) for more in ([], ["--products"]))
    assert "products" not in plain["randomized_fifo"]
    trips = {name: each["trips"] for name, each in asked["randomized_fifo"]["products"].items()}
    assert trips == {"standard": 45, "xl": 15}
