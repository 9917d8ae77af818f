"""The k-th offer is uniform in bin k."""

import asyncio
from collections import Counter

import pytest

BINS = [[1, 4], [8, 13], [15, 24]]
TRIPS = 3000
# The 99.9th percentile of chi-squared, by degrees of freedom.
CRITICAL = {3: 16.27, 4: 18.47, 9: 27.88, 39: 72.05}


def chi_squared(counts):
    expected = counts.total() / len(counts)
    return sum((count - expected) ** 2 / expected for count in counts.values())


@pytest.mark.parametrize("store_url", ["valkey"], indirect=True)
async def test_each_eligible_driver_of_a_bin_is_as_likely_as_any_other(store):
    queue = await store.queue(bins=BINS, patience=3)
    for place in range(1, 31):
        await queue.join(str(place), floor=100.0)
    await queue.heartbeat("10", present=False)
    for _ in range(TRIPS // 50):
        await asyncio.gather(*(queue.offered() for _ in range(50)))

    offers = await queue.log("offer_made")
    drawn = [[offer["position"] for offer in offers if offer["attempt"] == k] for k in (1, 2, 3)]
    for (first, last), places in zip(BINS, drawn, strict=True):
        counts = Counter(places)
        assert (counts.total(), counts.keys()) == (TRIPS, set(range(first, last + 1)) - {10})
        assert chi_squared(counts) < CRITICAL[len(counts) - 1]
    # One draw of a trip says nothing about another.
    assert chi_squared(Counter(zip(drawn[0], drawn[2], strict=True))) < CRITICAL[39]
