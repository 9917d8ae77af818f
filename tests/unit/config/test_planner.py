import json

import pytest

from rfifo.config.live import planner
from rfifo.config.live.planner import Planner
from rfifo.config.queue import QueueConfig
from rfifo.dispatch.store.maintenance import PlanJob

_FIGURES = {"drivers_per_minute": 2, "destinations": [{"name": "a", "trips_per_minute": 3, "earnings": 30}]}
_CONFIG = QueueConfig(**_FIGURES, products={"xl": _FIGURES})
_LEARNED = {"prior_weight": 0.5, "minutes": 20.0, "arrivals": 30.0, "requests": [[40, 25.0]]}


def job(version, **changes):
    """For a queue that has had no trip for more than a half-life."""
    quiet = {"seen": {}, "quiet_minutes": 31.0, "product_estimates": {"xl": [_LEARNED, 31.0]}}
    return PlanJob(version, _LEARNED, elapsed_ms=30_000, now=0, **quiet | changes)


def test_a_plan_whose_inputs_stand_still_is_not_worked_out_again(monkeypatch):
    kept = Planner(_CONFIG)
    kept.next_plan(job(1))
    fresh = Planner(_CONFIG).next_plan(job(2)).arguments()

    monkeypatch.setattr(planner, "plans", lambda *_: pytest.fail("it was worked out again"))

    assert kept.next_plan(job(2)).arguments() == fresh
    assert json.loads(fresh["product_plans"])["xl"]["version"] == 3


@pytest.mark.parametrize("change", [{"seen": {"25": 1}}, {"seen": {"xl/25": 1}}, {"rounded_up": 0.4}])
def test_any_new_input_gives_the_plan_that_a_new_worker_would_make(change):
    kept = Planner(_CONFIG)
    before = kept.next_plan(job(1))

    after = kept.next_plan(job(1, **change))

    assert after == Planner(_CONFIG).next_plan(job(1, **change))
    assert after != before
