"""The worked examples of Castro, Ma, Nazerzadeh and Yan."""

import pytest

from rfifo.dispatch.mechanism.bins import bins_for, place_value, places
from rfifo.dispatch.mechanism.economy import Economy, net_earnings
from rfifo.dispatch.mechanism.partition import split
from rfifo.dispatch.mechanism.table import outcomes

TRIPS = [(75, 1), (25, 6), (15, 3)]


def economy(driver_rate, trips=TRIPS, cost=1 / 3):
    return Economy.of(trips, driver_rate, cost, cost)


def steady_state(driver_rate, patience):
    example = economy(driver_rate)
    return outcomes(example, patience, split(example, "min_variance", patience))


def test_each_type_is_first_taken_at_its_threshold():
    assert economy(5).thresholds.tolist() == pytest.approx([0, 150, 360])


@pytest.mark.parametrize(("driver_rate", "reached"), [(0.5, 1), (1, 1), (1.01, 2), (7, 2), (8, 3), (99, 3)])
def test_the_last_type_that_supply_reaches(driver_rate, reached):
    assert economy(driver_rate).reached == reached


@pytest.mark.parametrize(
    ("driver_rate", "patience", "mechanism", "expected"),
    [
        (5, 12, "first_best", (5, 175, 0, 35, 400)),
        (5, 12, "strict_fifo", (1, 0, 225, 0, 0)),
        (5, 12, "direct_fifo", (5, 125, 150, 25, 0)),
        (8, 2, "strict_fifo", (1, 0, 225, 0, 0)),
        # The paper prints a variance of 500: its formula drops the last type's term.
        (8, 2, "random", (8, 120, 360, 15, 525)),
        (8, 2, "randomized_fifo", (8, 120, 360, 15, 75)),
        # Over-supplied: the line grows until its tail is worth nothing.
        (12, 12, "direct_fifo", (10, 0, 810, 0, 0)),
        # Riders who are patient enough make strict FIFO as good as direct FIFO.
        (5, 150, "strict_fifo", (5, 125, 150, 25, 0)),
        (5, 149, "strict_fifo", (1, 0, 225, 0, 0)),
    ],
)
def test_steady_state(driver_rate, patience, mechanism, expected):
    got = steady_state(driver_rate, patience)[mechanism]
    figures = (got.throughput, got.net_revenue, got.queue_length, got.mean_payoff, got.payoff_variance)
    assert figures == pytest.approx(expected, abs=1e-9)
    assert got.mean_wait_minutes == pytest.approx(got.queue_length / got.throughput)


def test_least_and_longest_waits():
    waits = {name: (o.min_wait_minutes, o.max_wait_minutes) for name, o in steady_state(5, 12).items()}
    assert waits["first_best"] == (0, 0)
    assert waits["strict_fifo"] == pytest.approx((225, 225))
    assert waits["direct_fifo"] == pytest.approx((0, 150))
    # With a bin for each type, randomized FIFO is direct FIFO.
    assert waits["randomized_fifo"] == pytest.approx((0, 150))
    assert waits["random"] == (0, None)


@pytest.mark.parametrize("partition", ["min_variance", "equal_count"])
def test_two_bins(partition):
    bins = bins_for(economy(8), split(economy(8), partition, 2))
    assert [edge for each in bins for edge in (each.lower, each.upper)] == pytest.approx([0, 0, 180, 360])
    assert [(each.first, each.last, each.min_net_earnings) for each in bins] == [(1, 1, 75), (181, 360, 15)]


def test_types_that_supply_does_not_reach_get_no_bin():
    example = economy(2, [(100, 1), (40, 2), (10, 5)], cost=1)
    bins = bins_for(example, split(example, "equal_count", 2))
    assert [(each.lower, each.upper) for each in bins] == [(0, 0), (60, 60)]


def test_a_place_is_worth_its_bins_floor_and_less_behind_it():
    bins = bins_for(economy(8), [1, 3])
    values = [place_value(bins, 1 / 3, place) for place in (1, 31, 181, 360, 384)]
    assert values == pytest.approx([75, 65, 15, 15, 14])


def test_net_earnings_charge_for_time_beyond_the_drive_back():
    assert net_earnings(46.6, 43.5, 1 / 3) == pytest.approx(32.1)
    assert net_earnings(46.6, 43.5, 1 / 3, relocation_minutes=30) == pytest.approx(42.1)


def test_equal_types_merge_and_losing_ones_are_left_out():
    merged = economy(1, [(25, 1), (-1, 9), (75, 1), (25, 2), (0, 1)])
    assert (merged.worths.tolist(), merged.rates.tolist()) == ([75, 25, 0], [1, 3, 1])
    assert economy(1, [(-1, 9)]) is None


def test_float_noise_moves_no_place():
    assert places(179.99999999999, 360.00000000001) == places(180, 360) == (181, 360)
    assert places(0, 0) == (1, 1)
    assert places(2.5, 2.5) == (3, 3)
