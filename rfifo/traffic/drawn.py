"""A queue's figures as traffic: trips drawn from them where there is no trace, or a trace's put in."""

import random
from collections.abc import Iterator
from itertools import accumulate

from rfifo.config.fields import Destination
from rfifo.config.queue.keys import QueueConfig
from rfifo.config.queue.product import Product
from rfifo.dispatch.store.rules import STANDARD
from rfifo.errors import UserError
from rfifo.traffic.trips import Trip, trip_of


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


def with_traffic(rules: QueueConfig, traffic: QueueConfig, driver_rate: float) -> QueueConfig:
    """The destinations and products of `traffic`. A product keeps what `rules` says of it otherwise.

    A destination keeps its continuation value, which no trace has.
    """

    def destinations(product: str) -> list[Destination]:
        listed = rules.by_product.get(product, QueueConfig())
        return [
            entry.model_copy(update={"continuation_value": listed.continuation_value_at(entry.name)})
            for entry in traffic.product(product).destinations
        ]

    products = {
        name: rules.products.get(name, Product()).model_copy(update={"destinations": destinations(name)})
        for name in traffic.products
    }
    return rules.changed(
        destinations=destinations(STANDARD), drivers_per_minute=driver_rate, products=products
    )
