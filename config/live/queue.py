"""A queue that is in the store: its configuration, joined to the commands that act on it."""

from contextlib import suppress

from rfifo.config.live.plan import plans
from rfifo.config.live.planner import Planner
from rfifo.config.live.planning_thread import in_planning_thread
from rfifo.config.live.rules import tariffs_of
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.bulk import Bulk
from rfifo.dispatch.store.commands import Commands, Once, RandomBytes
from rfifo.dispatch.store.log.outbox import Outbox
from rfifo.dispatch.store.log.revisions import Revisions
from rfifo.dispatch.store.maintenance import Maintenance, PlanJob
from rfifo.dispatch.store.queries import Queries
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.runner import Runner
from rfifo.dispatch.store.snapshot import Snapshot

_MAX_TRIES = 10


class PlanningFailed(Exception):
    """The last plan stays."""


class LiveQueue:
    """One revision of a queue's rules. New rules make a new object."""

    def __init__(self, runner: Runner, config: QueueConfig, revision: str, random_bytes: RandomBytes) -> None:
        self.keys = runner.keys
        self.name = runner.keys.name
        self.config = config
        self.revision = revision
        tariffs = tariffs_of(config)
        price, patience = tariffs.pop(STANDARD)
        self.commands = Commands(runner, revision, patience, price, random_bytes, tariffs)
        self.bulk = Bulk(runner, revision)
        self.queries = Queries(runner, revision)
        # The second name is the released one.
        self.maintenance = self.upkeep = Maintenance(runner)
        self.outbox = Outbox(runner)
        self.revisions = Revisions(runner)
        self._planner = Planner(config)

    async def with_snapshot(self) -> tuple["LiveQueue", Snapshot]:
        """Rules and figures that belong together."""
        return self, await self.queries.snapshot()

    async def replan(self) -> float:
        """Makes the next plan if it is due and no other worker has. Returns the seconds to wait."""
        job = None
        try:
            claim = await self.maintenance.claim_plan(self.revision)
            if not isinstance(claim, PlanJob):
                return claim
            job = claim
            await self.maintenance.set_plan(job, await in_planning_thread(self._planner.next_plan, job))
        except Refused as refusal:
            if refusal.code != "plan_conflict":
                raise
        except Exception as error:
            # The first error is the one to tell of.
            with suppress(Exception):
                await self.maintenance.report_plan_failure(job)
            if isinstance(error, StoreUnavailable):
                raise
            raise PlanningFailed(self.name) from error
        return self.config.replan_seconds

    async def reset_plan(self, *, by: str | None = None, once: Once | None = None) -> None:
        """Forgets every product's estimates, learned cost and margins."""
        for _ in range(_MAX_TRIES):
            stored = await self.maintenance.stored()
            if stored is None:
                raise Refused("unknown_queue")
            plan = await in_planning_thread(
                plans, self.config, {}, stored.plan_version + 1, stored.rounded_up
            )
            try:
                return await self.maintenance.reset_plan(self.revision, plan, by=by, once=once)
            except Refused as refusal:
                if refusal.code != "plan_conflict":
                    raise
        raise StoreUnavailable("the plan keeps changing")
