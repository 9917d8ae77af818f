"""Where the closed forms stop describing a real queue."""

# Two places are far apart if they differ by more than both of these.
_FAR_FACTOR, _FAR_PLACES = 2, 10


def are_far_apart(place: int, other: int) -> bool:
    ahead, behind = sorted((place, other))
    return behind > max(ahead * _FAR_FACTOR, ahead + _FAR_PLACES)
