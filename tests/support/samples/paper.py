"""The paper's two worked examples, as queues."""

from rfifo.config.queue import QueueConfig

_TRIPS = [
    {"name": "far", "trips_per_minute": 1, "earnings": 75},
    {"name": "town", "trips_per_minute": 6, "earnings": 25},
    {"name": "near", "trips_per_minute": 3, "earnings": 15},
]
EXAMPLES = {
    1: QueueConfig(destinations=_TRIPS, drivers_per_minute=5),
    2: QueueConfig(destinations=_TRIPS, drivers_per_minute=8, patience=2, max_bins=2),
}
