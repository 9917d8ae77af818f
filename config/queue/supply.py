"""Shares a queue's drivers among its products, as the live estimates will count them."""

from collections.abc import Mapping

from rfifo.dispatch.store.rules import STANDARD


def net_supplies(drivers: Mapping[str, float | None], trips: Mapping[str, float]) -> dict[str, float | None]:
    """Each product's drivers, less those whom another product's trips take. All are rates, by product.

    Every driver serves the standard product. A product's own trips take its drivers first, and standard
    trips then take the same share of whoever is left.
    """
    everyone, all_trips = drivers[STANDARD], sum(trips.values())
    if not everyone or not all_trips:
        return dict(drivers)
    matched = {
        name: min(trips[name], own or everyone * trips[name] / all_trips)
        for name, own in drivers.items()
        if name != STANDARD
    }
    left = everyone - sum(matched.values())
    if left <= 0:  # then the queue's figure does not count the products' drivers
        return dict(drivers)
    taken = min(1.0, trips[STANDARD] / left)
    others = {name: (own := drivers[name]) and own - taken * (own - matched[name]) for name in matched}
    return {STANDARD: left, **others}
