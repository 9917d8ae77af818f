"""Rules that are allowed, but are probably not what was meant."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from rfifo.dispatch.mechanism.table import DIRECT_FIFO
from rfifo.dispatch.store.rules import STANDARD

if TYPE_CHECKING:
    from rfifo.config.queue.keys import QueueConfig

# An hour of a driver's time is worth about one fare. This many times more or less is another currency.
_COST_TO_FARE = 20
_FEWEST_STEPS_IN_A_FARE, _MOST_STEPS_IN_A_FARE = 2, 10_000
# (south, north, west, east): ice and open sea, where lots of the eastern Americas, South Asia and
# western Europe land when their two numbers are swapped.
_NO_AIRPORTS = (
    (-90, -60, -90, 90),
    (-60, -30, -40, 10),
    (79, 90, -90, 90),
    (72, 78, 0, 40),
    (-3.5, 4.5, 48, 72),
    (4.5, 11.5, 51.5, 72),
    (-9, -2.5, 41, 52),
)


def warnings_of(config: "QueueConfig", plans: Mapping[str, Mapping[str, Any]] | None = None) -> list[str]:
    """`plans` are those in force, as JSON, by product. They show the fares where the rules list none."""
    plans = plans or {}
    found = [*_of_product(config, plans.get(STANDARD)), *_of_lot(config)]
    if config.overlap_margin and not config.overlap:
        found.append("overlap_margin does nothing while overlap is false.")
    for name in config.products:
        found += [
            f"products.{name}: {warning}" for warning in _of_product(config.product(name), plans.get(name))
        ]
    return found


def _of_product(config: "QueueConfig", plan: Mapping[str, Any] | None) -> Iterator[str]:
    bins = len(config.bins) if config.bins else config.bin_limit
    if config.traits.has_bins and bins >= config.patience:
        key = "bins" if config.bins else "max_bins"
        yield (
            f"{key} leaves no offer to spare: if the estimates are off, trips go unserved. "
            f"Use fewer bins than the patience of {config.patience}."
        )
    if config.destinations and config.drivers_per_minute is None:
        yield "drivers_per_minute is not set, so the first plan takes it to equal the trips."
    if fare := _median_fare(config):
        yield from _of_scale(config, fare)
    elif plan:
        yield from _of_learnt_fares(config, plan)


def _median_fare(config: "QueueConfig") -> float:
    fares = sorted((each.earnings, each.trips_per_minute) for each in config.destinations if each.earnings)
    remaining = sum(rate for _, rate in fares) / 2
    for fare, rate in fares:
        remaining -= rate
        if remaining <= 0:
            return fare
    return 0.0


def _of_learnt_fares(config: "QueueConfig", plan: Mapping[str, Any]) -> Iterator[str]:
    theory = plan["equilibrium"].get(DIRECT_FIFO.name)
    if not theory or not theory["throughput"]:
        return
    cost = (
        config.driver_cost_per_hour
        if config.platform_cost_per_hour is None
        else config.platform_cost_per_hour
    )
    worth = (theory["net_revenue"] + cost / 60 * theory["queue_length"]) / theory["throughput"]
    # These are net earnings, which may be small beside the fare. Only large ones say anything of its scale.
    if worth > config.driver_cost_per_hour:
        yield from _of_scale(config, worth)


def _of_scale(config: "QueueConfig", fare: float) -> Iterator[str]:
    cost, step = config.driver_cost_per_hour, config.earnings_step
    scale = f"is out of scale with fares of about {_amount(fare)}"
    if not fare / _COST_TO_FARE <= cost <= fare * _COST_TO_FARE:
        yield (
            f"driver_cost_per_hour of {_amount(cost)} {scale}, so the bins will be misplaced. "
            "Give it in the same currency as the fares."
        )
    if not _FEWEST_STEPS_IN_A_FARE <= fare / step <= _MOST_STEPS_IN_A_FARE:
        yield f"earnings_step of {_amount(step)} {scale}. Try {_amount(float(f'{fare / 30:.1g}'))}."


def _amount(money: float) -> str:
    return f"{money:,.0f}" if money >= 100 else f"{money:.3g}"


def _of_lot(config: "QueueConfig") -> Iterator[str]:
    if config.lot is None:
        return
    shape = config.lot.shape
    if shape.ring_fault:
        yield f"lot: {shape.ring_fault}. Drivers may be taken to be outside it."
    elif shape.is_tangled:
        yield "lot: a hole overlaps another, or the edge. Every ring after the first is a hole."
    latitude, longitude = shape.centre
    if any(
        south <= latitude <= north and west <= longitude <= east for south, north, west, east in _NO_AIRPORTS
    ):
        yield (
            f"lot looks written latitude first: it lies at latitude {latitude:.4f}, longitude "
            f"{longitude:.4f}, in ice or open sea. A position is [longitude, latitude]."
        )
    if not config.away_after_seconds:
        yield "lot is set but away_after_seconds is 0, so a driver who drives off in silence keeps the place."
