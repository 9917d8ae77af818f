"""The kinds of driver. Each is named for the product that it serves beside the standard one."""

import random

from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.rules import STANDARD
from rfifo.errors import UserError

_ROUNDING = 1e-4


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
