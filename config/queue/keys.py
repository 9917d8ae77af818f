"""One queue's rules and figures, as a queue file or a PUT gives them."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import BaseModel, Field, ValidationInfo, field_validator

from rfifo.config import fields
from rfifo.config.fields import (
    STRICT,
    Destination,
    Name,
    Seconds,
    SecondsOrOff,
    TripMinutes,
)
from rfifo.config.lot.polygons import AnyLot, MultiLot
from rfifo.config.queue import warnings
from rfifo.config.queue.product import MAX_PRODUCTS, Product
from rfifo.config.queue.supply import net_supplies
from rfifo.config.stored_format import Format, additions_in_use, keys_to_leave_out
from rfifo.dispatch.mechanism.economy import Economy, Mechanism, net_earnings
from rfifo.dispatch.mechanism.partition import Partition
from rfifo.dispatch.mechanism.table import MECHANISMS, RANDOMIZED_FIFO, Traits
from rfifo.dispatch.store.keys import FIRST_FORMAT
from rfifo.dispatch.store.rules import STANDARD

_MAX_DEFAULT_BINS = 6
_LARGE_COST = Format(2, when=lambda cost: cost > 1e8)
_SEVERAL_PARTS = Format(2, when=lambda lot: isinstance(lot, MultiLot))


def _require(info: ValidationInfo, trait: Callable[[Traits], bool], reason: str) -> None:
    """Refuses a key that the mechanism has no use for. An unknown mechanism has an error of its own."""
    able = [each.name for each in MECHANISMS.values() if trait(each)]
    if "mechanism" in info.data and info.data["mechanism"] not in able:
        names = " or ".join(f'"{name}"' for name in able)
        raise ValueError(f"only mechanism = {names} {reason}")


def _obstacle_to_learning(keys: Mapping[str, Any]) -> str | None:
    if not MECHANISMS[keys.get("mechanism", RANDOMIZED_FIFO.name)].follows_plan:
        return f'has no places to move under mechanism = "{keys["mechanism"]}"; leave it out'
    if keys.get("bins"):
        return "can't move pinned bins; take out bins"
    return None if keys.get("live", True) else "needs live estimates; take out live = false"


class QueueConfig(BaseModel):
    """A queue's rules, and the figures that its estimates start from. Every key is optional."""

    model_config = STRICT

    airport: Annotated[Name | None, Format(1)] = None
    """A driver stands in one queue of an airport at a time. Null is the queue's name. It can't change."""
    mechanism: Annotated[Mechanism, Format(1)] = RANDOMIZED_FIFO.name
    """How the driver of each offer is chosen."""
    patience: Annotated[fields.OfferCount, Format(1)] = 12
    """The most offers that a trip gets."""
    max_bins: Annotated[fields.OfferCount | None, Format(1)] = None
    """The most bins that a plan may have. Null is half the patience, rounded up, and at most 6."""
    partition: Annotated[Partition, Format(1)] = "min_variance"
    """How trips are split among bins."""
    decline_limit: Annotated[int, Format(1)] = Field(0, ge=0, le=1000)
    """Under `strict_fifo`, the declines that send a driver to the tail. 0 is no limit."""
    overlap: Annotated[bool, Format(2)] = False
    """Under `randomized_fifo`, asks several bins at once. The earliest offer with a yes wins."""
    overlap_margin: Annotated[int, Format(2)] = Field(0, ge=0, le=1000)
    """With `overlap`, the offers made at once beyond the trip's expected bin."""
    auto_margin: Annotated[bool, Format(3)] = False
    """With `overlap`, a trip's first offers reach as far as recent trips like it needed."""
    offer_seconds: Annotated[Seconds, Format(1)] = 15.0
    """A driver's time to answer."""
    max_wait_seconds: Annotated[Seconds, Format(1)] = 300.0
    """How long after its request a trip may wait for a driver to ask."""
    driver_cost_per_hour: Annotated[fields.DriverCost, Format(1), _LARGE_COST] = 20.0
    """What waiting or driving costs a driver."""
    platform_cost_per_hour: Annotated[fields.PlatformCost | None, Format(1)] = None
    """What a waiting driver costs the platform, for the plan's net revenue. Null is the driver's cost."""
    relocation_minutes: Annotated[TripMinutes, Format(1)] = 0.0
    """The drive back to town that a driver without a trip would make."""
    drivers_per_minute: Annotated[fields.DriverRate | None, Format(1)] = None
    """Where the estimate of supply starts."""
    live: Annotated[bool, Format(1)] = True
    """Whether plans follow live estimates. False plans from these figures alone."""
    half_life_minutes: Annotated[fields.HalfLife, Format(1)] = 30.0
    """How fast the estimates forget."""
    replan_seconds: Annotated[Seconds, Format(1)] = 30.0
    """The time between plans."""
    earnings_step: Annotated[fields.EarningsStep, Format(1), fields.LARGE_MONEY] = 1.0
    """The estimates group trips by their net earnings, in steps of this size."""
    bins: Annotated[fields.PinnedBins | None, Format(1)] = None
    """Pins the first and last place of each bin, such as [[1, 1], [181, 360]]."""
    learn_cost: Annotated[bool, Format(3)] = False
    """Places the bins by the cost that drivers' answers show. It needs live estimates, and no pinned bins."""
    lot: Annotated[AnyLot | None, Format(1), _SEVERAL_PARTS] = None
    """Where drivers must wait. It is given as GeoJSON or WKT, and shown as a Polygon or a MultiPolygon."""
    lot_margin_meters: Annotated[float, Format(2)] = Field(25.0, ge=0, le=1000)
    """How far beyond the lot's edge a driver in line still counts as inside."""
    away_after_seconds: Annotated[SecondsOrOff, Format(1)] = 0.0
    """The silence after which a driver is away. 0 asks for no heartbeats."""
    grace_seconds: Annotated[SecondsOrOff, Format(1)] = 300.0
    """All the time away that one stay in line may hold."""
    break_seconds: Annotated[SecondsOrOff, Format(3)] = 0.0
    """All the time on breaks that one stay in line may hold. 0 allows none."""
    missed_offer_limit: Annotated[int, Format(1)] = Field(3, ge=0, le=1000)
    """The unanswered offers in a row after which a driver is away. 0 is no limit."""
    restore_seconds: Annotated[SecondsOrOff, Format(1)] = 900.0
    """A cancel this soon after the match gives the driver their place back."""
    return_seconds: Annotated[SecondsOrOff, Format(2)] = 900.0
    """The time to drive back to a place that was given back."""
    release_seconds: Annotated[SecondsOrOff, Format(2)] = 900.0
    """How long after the match a driver's own token can release the trip."""
    complete_trips: Annotated[bool, Format(3)] = False
    """Whether trips can be completed. A started one is then remembered until it ends, or for 12 hours."""
    max_trips_per_rider: Annotated[int, Format(2)] = Field(3, ge=0, le=100)
    """The trips that a rider's own token may have under way. 0 is no limit."""
    retention_seconds: Annotated[Seconds, Format(1)] = 3600.0
    """How long ended trips and offers, departed drivers and idempotency keys are known."""
    log_length: Annotated[int, Format(1)] = Field(200_000, ge=10, le=10**8)
    """Roughly how many events are kept."""
    export: Annotated[bool, Format(3)] = True
    """Whether the service sends the log to other systems, such as the webhook. Callers can always read it."""
    capacity: Annotated[int, Format(1)] = Field(10_000, ge=1, le=10**6)
    """The most drivers in line."""
    max_waiting_trips: Annotated[int, Format(1)] = Field(1000, ge=1, le=10_000)
    """The most trips that may wait for a driver to ask."""
    destinations: Annotated[fields.Destinations, Format(1)] = []
    """They start the estimate of demand, and fill in a request's missing figures."""
    products: Annotated[dict[Name, Product], Format(2)] = Field({}, max_length=MAX_PRODUCTS)
    """Further kinds of trip that only some drivers serve, by name."""

    @field_validator("decline_limit")
    @classmethod
    def _only_with_a_penalty(cls, limit: int, info: ValidationInfo) -> int:
        if limit:
            _require(info, lambda each: each.may_penalise_declines, "may punish declines; set it to 0")
        return limit

    @field_validator("overlap", "overlap_margin")
    @classmethod
    def _only_with_bins(cls, value: int, info: ValidationInfo) -> int:
        if value:
            _require(info, lambda each: each.has_bins, "has bins to ask at once; leave it out")
        return value

    @field_validator("auto_margin")
    @classmethod
    def _only_with_overlap(cls, is_on: bool, info: ValidationInfo) -> bool:
        if is_on and not info.data.get("overlap", True):
            raise ValueError("needs overlap = true")
        return is_on

    @field_validator("learn_cost")
    @classmethod
    def _only_with_a_live_plan(cls, is_on: bool, info: ValidationInfo) -> bool:
        if is_on and (obstacle := _obstacle_to_learning(info.data)):
            raise ValueError(obstacle)
        return is_on

    @field_validator("platform_cost_per_hour")
    @classmethod
    def _within_driver_cost(cls, cost: float | None, info: ValidationInfo) -> float | None:
        if cost is not None and cost > info.data.get("driver_cost_per_hour", cost):
            raise ValueError("may not be above driver_cost_per_hour")
        return cost

    @field_validator("products")
    @classmethod
    def _each_has_whole_rules(cls, products: dict[str, Product], info: ValidationInfo) -> dict[str, Product]:
        if STANDARD in products:
            raise ValueError(f"{STANDARD!r} is the queue's own figures; move its keys up to the queue")
        for name, product in products.items():
            own = info.data | product.own_keys()
            if own.get("learn_cost") and (obstacle := _obstacle_to_learning(own)):
                raise ValueError(f"{name}: learn_cost {obstacle}, or set learn_cost = false for this product")
            if (own.get("platform_cost_per_hour") or 0) > own.get("driver_cost_per_hour", math.inf):
                raise ValueError(f"{name}: platform_cost_per_hour may not be above driver_cost_per_hour")
        return products

    @cached_property
    def by_product(self) -> dict[str, "QueueConfig"]:
        """Each product as if it were a queue, with the drivers whom others leave it. Standard is first."""
        given = self.given_by_product
        if not self.products:
            return given
        drivers = {name: own.drivers_per_minute for name, own in given.items()}
        trips = {name: sum(rate for worth, rate in own.demand if worth >= 0) for name, own in given.items()}
        return {
            name: given[name].model_copy(update={"drivers_per_minute": supply})
            for name, supply in net_supplies(drivers, trips).items()
        }

    @cached_property
    def given_by_product(self) -> dict[str, "QueueConfig"]:
        """The same, with `drivers_per_minute` as it was given."""
        shared: dict[str, Any] = {
            key: getattr(self, key) for key in type(self).model_fields if key != "products"
        }
        own_keys: dict[str, dict[str, Any]] = {STANDARD: {}}
        own_keys |= {name: each.own_keys() for name, each in self.products.items()}
        return {name: QueueConfig.model_construct(**shared | own) for name, own in own_keys.items()}

    def product(self, name: str) -> "QueueConfig":
        return self.by_product[name]

    @property
    def traits(self) -> Traits:
        return MECHANISMS[self.mechanism]

    @property
    def cost_per_minute(self) -> float:
        return self.driver_cost_per_hour / 60

    @property
    def bin_limit(self) -> int:
        """Half the patience by default: the other offers find a driver when the estimates are off."""
        return min(self.max_bins or min((self.patience + 1) // 2, _MAX_DEFAULT_BINS), self.patience)

    @cached_property
    def destination_by_name(self) -> dict[str, Destination]:
        return {entry.name: entry for entry in self.destinations}

    @cached_property
    def demand(self) -> list[tuple[float, float]]:
        """(net earnings, trips a minute) of each destination."""
        return [(self.listed_net_earnings(entry), entry.trips_per_minute) for entry in self.destinations]

    def listed_net_earnings(self, entry: Destination) -> float:
        return self.net_earnings(entry.earnings, entry.duration_minutes, entry.continuation_value)

    @cached_property
    def demand_by_level(self) -> list[tuple[int, float]]:
        """The same in steps of `earnings_step`, best first, without the trips that are worth nothing."""
        levels = ((round(worth / self.earnings_step), rate) for worth, rate in self.demand if worth >= 0)
        return sorted(levels, reverse=True)

    def net_earnings(
        self, earnings: float, duration_minutes: float, continuation_value: float = 0.0
    ) -> float:
        return net_earnings(
            earnings, duration_minutes, self.cost_per_minute, self.relocation_minutes, continuation_value
        )

    def continuation_value_at(self, destination: str) -> float:
        listed = self.destination_by_name.get(destination)
        return listed.continuation_value if listed else 0.0

    def economy(self, demand: list[tuple[float, float]], driver_rate: float | None) -> Economy | None:
        """This queue's costs with the given traffic."""
        platform = self.platform_cost_per_hour
        platform_cost = self.cost_per_minute if platform is None else platform / 60
        return Economy.of(demand, driver_rate, self.cost_per_minute, platform_cost)

    def changed(self, **keys: object) -> Self:
        """A checked copy with some keys replaced."""
        return self.model_validate(self.model_dump() | keys)

    @property
    def lowest_format(self) -> int:
        """The lowest stored format that can hold these keys as they are set."""
        return max((each.format.number for each in additions_in_use(self)), default=FIRST_FORMAT)

    def later_keys(self) -> set[str]:
        """The keys that the first format could not hold as they are set."""
        return {each.path[0] for each in additions_in_use(self)}

    def stored_json(self) -> str:
        """Leaves out later keys that are not in use, since an older replica refuses a key it doesn't know."""
        return self.model_dump_json(exclude=keys_to_leave_out(self))

    def warnings(self) -> list[str]:
        return warnings_of(self)


def warnings_of(config: QueueConfig, plans: Mapping[str, Mapping[str, Any]] | None = None) -> list[str]:
    """`plans` are those in force, as JSON, by product."""
    plans = plans or {}
    found = [
        *_product_warnings(
            config.product(STANDARD), plans.get(STANDARD), shares_drivers=bool(config.products)
        ),
        *warnings.of_lot(config.lot, config.away_after_seconds),
        *warnings.of_overlap(config.overlap, config.overlap_margin),
    ]
    for name in config.products:
        own = _product_warnings(config.product(name), plans.get(name))
        found += [f"products.{name}: {warning}" for warning in own]
    return found


def _product_warnings(
    config: QueueConfig, plan: Mapping[str, Any] | None, *, shares_drivers: bool = False
) -> Iterator[str]:
    if config.traits.has_bins:
        yield from warnings.of_bins(config.bins, config.bin_limit, config.patience)
        if config.bins:
            yield from warnings.of_pins(config.bins, config.economy(config.demand, config.drivers_per_minute))
    if plan:
        learned = plan.get("learned_cost_per_hour")
        yield from warnings.of_learned_cost(
            learned, config.driver_cost_per_hour, places_bins=config.learn_cost, shares_drivers=shares_drivers
        )
    yield from warnings.of_supply(config.destinations, config.drivers_per_minute)
    yield from warnings.of_money(
        config.destinations,
        plan,
        driver_cost=config.driver_cost_per_hour,
        platform_cost=config.platform_cost_per_hour,
        step=config.earnings_step,
    )
