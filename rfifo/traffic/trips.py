"""A trip as the simulator and the load tester play it."""

from typing import NamedTuple

from rfifo.dispatch.store.rules import STANDARD


class TripRecord(NamedTuple):
    at_seconds: float  # since the first trip
    destination: str
    earnings: float
    duration_minutes: float

    @property
    def product(self) -> str:
        return STANDARD


class ProductTrip(NamedTuple):
    """A type of its own, since programs unpack a `TripRecord` into four names."""

    at_seconds: float
    destination: str
    earnings: float
    duration_minutes: float
    product: str


Trip = TripRecord | ProductTrip


def trip_of(at_seconds: float, destination: str, earnings: float, minutes: float, product: str) -> Trip:
    plain = TripRecord(at_seconds, destination, earnings, minutes)
    return plain if product == STANDARD else ProductTrip(*plain, product)
