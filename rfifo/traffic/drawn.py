"""Trips drawn from a queue's own figures, for runs that have no trace, and its mix of drivers."""

import random
from collections.abc import Iterator
from itertools import accumulate

from rfifo.config.queue.keys import QueueConfig
from rfifo.config.queue.product import Product
from rfifo.dispatch.store.rules import STANDARD
from rfifo.errors import UserError
from rfifo.traffic.trips import Trip, trip_of

_ROUNDING = 1e-4


def drawn_trips(config: QueueConfig, rng: random.Random) -> Iterator[Trip]:
    """An endless Poisson stream, at each destination's rate."""
    entries = [(name, entry) for name, own in config.by_product.items() for entry in own.destinations]
    cumulative = list(accumulate(entry.trips_per_minute for _, entry in entries))
    if not cumulative or not cumulative[-1]:
        raise UserError("The queue has no trips to draw. Give it destinations with trips_per_minute.")
    at_seconds = 0.0
    while True:
        at_seconds += rng.expovariate(cumulative[-1] / 60)
        ((product, entry),) = rng.choices(entries, cum_weights=cumulative)
        yield trip_of(at_seconds, entry.name, entry.earnings, entry.duration_minutes, product)


def driver_shares(config: QueueConfig) -> dict[str, float]:
    """By kind of driver. A product's drivers also serve the standard one, and are among the queue's."""
    trips = {
        name: sum(entry.trips_per_minute for entry in own.destinations)
        for name, own in config.by_product.items()
    }
    all_trips = sum(trips.values()) or 1.0
    all_drivers = config.drivers_per_minute or all_trips
    shares = {
        name: own.drivers_per_minute / all_drivers if own.drivers_per_minute else trips[name] / all_trips
        for name, own in config.products.items()
    }
    rest = 1 - sum(shares.values())
    if rest < -_ROUNDING:
        raise UserError(
            f"The products have {(1 - rest) * all_drivers:g} drivers a minute, and the queue has "
            f"{all_drivers:g}. Their drivers are among its own, so raise its drivers_per_minute."
        )
    return {STANDARD: max(0.0, rest), **shares}


def drawn_kind(shares: dict[str, float], rng: random.Random) -> str:
    return rng.choices(list(shares), list(shares.values()))[0] if len(shares) > 1 else STANDARD


def products_served(kind: str) -> list[str] | None:
    """What a join says. The standard product alone goes without saying."""
    return None if kind == STANDARD else [STANDARD, kind]


def with_driver_rate(config: QueueConfig, rate: float) -> QueueConfig:
    """Each product keeps its share of the drivers."""
    shares = driver_shares(config)
    products = {
        name: own.model_copy(update={"drivers_per_minute": shares[name] * rate or None})
        for name, own in config.products.items()
    }
    return config.changed(drivers_per_minute=rate, products=products)


def with_traffic(rules: QueueConfig, traffic: QueueConfig, driver_rate: float) -> QueueConfig:
    """The destinations and products of `traffic`. A product keeps what `rules` says of it otherwise."""
    products = {
        name: rules.products.get(name, Product()).model_copy(update={"destinations": own.destinations})
        for name, own in traffic.products.items()
    }
    return rules.changed(destinations=traffic.destinations, drivers_per_minute=driver_rate, products=products)
