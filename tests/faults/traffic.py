"""One round's queues, the clients that call them, and the check of what became of their calls."""

import asyncio
import time
from collections import Counter, defaultdict
from contextlib import contextmanager, suppress
from functools import partial
from random import Random

from rfifo.archive.history import histories_of
from rfifo.archive.stores import open_store
from tests.faults.checks import archive_problems, is_checkpoint, problems_of, webhook_problems
from tests.faults.clients import DriverApp, DriverWithProducts, RiderApp, RiderWithProducts
from tests.faults.ledger import Ledger
from tests.faults.topologies.base import AIRPORT
from tests.long.failures.callers import answered
from tests.support.history.copying import files_of
from tests.support.waiting import until

# Nothing expires or is trimmed before it is checked, and only a driver's own calls cost them their place.
RULES = {
    "patience": 4,
    "offer_seconds": 0.5,
    "max_wait_seconds": 1,
    "replan_seconds": 2,
    "away_after_seconds": 5,
    "missed_offer_limit": 0,
    "grace_seconds": 86_400,
    "retention_seconds": 86_400,
    "log_length": 10_000_000,
}
# Each queue's further rules, and how many of each client it has. Old versions get only the plain one.
_QUEUES = {
    "full": (
        {"overlap": True, "overlap_margin": 1, "products": {"xl": {}}},
        {DriverWithProducts: 48, RiderWithProducts: 12},
    ),
    "plain": ({}, {DriverApp: 12, RiderApp: 3}),
}
_READERS = 16
# Longer than the lease of a sender that died, and than the pause after a few tries that failed.
_WEBHOOK_SECONDS = _ARCHIVE_SECONDS = 45


class Traffic:
    """Each round has new queues, so that the data, and with it the time that a fault takes, stays small."""

    def __init__(self, deployment, number, seed):
        self.ledgers = {kind: Ledger() for kind in _QUEUES}
        self._deployment, self._seed = deployment, seed
        service = deployment.services["service-1"]
        self._queues = {kind: service.queue(f"{kind}-{number}") for kind in _QUEUES}
        for kind, (rules, _) in _QUEUES.items():
            made = answered(partial(self._queues[kind].put, airport=AIRPORT, **RULES, **rules))
            assert made.is_success, made.text

    @contextmanager
    def running(self):
        stop, loop = asyncio.Event(), self._deployment.network.loop
        clients = asyncio.run_coroutine_threadsafe(self._run_clients(stop), loop)
        try:
            yield
            loop.call_soon_threadsafe(stop.set)
            clients.result()
        finally:
            clients.cancel()

    def check(self, drain_seconds):
        """The problems by kind, and how often each type of event and each case of interest came up."""
        problems, seen = defaultdict(list), Counter()
        for kind, queue in self._queues.items():
            let_trips_end(queue, drain_seconds)
            events = queue.events()
            trips = self._deployment.network.run(self._read_trips(queue, events))
            found = problems_of(self.ledgers[kind], queue, events, trips)
            found["webhook"] = self._webhook_problems(queue, events)
            found |= self._archive_problems(queue, events)
            for problem, descriptions in found.items():
                problems[problem] += [f"{queue.name}: {each}" for each in descriptions]
            seen.update(event["type"] for event in events)
            seen.update(_cases(events))
        return {kind: descriptions for kind, descriptions in problems.items() if descriptions}, seen

    def clear_away(self):
        self._deployment.receiver.attempts.clear()
        store = self._deployment.redis.primary.client
        for queue in self._queues.values():
            answered(partial(queue.http.delete, queue.path, params={"force": True}))
            # The service leaves ended records to expire, which here would take a day.
            if keys := store.keys(f"*}}:{queue.name}:*"):
                store.unlink(*keys)

    async def _run_clients(self, stop):
        async with asyncio.TaskGroup() as apps:
            for kind, (_, clients) in _QUEUES.items():
                queue, ledger = self._queues[kind], self.ledgers[kind]
                for number, app in enumerate(app for app, count in clients.items() for _ in range(count)):
                    name = f"{queue.name}-{'rider' if issubclass(app, RiderApp) else 'driver'}-{number}"
                    random = Random(f"{self._seed}/{name}")
                    apps.create_task(app(name, self._deployment.http, queue.path, ledger, random).run(stop))

    async def _read_trips(self, queue, events):
        unread = (event["trip_id"] for event in events if event["type"] == "trip_requested")
        trips = {}

        async def read():
            reader = RiderApp("reader", self._deployment.http, queue.path, Ledger(), Random(0))
            for trip_id in unread:
                trips[trip_id] = await reader.get(f"/trips/{trip_id}")

        await asyncio.gather(*(read() for _ in range(_READERS)))
        return trips

    def _webhook_problems(self, queue, events):
        receiver = self._deployment.receiver
        last = next(event["seq"] for event in reversed(events) if not is_checkpoint(event))
        # If the wait runs out, the check names what is missing.
        with suppress(AssertionError):
            until(lambda: any(e["seq"] >= last for e in receiver.events(queue.name)), _WEBHOOK_SECONDS, 0.2)
        unverified = [f"a message did not verify: {body[:200]}" for body in receiver.unverified]
        return webhook_problems(receiver.events(queue.name), events) + unverified

    def _archive_problems(self, queue, events):
        store = open_store(str(self._deployment.archive))
        [history] = until(lambda: histories_of(store, queue.name), _ARCHIVE_SECONDS)
        with suppress(AssertionError):
            until(lambda: not archive_problems(history, events), _ARCHIVE_SECONDS, 0.5)
        if problems := archive_problems(history, events):
            return {"archive": problems}
        links = [file.link for file in files_of(history)]
        return {"fork": [f"{link.path} records one" for link in links if link.fork_after is not None]}


def _cases(events):
    held = {event["offer_id"] for event in events if event["type"] == "offer_held"}
    won = {event["offer_id"] for event in events if event["type"] == "offer_accepted"}
    return {
        "events": len(events),
        "held yeses that won": len(held & won),
        "held yeses that were withdrawn": len(held - won),
        "offers taken ahead": sum(event.get("reason") == "taken_ahead" for event in events),
        "automatic floors set": sum("auto_floor" in event for event in events),
        "offers of a second product": sum(e["type"] == "offer_made" and "product" in e for e in events),
    }


def let_trips_end(queue, seconds):
    """Running out of time is no error here: the checks name the trips that are stuck."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        stats = answered(partial(queue.get, "/stats")).json()
        if stats["open_offers"] == stats["waiting_trips"] == 0:
            return
        time.sleep(0.05)
