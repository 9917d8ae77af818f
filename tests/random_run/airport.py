"""Two queues of one airport, and the one way for an action to call them."""

import random
from collections import Counter, deque

from rfifo.audit.auditor import Auditor
from rfifo.dispatch.store.commands import Once
from rfifo.dispatch.store.refusals import Refused
from tests.random_run.features import features_of
from tests.random_run.rules import draw_rules
from tests.random_run.state import read_state
from tests.random_run.told import Told
from tests.support.history.copying import UnreliableFolder
from tests.support.store import Queue, Store

DRIVERS = [f"d{number}" for number in range(24)]
OFFER_ENDS = ("offer_accepted", "offer_declined", "offer_expired", "offer_withdrawn")
# Whichever call first notices one of these logs it, even a call that is refused.
_NOTICED = {"clock_stepped_back", "outage_ended"}


def _check_actors(events, by):
    """A call may move many trips on, but acts on one at most. What the rules then do is not its caller's."""
    named = [event for event in events if "by" in event]
    assert {event["by"] for event in named} <= {by}
    assert len({event["trip_id"] for event in named if "trip_id" in event}) <= 1
    assert not [event for event in named if event.get("reason") in ("floor", "decline_limit", "returning")]


class WatchedQueue(Queue):
    """Follows its own log, so that each event is audited at the step that caused it."""

    def __init__(self, store, name):
        super().__init__(store, name)
        self.auditor, self.cursor, self.counts = Auditor(), None, Counter()
        # Each `offer_made` by its id, and the ids of the latest offers and trips, open or not.
        self.open_offers, self.offer_ids, self.trip_ids = {}, deque(maxlen=12), deque(maxlen=8)
        self.last_match, self.logged, self.told = None, [], Told()
        self.last_revision, self.logged_rules = 0, None

    async def catch_up(self):
        events = await self.log(cursor=self.cursor)
        self.logged += events
        for event in events:
            self.cursor = event["id"]
            self.auditor.take(event)
            self.told.take(event)
            self.counts[event["type"]] += 1
            if event["type"] == "queue_configured":
                self._take_rules(event)
            elif event["type"] == "trip_requested":
                self.trip_ids.append(event["trip_id"])
            elif event["type"] == "offer_made":
                self.open_offers[event["offer_id"]] = event
                self.offer_ids.append(event["offer_id"])
            elif event["type"] in OFFER_ENDS:
                self.last_match = event["trip_id"] if event["type"] == "offer_accepted" else self.last_match
                del self.open_offers[event["offer_id"]]
        assert self.auditor.findings.violations == []
        return events

    def _take_rules(self, event):
        if "revision" in event:
            self.last_revision += 1
            assert event["revision"] == self.last_revision
        else:
            assert event["rules"]["format"] > self.logged_rules["format"]
            assert event["rules"] == self.logged_rules | {"format": event["rules"]["format"]}
        self.logged_rules = event["rules"]


class Airport:
    """All that happens follows from the seed."""

    def __init__(self, client, seed, folder):
        self.archive = UnreliableFolder(folder)
        self.store, self.chance = Store(client, seed), random.Random(seed)
        self.queues = [WatchedQueue(self.store, f"{self.store.airport}-{number}") for number in range(2)]
        self.steps, self.reached = [], Counter()
        # What fares are multiplied by.
        self.surge = 1
        self._keyed_calls = []

    def pick(self, *choices):
        return self.chance.choice(choices)

    def note(self, queue, step):
        self.steps.append(f"queue {self.queues.index(queue)}: {step}")

    async def catch_up(self, queue):
        events = await queue.catch_up()
        for event in events:
            self.reached.update(features_of(event))
        return events

    async def configure(self, queue, **wishes):
        """A small limit on work has scripts put it off, as they do on a large queue."""
        rules, work_limit = draw_rules(self.chance, **wishes), self.pick(1, 60, 2000, 2000)
        self.note(queue, f"configure {rules}, with a work limit of {work_limit}")
        await queue.configure(**rules)
        await queue.live.maintenance.limit_work(work_limit)
        await self.catch_up(queue)

    async def call(self, queue, name, *arguments, needs_key=False, **options):
        """Runs a command, and at times repeats it. Returns its reply, or None if it was refused.

        A command that `needs_key` may do its work again when it is repeated with no idempotency key.
        """
        key = Once(f"key-{len(self.steps)}", name) if self.chance.random() < 0.2 else None
        options["by"] = "a platform" if len(self.steps) % 2 else None
        step = f"{name} {arguments} {options}" + (f" with {key.key}" if key else "")

        def send():
            command = getattr(queue.live, name, None) or getattr(queue, name)
            return command(*arguments, once=key, **options)

        self.note(queue, step)
        try:
            reply = await send()
        except Refused as refusal:
            self.steps[-1] += f" is refused: {refusal.code}"
            self.reached[f"refused: {refusal.code}"] += 1
            assert {event["type"] for event in await self.catch_up(queue)} <= _NOTICED
            return None
        _check_actors(await self.catch_up(queue), options["by"])
        if key:
            self._keyed_calls.append((queue, step, send, reply))
        elif not needs_key and self.chance.random() < 0.15:
            await self._repeat(queue, step, send, with_records=False)
            self.reached["a repeat with no key"] += 1
        return reply

    async def repeat_a_keyed_call(self):
        """However much has happened since, it gets its first reply."""
        if self._keyed_calls:
            queue, step, send, reply = self.pick(self._keyed_calls[-1], self.pick(*self._keyed_calls))
            assert await self._repeat(queue, step, send, with_records=True) == reply
            self.reached["a repeat with a key"] += 1

    async def _repeat(self, queue, step, send, *, with_records):
        """With no key a repeat is still a sign of life, which a driver's record may note."""
        self.note(queue, f"again {step}")
        driver_ids, trip_ids = (DRIVERS, list(queue.trip_ids)) if with_records else ([], [])
        before = await read_state(queue, driver_ids, trip_ids)
        reply = await send()
        assert await self.catch_up(queue) == []
        assert await read_state(queue, driver_ids, trip_ids) == before
        return reply
