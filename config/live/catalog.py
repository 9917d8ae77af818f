"""The queues in the store, with this process's copy of their rules."""

import asyncio
import os
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import orjson

from rfifo.config.live.feedback.state import stored_feedback
from rfifo.config.live.learned import states_to_keep
from rfifo.config.live.plan import plans
from rfifo.config.live.planning_thread import in_planning_thread
from rfifo.config.live.queue import LiveQueue
from rfifo.config.live.rules import script_rules
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.commands import RandomBytes
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import FIRST_FORMAT, QueueKeys
from rfifo.dispatch.store.log.revisions import Revisions
from rfifo.dispatch.store.maintenance import Maintenance, PlanChange, StoredQueue
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.dispatch.store.registry import Registry
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.runner import Clock, Runner
from rfifo.dispatch.store.snapshot import Snapshot

_Result = TypeVar("_Result")
_MAX_TRIES = 10


class Preview(NamedTuple):
    """Rules that are not in force, and each product's plan under them."""

    name: str
    config: QueueConfig
    plans: dict[str, dict[str, Any]]
    # Both are None if there is no such queue yet.
    now: Snapshot | None
    queue: LiveQueue | None


class Catalog:
    """A simulation passes its own clock and seeded randomness."""

    def __init__(self, client: Client, clock: Clock | None = None, random_bytes: RandomBytes = os.urandom):
        self.registry = Registry(client)
        # Set when this process creates or deletes a queue.
        self.changed = asyncio.Event()
        self._client = client
        self._clock = clock
        self._random_bytes = random_bytes
        self._known: dict[str, LiveQueue] = {}

    async def use(self, name: str, action: Callable[[LiveQueue], Awaitable[_Result]]) -> _Result:
        """Runs the action on the queue, and again if it was refused because the copy here was out of date."""
        queue = self._known.get(name) or await self.load(name)
        for _ in range(_MAX_TRIES):
            try:
                return await action(queue)
            except Refused as refusal:
                if refusal.code not in ("stale_queue", "unknown_queue"):
                    raise
            queue = await self.load(name)
        raise StoreUnavailable("the queue's rules keep changing")

    async def use_all(self, action: Callable[[LiveQueue], Awaitable[_Result]]) -> list[_Result | Exception]:
        """The action's result or error on each queue, by name. Queues deleted meanwhile are left out."""

        async def attempt(name: str) -> _Result | Exception:
            try:
                return await self.use(name, action)
            except (Refused, StoreUnavailable) as error:
                return error

        results = await asyncio.gather(*map(attempt, await self.registry.all()))
        return [r for r in results if not (isinstance(r, Refused) and r.code == "unknown_queue")]

    async def load(self, name: str) -> LiveQueue:
        keys = await self.registry.find(name)
        stored = keys and await Maintenance(self._runner(keys)).stored()
        if not (keys and stored):
            self.forget(name)
            raise Refused("unknown_queue")
        known = self._known.get(name)
        if known and (known.keys, known.revision) == (keys, stored.revision):
            return known
        if known:
            # An older replica may have made this change, and its next would leave no trace of it.
            with suppress(Refused, StoreUnavailable):
                await self._inherit(keys, stored)
        return self._remember(keys, QueueConfig.model_validate_json(stored.config), stored.revision)

    async def find(self, name: str) -> LiveQueue | None:
        """The queue as it is stored now, if there is one."""
        try:
            return await self.load(name)
        except Refused as refusal:
            if refusal.code != "unknown_queue":
                raise
            return None

    async def inherit_rules(self, queue: LiveQueue) -> None:
        """Makes sure that the rules in force are a revision."""
        stored = await queue.maintenance.stored()
        if stored is None:
            raise Refused("unknown_queue")
        await self._inherit(queue.keys, stored)

    async def has(self, name: str) -> bool:
        """Asks the store only if there is no copy here. Any use of a queue that is gone drops the copy."""
        try:
            return name in self._known or bool(await self.load(name))
        except Refused as refusal:
            return refusal.code != "unknown_queue"

    def copy_of(self, name: str) -> LiveQueue | None:
        """This process's copy, which the queue's scheduler keeps fresh."""
        return self._known.get(name)

    def forget(self, name: str) -> None:
        self._known.pop(name, None)

    async def put(
        self, name: str, config: QueueConfig, *, by: str | None = None, replacing: LiveQueue | None = None
    ) -> tuple[LiveQueue, bool]:
        """Creates the queue or changes its rules, keeping every place. Also returns whether it is new.

        Refuses with rules_changed if the rules of `replacing` are no longer those in force.
        """
        config = with_airport(name, config)
        for _ in range(_MAX_TRIES):
            keys = replacing.keys if replacing else await self.registry.claim(name, config.airport or name)
            try:
                return await self._configure(keys, config, by, replacing)
            except Refused as refusal:
                if refusal.code == "queue_deleted":
                    await self._clear_away(keys, force=True)
                elif refusal.code not in ("plan_conflict", "stale_queue", "unknown_queue"):
                    raise
        raise StoreUnavailable("the queue keeps changing")

    async def preview(self, name: str, config: QueueConfig, *, replacing: LiveQueue | None = None) -> Preview:
        """What `put` would leave, or its refusal. It only reads."""
        config = with_airport(name, config)
        keys = await self.registry.find(name)
        if keys and keys.airport != config.airport:
            raise Refused("airport_fixed")
        stored = await Maintenance(self._runner(keys)).stored() if keys else None
        queue, now = await self.use(name, LiveQueue.with_snapshot) if stored else (None, None)
        _check_in_force(replacing, queue)
        if queue and now and queue.revision == script_rules(name, config).revision:
            in_force = {each: own.plan for each, own in now.by_product().items()}
            return Preview(name, config, in_force, now, queue)
        change, _ = await _plan_under(config, stored)
        by_product = {each: own.plan for each, own in ({STANDARD: change} | change.products).items()}
        return Preview(name, config, orjson.loads(orjson.dumps(by_product)), now, queue)

    async def delete(self, name: str, *, force: bool, by: str | None = None) -> None:
        keys = await self.registry.find(name)
        if keys is None:
            raise Refused("unknown_queue")
        await self._clear_away(keys, force=force, by=by)
        self.forget(name)
        self.changed.set()

    async def _clear_away(self, keys: QueueKeys, *, force: bool, by: str | None = None) -> None:
        archives = await self.registry.archives()
        try:
            await Maintenance(self._runner(keys)).delete(force=force, archives=archives, by=by)
        except Refused as refusal:
            # An earlier try may have stopped between the two steps.
            if refusal.code != "unknown_queue":
                raise
        await self.registry.remove(keys, is_archived=bool(archives))

    async def _configure(
        self, keys: QueueKeys, config: QueueConfig, by: str | None, replacing: LiveQueue | None
    ) -> tuple[LiveQueue, bool]:
        if keys.airport != config.airport:
            raise Refused("airport_fixed")
        maintenance = Maintenance(self._runner(keys))
        stored = await maintenance.stored()
        # The script refuses if any change of rules or plan comes after this reading.
        _check_in_force(replacing, stored)
        rules = script_rules(keys.name, config, stored.format if stored else FIRST_FORMAT)
        created = False
        if not stored or stored.revision != rules.revision:
            if stored:
                await self._inherit(keys, stored)
            plan, restarts = await _plan_under(config, stored)
            shortens = stored is not None and config.log_length < orjson.loads(stored.config)["log_length"]
            created = await maintenance.configure(
                config.stored_json(),
                rules,
                plan,
                restart_estimates=restarts,
                shorten_log=shortens,
                whole_config=config.model_dump_json(),
                by=by,
            )
            self.changed.set()
        else:
            await maintenance.confirm()
        return self._remember(keys, config, rules.revision), created

    async def _inherit(self, keys: QueueKeys, stored: StoredQueue) -> None:
        if stored.revision_number is None:
            config = QueueConfig.model_validate_json(stored.config)
            await Revisions(self._runner(keys)).inherit(stored.revision, config.model_dump_json())

    def _remember(self, keys: QueueKeys, config: QueueConfig, revision: str) -> LiveQueue:
        queue = self._known[keys.name] = LiveQueue(self._runner(keys), config, revision, self._random_bytes)
        return queue

    def _runner(self, keys: QueueKeys) -> Runner:
        return Runner(self._client, keys, self._clock)


def with_airport(name: str, config: QueueConfig) -> QueueConfig:
    """The rules as they are stored."""
    return config.model_copy(update={"airport": config.airport or name})


def _check_in_force(expected: LiveQueue | None, found: LiveQueue | StoredQueue | None) -> None:
    if expected and (found is None or found.revision != expected.revision):
        raise Refused("rules_changed")


async def _plan_under(config: QueueConfig, stored: StoredQueue | None) -> tuple[PlanChange, bool]:
    """The first plan under new rules, and whether they start the estimates again."""
    states, restarts = states_to_keep(stored, config) if stored else ({}, True)
    version, rounded_up = (stored.plan_version + 1, stored.rounded_up) if stored else (1, 0.0)
    learned = stored_feedback(stored) if stored else {}
    feedback = {name: each.without_match_places() for name, each in learned.items() if name in states}
    return await in_planning_thread(plans, config, states, version, rounded_up, feedback), restarts
