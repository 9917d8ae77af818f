import random
from functools import partial
from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfifo.dispatch.mechanism.bins import bins_for
from rfifo.dispatch.mechanism.economy import Economy
from rfifo.dispatch.mechanism.equilibrium import payoff_variance
from rfifo.dispatch.mechanism.partition import split
from rfifo.dispatch.mechanism.table import outcomes


def cents(low, high):
    return st.integers(round(low * 100), round(high * 100)).map(lambda value: value / 100)


def economies(max_types):
    trips = st.lists(st.tuples(cents(0, 200), cents(0.01, 10)), min_size=1, max_size=max_types)
    return st.builds(Economy.of, trips, cents(0.01, 60), cents(0.05, 2), st.just(0.05))


partitions = st.sampled_from(["min_variance", "equal_count"])


@given(economies(40), partitions, st.integers(1, 12))
def test_bins_are_ordered_and_apart(economy, partition, max_bins):
    bins = bins_for(economy, split(economy, partition, max_bins))
    assert len(bins) == min(max_bins, economy.reached)
    assert (bins[0].lower, bins[0].first) == (0, 1)
    assert bins[-1].upper <= economy.queue_length + 1e-6
    assert all(each.lower <= each.upper and each.first <= each.last for each in bins)
    for ahead, behind in pairwise(bins):
        assert ahead.upper < behind.lower
        assert ahead.last <= behind.first
        assert ahead.min_net_earnings > behind.min_net_earnings


def variance_by_definition(economy, ends):
    floors = [economy.worths[end - 1] for start, end in pairwise([0, *ends]) for _ in range(start, end)]
    terms = zip(economy.completed_rates, economy.worths, floors, strict=False)
    return sum(rate * (worth - floor) ** 2 for rate, worth, floor in terms) / economy.driver_rate


@given(economies(9), st.integers(1, 6))
def test_min_variance_equals_a_search_of_all_splits(economy, max_bins):
    types = economy.reached
    splits = [[*cuts, types] for parts in range(max_bins) for cuts in combinations(range(1, types), parts)]
    least = min(variance_by_definition(economy, ends) for ends in splits)
    ends = split(economy, "min_variance", max_bins)
    assert variance_by_definition(economy, ends) == pytest.approx(least, abs=1e-9)
    assert outcomes(economy, 12, ends)["randomized_fifo"].payoff_variance == pytest.approx(least, abs=1e-9)


@pytest.mark.parametrize("types", [64, 65, 129])
def test_min_variance_equals_a_search_when_types_are_many(types):
    rng = random.Random(types)
    economy = Economy.of([(rng.uniform(0, 90), rng.random()) for _ in range(types)], 1000, 1, 1)
    least = min(
        ([*cuts, types] for cuts in combinations(range(1, types), 2)), key=partial(payoff_variance, economy)
    )
    assert split(economy, "min_variance", 3) == least


@given(economies(20), partitions, st.integers(1, 12))
def test_randomized_fifo_serves_all_that_the_first_best_does(economy, partition, patience):
    by_name = outcomes(economy, patience, split(economy, partition, patience))
    randomized = by_name["randomized_fifo"]
    assert randomized.throughput == pytest.approx(by_name["first_best"].throughput)
    assert by_name["strict_fifo"].throughput <= randomized.throughput + 1e-9
    assert randomized.payoff_variance <= by_name["random"].payoff_variance + 1e-9
    for outcome in by_name.values():
        longest = float("inf") if outcome.max_wait_minutes is None else outcome.max_wait_minutes
        assert outcome.min_wait_minutes - 1e-6 <= outcome.mean_wait_minutes <= longest + 1e-6
