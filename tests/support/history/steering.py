"""The ways in which a platform can steer a trip to one driver, and break no rule.

Each tries once, and returns the favourite's offer if that worked.
"""

PLATFORM = "the-platform"
FAVOURITE = "d5"


async def by_cancels(queue, favourite, earnings):
    trip, _ = await queue.request("far", earnings=earnings)
    return await _kept_if_theirs(queue, trip, favourite)


async def by_cancels_after_a_match(queue, favourite, earnings):
    trip, _ = await queue.request("far", earnings=earnings)
    if trip["offer"] and trip["offer"]["driver_id"] != favourite:
        await queue.accept(trip["offer"]["offer_id"])
    offer = await _kept_if_theirs(queue, trip, favourite)
    if trip["offer"] and not offer:
        await queue.join(trip["offer"]["driver_id"])
    return offer


async def by_copies(queue, favourite, earnings):
    """Keeps the other drivers busy with copies of the request."""
    trips = []
    while len(trips) < 30 and not (await queue.driver(favourite))["offer"]:
        trips.append((await queue.request("far", earnings=earnings))[0])
    return [await _kept_if_theirs(queue, trip, favourite) for trip in trips][-1] if trips else None


async def by_exclusions(queue, favourite, earnings):
    others = [each for each in await queue.line() if each != favourite]
    trip, _ = await queue.request("far", earnings=earnings, exclude_drivers=others)
    return await _kept_if_theirs(queue, trip, favourite)


async def by_declines(queue, favourite, earnings):
    trip, _ = await queue.request("far", earnings=earnings)
    while trip["offer"] and trip["offer"]["driver_id"] != favourite:
        await queue.decline(trip["offer"]["offer_id"], by=PLATFORM)
        trip = await queue.trip(trip["trip_id"])
    return trip["offer"]


WAYS = (by_cancels, by_cancels_after_a_match, by_copies, by_exclusions, by_declines)


async def steer(queue, way, favourite, earnings=150.0, tries=200):
    """Returns whether the favourite got the trip."""
    for _ in range(tries):
        if offer := await way(queue, favourite, earnings):
            await queue.accept(offer["offer_id"])
            return True
    return False


async def five_trips_in_a_bin_of_twelve(store, way):
    """Returns the log of a queue in which nothing else happens."""
    queue = await store.queue([f"d{number}" for number in range(12)], bins=[[1, 12]])
    for _ in range(5):
        await steer(queue, way, FAVOURITE)
        await queue.join(FAVOURITE)
    return await queue.log()


async def _kept_if_theirs(queue, trip, favourite):
    if trip["offer"] and trip["offer"]["driver_id"] == favourite:
        return trip["offer"]
    await queue.cancel(trip["trip_id"], by=PLATFORM)
    return None
