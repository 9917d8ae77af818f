"""Values that are allowed, but are probably not what was meant. Each check is given the keys it judges."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rfifo.config.fields import Destination
from rfifo.config.lot.polygons import Lot, MultiLot
from rfifo.config.median import weighted_median
from rfifo.dispatch.mechanism.bins import places
from rfifo.dispatch.mechanism.economy import Economy
from rfifo.dispatch.mechanism.limits import are_far_apart
from rfifo.dispatch.mechanism.table import DIRECT_FIFO

# An hour of a driver's time is worth about one fare. This many times more or less is another currency.
_COST_TO_FARE = 20
_COST_OFF_BY = 2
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


def of_bins(pinned: Sequence[object] | None, bin_limit: int, patience: int) -> Iterator[str]:
    key, bins = ("bins", len(pinned)) if pinned else ("max_bins", bin_limit)
    if bins >= patience:
        yield (
            f"{key} leaves no offer to spare: if the estimates are off, trips go unserved. "
            f"Use fewer bins than the patience of {patience}."
        )


def of_pins(pinned: Sequence[Sequence[int]], economy: Economy | None) -> Iterator[str]:
    """However the trips are split, the last bin ends where the least of them is first taken."""
    if economy is None:
        return
    _, computed = places(0.0, float(economy.thresholds[economy.reached - 1]))
    if are_far_apart(end := pinned[-1][1], computed):
        yield (
            f"bins end at place {end:,}, far from the computed ones, which end at {computed:,}, so trips may "
            "go unserved or pay be uneven. Move them, or take out bins."
        )


def of_overlap(overlap: bool, margin: int) -> Iterator[str]:
    if margin and not overlap:
        yield "overlap_margin does nothing while overlap is false."


def of_supply(destinations: Sequence[Destination], drivers_per_minute: float | None) -> Iterator[str]:
    if destinations and drivers_per_minute is None:
        yield "drivers_per_minute is not set, so the first plan takes it to equal the trips."


def of_learned_cost(
    learned: float | None, configured: float, *, places_bins: bool, shares_drivers: bool
) -> Iterator[str]:
    """The learned cost moves slowly, so it is this far off only if drivers' answers have long been."""
    if not learned or configured / _COST_OFF_BY <= learned <= configured * _COST_OFF_BY:
        return
    finding = (
        f"driver_cost_per_hour is {_amount(configured)}, but drivers answer as if it were about "
        f"{_amount(learned)}, so {'net earnings are wrong' if places_bins else 'the bins are misplaced'}."
    )
    if learned > configured or not shares_drivers:
        advice = f"Set driver_cost_per_hour = {float(f'{learned:.2g}'):.10g}."
        yield f"{finding} That figure may still be moving. {advice}"
    elif not places_bins:
        # The figure is right for the bins' places, and would be wrong for trips' prices.
        yield f"{finding} Drivers who hold out for other products lower that figure. Set learn_cost = true."


def of_money(
    destinations: Sequence[Destination],
    plan: Mapping[str, Any] | None,
    *,
    driver_cost: float,
    platform_cost: float | None,
    step: float,
) -> Iterator[str]:
    """Costs are by the hour. The plan in force shows the fares where the destinations give none."""
    fares = ((each.earnings, each.trips_per_minute) for each in destinations if each.earnings)
    if fare := weighted_median(fares):
        yield from _of_scale(driver_cost, step, fare)
    elif plan:
        worth = _mean_net_earnings(plan, driver_cost if platform_cost is None else platform_cost)
        # Net earnings may be small beside the fare. Only large ones say anything of its scale.
        if worth > driver_cost:
            yield from _of_scale(driver_cost, step, worth)


def _mean_net_earnings(plan: Mapping[str, Any], platform_cost: float) -> float:
    theory = plan["equilibrium"].get(DIRECT_FIFO.name)
    if not theory or not theory["throughput"]:
        return 0.0
    earned = theory["net_revenue"] + platform_cost / 60 * theory["queue_length"]
    return float(earned / theory["throughput"])


def _of_scale(cost: float, step: float, fare: float) -> Iterator[str]:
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


def of_lot(lot: Lot | MultiLot | None, away_after_seconds: float) -> Iterator[str]:
    if lot is None:
        return
    shape = lot.shape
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
    if not away_after_seconds:
        yield "lot is set but away_after_seconds is 0, so a driver who drives off in silence keeps the place."
