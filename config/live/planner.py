"""Makes a running queue's plans, one after another."""

from dataclasses import replace
from typing import NamedTuple, cast

from rfifo.config.live.feedback.state import Feedback, learned_after
from rfifo.config.live.learned import LearnedState
from rfifo.config.live.plan import Plan, plans
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.maintenance import PlanChange, PlanJob


class _Inputs(NamedTuple):
    states: dict[str, LearnedState]
    feedback: dict[str, Feedback]
    rounded_up: float


class Planner:
    """For one revision of the rules. While the estimates stand still, the last plan is only renumbered."""

    def __init__(self, config: QueueConfig) -> None:
        self._config = config
        self._last: tuple[_Inputs, PlanChange] | None = None

    def next_plan(self, job: PlanJob) -> PlanChange:
        states, feedback, shifts = learned_after(self._config, job)
        inputs, version = _Inputs(states, feedback, job.rounded_up), job.last_version + 1
        if self._last and self._last[0] == inputs:
            return _renumbered(self._last[1], version)
        change = plans(self._config, states, version, job.rounded_up, feedback)
        self._last = inputs, change
        return replace(change, shifts=shifts) if shifts else change


def _renumbered(change: PlanChange, version: int) -> PlanChange:
    return replace(
        change,
        version=version,
        plan=replace(cast(Plan, change.plan), version=version),
        products={name: _renumbered(each, version) for name, each in change.products.items()},
    )
