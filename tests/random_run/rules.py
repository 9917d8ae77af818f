"""Draws a queue's rules. Timers are short, so that a few minutes of simulated time reach them all."""

from tests.support.samples.lots import OHARE, polygon

_DESTINATIONS = [
    {"name": "far", "trips_per_minute": 2.0, "earnings": 12.0},
    {"name": "near", "trips_per_minute": 6.0, "earnings": 10.0},
]
# These never change, or each change of rules would start the estimates again.
_FIGURES = {"destinations": _DESTINATIONS, "drivers_per_minute": 7.0, "driver_cost_per_hour": 60.0}
_XL = {"destinations": _DESTINATIONS, "drivers_per_minute": 2.0, "patience": 3}
_FIXED = {**_FIGURES, "half_life_minutes": 3.0, "max_wait_seconds": 40.0, "restore_seconds": 30.0}
_LEARNING = {"overlap": True, "auto_margin": True, "learn_cost": True}
_MECHANISMS = [
    _LEARNING,
    {"learn_cost": True},
    {"bins": [[1, 1], [3, 4]]},
    {"overlap": True, "overlap_margin": 2},
    {"overlap": True, "bins": [[1, 1], [2, 3], [3, 5]]},
    {"mechanism": "random"},
    {"mechanism": "direct_fifo", "learn_cost": True},
    {"mechanism": "strict_fifo"},
    {"mechanism": "strict_fifo", "decline_limit": 1},
    {"mechanism": "strict_fifo", "decline_limit": 2},
]
_CHOICES = {
    "products": [{}, {"xl": _XL}, {"xl": _XL}, {"xl": _XL, "van": {"max_wait_seconds": 90.0}}],
    "lot": [None, polygon(OHARE), polygon(OHARE)],
    "patience": [2, 6, 12],
    "away_after_seconds": [0.0, 25.0, 90.0],
    "grace_seconds": [30.0, 120.0],
    "break_seconds": [0.0, 20.0, 100.0],
    "return_seconds": [20.0, 200.0],
    "complete_trips": [False, True, True],
    "missed_offer_limit": [0, 2],
    "capacity": [5, 100, 100, 100],
    "max_waiting_trips": [3, 1000, 1000],
    # Redis ends records by its own clock, which must not come into a run.
    "retention_seconds": [600.0, 3600.0],
    "log_length": [400, 200_000],
}


def draw_rules(chance, *, for_learning=False):
    rules = _FIXED | {key: chance.choice(each) for key, each in _CHOICES.items()}
    if for_learning:
        return rules | _LEARNING | {"capacity": 100, "patience": 6, "away_after_seconds": 0.0}
    return rules | chance.choice(_MECHANISMS)
