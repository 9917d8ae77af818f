"""Equilibrium drivers in the paper's second example, whose bins are place 1 and places 181 to 360."""

import pytest

from rfifo.simulation import Scenario
from rfifo.simulation.drivers.equilibrium import Equilibrium
from rfifo.simulation.drivers.strategy import Driver
from tests.support.samples.paper import EXAMPLES


@pytest.mark.parametrize(
    ("length", "worth", "takes"), [(184, 15, False), (359, 15, False), (361, 15, True), (184, 25, True)]
)
def test_the_least_trip_is_taken_only_once_its_bin_is_full(length, worth, takes):
    drivers = Equilibrium(EXAMPLES[2], Scenario(EXAMPLES[2], 60).economy)
    assert drivers.accepts(Driver("1", offer_place=182, offer_worth=worth), length) is takes
