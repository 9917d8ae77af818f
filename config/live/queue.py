"""A queue that is in the store: its configuration, joined to the commands that act on it."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from rfifo.config.live.estimates import level_of, share_rounded_up
from rfifo.config.live.plan import in_planning_thread, plan_change
from rfifo.config.live.traffic import Knowledge, knowledge_after
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.commands import Commands, RandomBytes
from rfifo.dispatch.store.keys import FIRST_FORMAT, FORMAT
from rfifo.dispatch.store.log.outbox import Outbox
from rfifo.dispatch.store.maintenance import PlanChange, PlanJob, Upkeep
from rfifo.dispatch.store.queries import Queries, Snapshot
from rfifo.dispatch.store.refusals import Refused
from rfifo.dispatch.store.rules import STANDARD, Price, Rules, Tariff
from rfifo.dispatch.store.scripting.runner import Runner


class PlanningFailed(Exception):
    """The last plan stays."""


class LiveQueue:
    """One revision of a queue's rules. New rules make a new object."""

    def __init__(self, runner: Runner, config: QueueConfig, revision: str, random_bytes: RandomBytes) -> None:
        self.keys = runner.keys
        self.name = runner.keys.name
        self.config = config
        self.revision = revision
        tariffs = {
            name: Tariff(partial(_price, own), own.patience) for name, own in config.by_product.items()
        }
        price, patience = tariffs.pop(STANDARD)
        self.commands = Commands(runner, revision, patience, price, random_bytes, tariffs)
        self.queries = Queries(runner, revision)
        self.upkeep = Upkeep(runner)
        self.outbox = Outbox(runner)

    async def with_snapshot(self) -> tuple["LiveQueue", Snapshot]:
        """Rules and figures that belong together."""
        return self, await self.queries.snapshot()

    async def replan(self) -> float:
        """Makes the next plan if it is due and no other worker has. Returns the seconds to wait."""
        job = await self.upkeep.claim_plan(self.revision)
        if not isinstance(job, PlanJob):
            return job
        try:
            change = await in_planning_thread(self._next_plan, job)
        except Exception as error:
            await self.upkeep.report_plan_failure()
            raise PlanningFailed(self.name) from error
        try:
            await self.upkeep.set_plan(job, change)
        except Refused as refusal:
            if refusal.code != "plan_conflict":
                raise
        return self.config.replan_seconds

    def _next_plan(self, job: PlanJob) -> PlanChange:
        return plans(self.config, knowledge_after(self.config, job), job.last_version + 1, job.rounded_up)


def plans(
    config: QueueConfig, knowledge: Mapping[str, Knowledge], version: int, rounded_up: float
) -> PlanChange:
    """Every product's plan, to be swapped in together."""
    changes = {}
    for name, own in config.by_product.items():
        known = knowledge.get(name, Knowledge())
        changes[name] = plan_change(own, known.estimates, version, known.quiet_minutes, rounded_up)
    return replace(changes.pop(STANDARD), products=changes)


def _price(
    config: QueueConfig, destination: str, earnings: float | None, minutes: float | None
) -> Price | None:
    if listed := config.destination_by_name.get(destination):
        earnings = listed.earnings if earnings is None else earnings
        minutes = listed.duration_minutes if minutes is None else minutes
    if earnings is None:
        return None
    worth = config.net_earnings(earnings, minutes or 0.0)
    return Price(earnings, minutes or 0.0, worth, level_of(worth, config), share_rounded_up(worth, config))


def script_rules(name: str, config: QueueConfig, stored_format: int = FIRST_FORMAT) -> Rules:
    """A queue never goes back to an earlier format: its records may still use the later one."""

    def milliseconds(seconds: float) -> int:
        # Zero turns a timer off, so a very short one must not round to it.
        return max(1, round(seconds * 1000)) if seconds else 0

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
        format=FORMAT if config.later_keys() else stored_format,
        overlap=config.overlap,
        overlap_margin=config.overlap_margin,
        return_ms=milliseconds(config.return_seconds),
        release_ms=milliseconds(config.release_seconds),
        products=tuple(config.products),
    )
