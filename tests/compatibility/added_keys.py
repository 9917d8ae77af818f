"""Rules that use each key, or kind of value, that a later format added. A test keeps the list complete."""

from rfifo.config.queue import QueueConfig
from rfifo.config.stored_format import additions


def _square(west, south):
    east, north = west + 0.01, south + 0.01
    return [[[west, south], [east, south], [east, north], [west, north], [west, south]]]


def _paying(earnings, **more):
    return {"destinations": [{"name": "loop", "trips_per_minute": 6, "earnings": earnings, **more}]}


_PARTS = [_square(-87.89, 41.99), _square(-87.87, 41.99)]

# By the key's path and the format that it declares.
RULES_USING = {
    ("overlap", 2): {"overlap": True},
    ("overlap_margin", 2): {"overlap_margin": 1},
    ("driver_cost_per_hour", 2): {"driver_cost_per_hour": 10**8 + 1},
    ("earnings_step", 2): {"earnings_step": 100_001},
    ("lot", 2): {"lot": {"type": "MultiPolygon", "coordinates": _PARTS}},
    ("lot_margin_meters", 2): {"lot_margin_meters": 0},
    ("return_seconds", 2): {"return_seconds": 60},
    ("release_seconds", 2): {"release_seconds": 60},
    ("max_trips_per_rider", 2): {"max_trips_per_rider": 1},
    ("destinations.earnings", 2): _paying(100_001),
    ("products", 2): {"products": {"xl": {}}},
    ("auto_margin", 3): {"overlap": True, "auto_margin": True},
    ("destinations.continuation_value", 3): _paying(30, continuation_value=-5),
    ("products.destinations.continuation_value", 3): {"products": {"xl": _paying(30, continuation_value=5)}},
    ("break_seconds", 3): {"break_seconds": 600},
    ("export", 3): {"export": False},
    ("complete_trips", 3): {"complete_trips": True},
    ("products.max_wait_seconds", 3): {"products": {"xl": {"max_wait_seconds": 900}}},
    ("learn_cost", 3): {"learn_cost": True, "bins": None},
    ("products.learn_cost", 3): {"products": {"xl": {"learn_cost": True}}},
}
# The most that format 1 holds.
FIRST_FORMAT_LIMITS = {
    "driver_cost_per_hour": 10**8,
    "earnings_step": 100_000,
    "lot": {"type": "Polygon", "coordinates": _PARTS[0]},
    **_paying(100_000),
}
DECLARED = [(".".join(each.path), each.format.number) for each in additions(QueueConfig)]
