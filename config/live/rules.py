"""Turns a queue's keys into what the store needs of them."""

import hashlib
from functools import partial

from rfifo.config.live.estimates import level_of, share_rounded_up
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.keys import FIRST_FORMAT
from rfifo.dispatch.store.rules import Price, Rules, Tariff


def script_rules(name: str, config: QueueConfig, stored_format: int = FIRST_FORMAT) -> Rules:
    """A queue never goes back to an earlier format: its records may still use the later one."""

    def milliseconds(seconds: float) -> int:
        # Zero turns a timer off, so a very short one must not round to it.
        return max(1, round(seconds * 1000)) if seconds else 0

    own_waits = {
        product: milliseconds(own.max_wait_seconds)
        for product, own in config.products.items()
        if own.max_wait_seconds
    }
    return Rules(
        name=name,
        revision=hashlib.blake2b(config.stored_json().encode(), digest_size=6).hexdigest(),
        mechanism=config.mechanism,
        decline_limit=config.decline_limit,
        missed_offer_limit=config.missed_offer_limit,
        capacity=config.capacity,
        max_waiting_trips=config.max_waiting_trips,
        log_length=config.log_length,
        live=any(own.live for own in config.by_product.values()),
        has_lot=config.lot is not None,
        offer_ms=milliseconds(config.offer_seconds),
        max_wait_ms=milliseconds(config.max_wait_seconds),
        away_after_ms=milliseconds(config.away_after_seconds),
        grace_ms=milliseconds(config.grace_seconds),
        restore_ms=milliseconds(config.restore_seconds),
        retention_ms=milliseconds(config.retention_seconds),
        half_life_ms=milliseconds(config.half_life_minutes * 60),
        replan_ms=milliseconds(config.replan_seconds),
        format=max(config.lowest_format, stored_format),
        overlap=config.overlap,
        overlap_margin=config.overlap_margin,
        auto_margin=config.auto_margin,
        return_ms=milliseconds(config.return_seconds),
        release_ms=milliseconds(config.release_seconds),
        complete_trips=config.complete_trips,
        break_ms=milliseconds(config.break_seconds),
        export=config.export,
        products=tuple(config.products),
        product_max_wait_ms=own_waits or None,
        driver_costs_per_hour=tuple(own.driver_cost_per_hour for own in config.given_by_product.values()),
    )


def tariffs_of(config: QueueConfig) -> dict[str, Tariff]:
    return {name: Tariff(partial(_price, own), own.patience) for name, own in config.by_product.items()}


def _price(
    config: QueueConfig,
    destination: str,
    earnings: float | None,
    minutes: float | None,
    continuation_value: float | None = None,
) -> Price | None:
    if listed := config.destination_by_name.get(destination):
        earnings = listed.earnings if earnings is None else earnings
        minutes = listed.duration_minutes if minutes is None else minutes
    if earnings is None:
        return None
    if continuation_value is None:
        continuation_value = config.continuation_value_at(destination)
    worth = config.net_earnings(earnings, minutes or 0.0, continuation_value)
    return Price(earnings, minutes or 0.0, worth, level_of(worth, config), share_rounded_up(worth, config))
