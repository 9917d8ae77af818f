"""The commands that keep a queue going: its rules, its plans, its deadlines and its end."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import orjson

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import FIRST_FORMAT, FORMAT, QueueKeys
from rfifo.dispatch.store.refusals import Refused
from rfifo.dispatch.store.rules import STANDARD, Rules
from rfifo.dispatch.store.runner import Once, Runner
from rfifo.dispatch.store.snapshot import counts
from rfifo.dispatch.store.stored.formats import ACTION_FORMATS
from rfifo.dispatch.store.stored.packing import packed, unpacked

# The arguments of a plan that grow with its products and their fares.
_LONG = ("product_plans", "product_estimates", "feedback")
# A script copies its text several times, which for megabytes of rules would hold Redis up.
_LONGEST_PLAIN_CONFIG = 200_000


@dataclass(frozen=True, slots=True)
class StoredQueue:
    config: bytes
    revision: str
    plan_version: int
    estimates: Any
    quiet_minutes: float = 0.0
    format: int = FIRST_FORMAT
    # By product, beside the standard one: [estimates, quiet minutes].
    product_estimates: dict[str, Any] = field(default_factory=dict)
    # The most that a level has lain above a trip that it counted, in steps.
    rounded_up: float = 0.0
    # By product: what its plans have learned beside the estimates.
    feedback: dict[str, Any] = field(default_factory=dict)
    # None while the rules are those that an older version set.
    revision_number: int | None = None


@dataclass(frozen=True, slots=True)
class PlanJob:
    """The last plan's estimates, and what has been counted since they were made."""

    last_version: int
    estimates: Any
    seen: dict[str, int]
    elapsed_ms: int
    now: int
    quiet_minutes: float = 0.0
    paused: bool = False
    product_estimates: dict[str, Any] = field(default_factory=dict)
    rounded_up: float = 0.0
    feedback: dict[str, Any] = field(default_factory=dict)
    # See stored/tally.py.
    tally: dict[str, int] = field(default_factory=dict)
    # Of the lines whose matches in `tally` are those of the time elapsed, by product.
    lengths: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class PlanChange:
    version: int
    # Kept as JSON, for callers and for the next plan. Scripts read neither.
    plan: object
    estimates: object
    # First and last places, under randomized FIFO.
    bins: list[tuple[int, int]]
    # Under direct FIFO: see plan/layout.lua.
    thresholds: list[tuple[float, float, float]]
    throughput: float
    # The rest of the layout: see layout.py.
    outlook: dict[str, Any] = field(default_factory=dict)
    # How long no trip has come. A replica of format 1 would refuse it among the estimates.
    quiet_minutes: float = 0.0
    # The other products' plans, which are swapped in with this one.
    products: dict[str, "PlanChange"] = field(default_factory=dict)
    # With `auto_margin`: for each expected bin, how many offers are made at once.
    reach: list[int] = field(default_factory=list)
    # Thresholds at the configured cost, by which answers are counted.
    curve: list[tuple[float, float, float]] = field(default_factory=list)
    # The last two are for all products. An older replica reads neither.
    feedback: Mapping[str, object] = field(default_factory=dict)
    # 1 where fares have just risen, and −1 where they have fallen.
    shifts: Mapping[str, int] = field(default_factory=dict)
    # How far the layout's `floors` lie below its `least`, for the log.
    earnings_step: float = 0.0

    def arguments(self) -> dict[str, Any]:
        products = self.products.items()
        documents = {
            "plan": self.plan,
            "estimates": self.estimates,
            "quiet_minutes": self.quiet_minutes,
            "feedback": self.feedback,
            "product_plans": {name: each.plan for name, each in products},
            "product_estimates": {name: (each.estimates, each.quiet_minutes) for name, each in products},
        }
        return {
            "version": self.version,
            **_as_json(documents),
            **self._for_scripts(),
            "product_layouts": {name: each._for_scripts() for name, each in products},
        }

    def _for_scripts(self) -> dict[str, str]:
        layout = {"bins": self.bins, "throughput": self.throughput, **self.outlook, "logged": True}
        least = self.outlook.get("least", [])
        worths = {"least": least} | ({"earnings_step": self.earnings_step} if least else {})
        lists = {"bins": self.bins, "thresholds": self.thresholds, "reach": self.reach, "curve": self.curve}
        return _as_json({"layout": layout, "worths": worths, **lists})


def _as_json(documents: dict[str, Any]) -> dict[str, str]:
    return {name: orjson.dumps(document).decode() for name, document in documents.items()}


def _packed(config: str, format_: int) -> str:
    """A replica of format 1 reads only plain JSON."""
    if format_ == FIRST_FORMAT or len(config) <= _LONGEST_PLAIN_CONFIG:
        return config
    return packed(config, level=1)


def _unpacked(config: bytes) -> bytes:
    return config if config.startswith(b"{") else unpacked(config)


