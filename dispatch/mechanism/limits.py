"""Where the closed forms stop describing a real queue."""

# Below this, chance moves the short line more than the bins do. The benchmark small_airports measures it.
FAIR_FROM_TRIPS_PER_MINUTE = 2
# Two places are far apart if they differ by more than both of these.
_FAR_FACTOR, _FAR_PLACES = 2, 10


def are_far_apart(place: int, other: int) -> bool:
    ahead, behind = sorted((place, other))
    return behind > max(ahead * _FAR_FACTOR, ahead + _FAR_PLACES)


def size_caveat(trips_per_minute: float) -> str | None:
    """For a queue that is too small for its pay to be as even as theory says."""
    if round(trips_per_minute, 6) >= FAIR_FROM_TRIPS_PER_MINUTE:
        return None
    return (
        f"Bins make pay clearly more even from about {FAIR_FROM_TRIPS_PER_MINUTE} trips a minute. With "
        f"{trips_per_minute:.2g}, chance spreads it far more than theory says, and the gain may be small."
    )
