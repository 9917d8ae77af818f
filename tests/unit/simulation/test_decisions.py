"""How the load tester's and the demo's drivers decide."""

from rfifo.dispatch.store.rules import STANDARD
from rfifo.traffic.decisions import PlanFollowers
from tests.support.samples.ohare import SAMPLE


def test_a_driver_takes_what_their_bin_takes_even_when_it_comes_back_rounded():
    drivers = PlanFollowers(SAMPLE)
    for bin_ in drivers.bins[STANDARD]:
        place = {STANDARD: bin_.first}
        assert drivers.accepts(bin_.min_net_earnings - 1e-9, place)
        assert not drivers.accepts(bin_.min_net_earnings - 0.01, place)


def test_a_driver_joins_a_short_line_and_turns_away_from_a_long_one():
    drivers = PlanFollowers(SAMPLE)
    assert drivers.joins(STANDARD, {STANDARD: drivers.settled_length // 2})
    assert not drivers.joins(STANDARD, {STANDARD: drivers.settled_length * 10})