@dataclass(frozen=True, slots=True)
class Maintenance:
    runner: Runner

    @classmethod
    def of(cls, client: Client, keys: QueueKeys) -> Self:
        """For a caller that needs no copy of the queue's rules."""
        return cls(Runner(client, keys))

    async def stored(self) -> StoredQueue | None:
        fields = (
            "config",
            "rules",
            "plan_version",
            "estimates",
            "quiet_minutes",
            "product_estimates",
            "rounded_up",
            "feedback",
        )
        values = await self.runner.client.command("HMGET", self.runner.keys.queue, *fields)
        config, rules, version, estimates, quiet, products, rounded_up, feedback = values
        if config is None:
            return None
        rules = orjson.loads(rules)
        if rules["format"] > FORMAT:
            raise Refused("newer_format")
        return StoredQueue(
            _unpacked(config),
            rules["revision"],
            int(version),
            orjson.loads(estimates),
            float(quiet or 0),
            rules["format"],
            orjson.loads(products or "{}"),
            float(rounded_up or 0),
            orjson.loads(feedback or "{}"),
            rules.get("revision_number"),
        )

    async def check_room(self) -> None:
        """Raises StoreFull if the queue's server refuses changes for want of memory."""
        await self.runner.run("room", {})

    async def configure(
        self,
        config: str,
        rules: Rules,
        plan: PlanChange,
        *,
        restart_estimates: bool,
        shorten_log: bool = False,
        whole_config: str | None = None,
        by: str | None = None,
    ) -> bool:
        """Returns whether the queue is new. A full server takes only rules that `shorten_log`.

        `whole_config` is for the revision, and has the keys that `config` leaves out.
        """
        if not shorten_log:
            await self.check_room()
        arguments = {"config": _packed(config, rules.format), "rules": rules.as_json(), **plan.arguments()}
        arguments |= {
            "restart_estimates": restart_estimates,
            "whole_config": packed(whole_config or config),
            "by": by,
        }
        created, _, _ = await self.runner.run(
            "configure", arguments, confirm=True, attached=("config", "whole_config", *_LONG)
        )
        while shorten_log and (await self.runner.run("trim_log", {}))[2]:
            pass
        return created

    async def confirm(self) -> None:
        """Returns once the replicas that changes wait for hold the queue as it is now."""
        if self.runner.client.wait_for_replicas:
            await self.runner.run("touch", {}, confirm=True)

    async def claim_plan(self, revision: str) -> PlanJob | float:
        """The job of making the next plan if it is due, or else the seconds until it is."""
        claimed, now, result = await self.runner.run("claim_plan", {"revision": revision})
        if not claimed:
            return float(result / 1000)
        version, estimates, estimated_at, seen, *rest, tally, lengths = result
        job = PlanJob(version, estimates, counts(seen), max(0, now - estimated_at), now, *rest)
        return replace(job, tally=counts(tally), lengths=lengths)

    async def set_plan(self, job: PlanJob, plan: PlanChange) -> None:
        shifts = [
            {"direction": "up" if shift > 0 else "down"} | ({} if name == STANDARD else {"product": name})
            for name, shift in plan.shifts.items()
        ]
        taken_in = {"folded": job.seen, "tallied": job.tally, "estimated_at": job.now, "shifts": shifts}
        await self.runner.run("set_plan", taken_in | plan.arguments(), attached=_LONG)

    async def reset_plan(self, revision: str, plan: PlanChange, *, by: str | None, once: Once | None) -> None:
        """Swaps in a plan that has learned nothing, and drops what was counted for the next."""
        arguments = {"revision": revision, "by": by, "format": ACTION_FORMATS["reset_plan"]}
        await self.runner.run("reset_plan", arguments | plan.arguments(), once, confirm=True, attached=_LONG)

    async def recover(self, reason: str) -> None:
        """For a queue that has come back from a backup: marks its log, pauses it and withdraws its offers."""
        await self.runner.run(
            "recover", {"reason": reason, "format": ACTION_FORMATS["recover"]}, confirm=True
        )

    async def report_plan_failure(self, job: PlanJob | None = None) -> None:
        """With no job, it is the claim that failed, which counts only while a plan is due."""
        await self.runner.run("plan_failed", {"last_version": job and job.last_version})

    async def sweep(self, sweeper: str | None = None, *, take_lease: bool = False) -> float | None:
        """Acts on passed deadlines. Returns the seconds until the next sweep, or None while no timer runs."""
        _, _, wait_ms = await self.runner.run("sweep", {"sweeper": sweeper, "take_lease": take_lease or None})
        return None if wait_ms is None else float(wait_ms / 1000)

    async def take_sample(self) -> float:
        """Samples the counters if that is due and no other worker has. Returns the seconds until the next."""
        _, _, wait_ms = await self.runner.run("take_sample", {})
        return float(wait_ms / 1000)

    async def delete(self, *, force: bool, archives: Sequence[str] = (), by: str | None = None) -> None:
        """A large queue takes many scripts. If they are cut short, another call goes on from there."""
        arguments, unfinished = {"force": force, "archives": archives or None, "by": by}, True
        while unfinished:
            _, _, unfinished = await self.runner.run("delete", arguments, confirm=True)

    async def limit_work(self, units: int) -> None:
        """Sets what one script may do on this queue, in place of WORK_LIMIT."""
        await self.runner.client.command("HSET", self.runner.keys.queue, "work_limit", units)
