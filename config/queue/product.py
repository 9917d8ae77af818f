"""A kind of trip that only some drivers can serve, such as a large car."""

from typing import Annotated, Any

from pydantic import BaseModel

from rfifo.config import fields
from rfifo.config.stored_format import Format
from rfifo.dispatch.mechanism.partition import Partition

MAX_PRODUCTS = 16
# They describe one product's traffic and line, so no product takes them from the queue.
_NEVER_SHARED = ("drivers_per_minute", "destinations", "bins")


class Product(BaseModel):
    """A product's own figures. Any other key that is left out has the queue's value."""

    model_config = fields.STRICT

    drivers_per_minute: Annotated[fields.DriverRate | None, Format(2)] = None
    """Where the estimate of this product's supply starts."""
    destinations: Annotated[fields.Destinations, Format(2)] = []
    """This product's destinations. The queue's are not shared."""
    bins: Annotated[fields.PinnedBins | None, Format(2)] = None
    """Pins the first and last place of each bin, among this product's drivers."""
    patience: Annotated[fields.OfferCount | None, Format(2)] = None
    """The most offers that a trip gets."""
    max_wait_seconds: Annotated[fields.Seconds | None, Format(3)] = None
    """How long after its request a trip may wait for a driver to ask."""
    max_bins: Annotated[fields.OfferCount | None, Format(2)] = None
    """The most bins that a plan may have."""
    partition: Annotated[Partition | None, Format(2)] = None
    """How trips are split among bins."""
    driver_cost_per_hour: Annotated[fields.DriverCost | None, Format(2)] = None
    """What waiting or driving costs a driver."""
    platform_cost_per_hour: Annotated[fields.PlatformCost | None, Format(2)] = None
    """What a waiting driver costs the platform."""
    relocation_minutes: Annotated[fields.TripMinutes | None, Format(2)] = None
    """The drive back to town that a driver without a trip would make."""
    live: Annotated[bool | None, Format(2)] = None
    """Whether plans follow live estimates."""
    learn_cost: Annotated[bool | None, Format(3)] = None
    """Places the bins by the cost that drivers' answers show."""
    half_life_minutes: Annotated[fields.HalfLife | None, Format(2)] = None
    """How fast the estimates forget."""
    earnings_step: Annotated[fields.EarningsStep | None, Format(2)] = None
    """The estimates group trips by their net earnings, in steps of this size."""

    def own_keys(self) -> dict[str, Any]:
        return {key: value for key, value in self if value is not None or key in _NEVER_SHARED}
