"""A queue on a faster clock."""

from rfifo.config.fields import MIN_SECONDS
from rfifo.config.queue.keys import QueueConfig

# The network does not speed up. Below these, a replay would measure its own timeouts.
_LEAST_SECONDS = {
    "offer_seconds": 1.0,
    "max_wait_seconds": MIN_SECONDS,
    "replan_seconds": 0.25,
    "grace_seconds": 30.0,
    "restore_seconds": MIN_SECONDS,
    "retention_seconds": 60.0,
}
_HEARTBEAT_SECONDS = 15.0
_LEAST_HEARTBEAT_SECONDS = 1.0
_LEAST_SILENCE_SECONDS = 10.0
_LEAST_HALF_LIFE_MINUTES = 0.0001


def heartbeat_seconds(speed: float) -> float:
    return max(_HEARTBEAT_SECONDS / speed, _LEAST_HEARTBEAT_SECONDS)


def sped_up(config: QueueConfig, speed: float) -> QueueConfig:
    """Rates and costs rise as times shrink, so net earnings and bins are those of real time."""
    products = {
        name: own.model_dump()
        | _figures(config.given_by_product[name], speed)
        | {"max_wait_seconds": own.max_wait_seconds and max(own.max_wait_seconds / speed, MIN_SECONDS)}
        for name, own in config.products.items()
    }
    return config.changed(
        **{key: max(getattr(config, key) / speed, least) for key, least in _LEAST_SECONDS.items()},
        **_figures(config, speed),
        away_after_seconds=max(4 * heartbeat_seconds(speed), _LEAST_SILENCE_SECONDS),
        products=products,
    )


def _figures(config: QueueConfig, speed: float) -> dict[str, object]:
    """The keys that each product has too."""
    destinations = [
        entry.model_dump()
        | {
            "trips_per_minute": entry.trips_per_minute * speed,
            "duration_minutes": entry.duration_minutes / speed,
        }
        for entry in config.destinations
    ]
    return {
        "half_life_minutes": max(config.half_life_minutes / speed, _LEAST_HALF_LIFE_MINUTES),
        "relocation_minutes": config.relocation_minutes / speed,
        "driver_cost_per_hour": config.driver_cost_per_hour * speed,
        "platform_cost_per_hour": config.platform_cost_per_hour and config.platform_cost_per_hour * speed,
        "drivers_per_minute": config.drivers_per_minute and config.drivers_per_minute * speed,
        "destinations": destinations,
    }
