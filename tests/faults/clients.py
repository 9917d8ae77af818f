"""Drivers' and riders' apps. They repeat each call, with one Idempotency-Key, until it is answered."""

import asyncio
import itertools
import time
from contextlib import suppress

_GIVE_UP_SECONDS = 120
# Races with a deadline or with the other party. An offer read from a deposed primary may be unknown.
_FAIR_REFUSALS = {"offer_expired", "offer_withdrawn", "unknown_offer", "trip_ended", "trip_not_matched"}


class App:
    # Whether it keeps away from a replica that runs an old version.
    needs_main = False

    def __init__(self, name, http, path, ledger, random):
        self.name = name
        self.ledger = ledger
        self.random = random
        self._http = http
        self._path = path
        self._numbers = itertools.count(1)

    async def run(self, stop):
        while not stop.is_set():
            await self.act()
            await asyncio.sleep(self.random.uniform(0, self._http.pause_seconds))

    def is_fair(self, refusal):
        return refusal in _FAIR_REFUSALS

    async def post(self, path, **body):
        """The status, and the reply if the call succeeded."""
        key = f"{self.name}-{next(self._numbers)}"
        status, reply = await self._until_answered("POST", path, body, key)
        if status >= 300:
            self.ledger.calls["refused"] += 1
            if not self.is_fair(reply["code"]):
                self._note_surprise(f"POST {path}", status, reply)
            return status, None
        self.ledger.calls["acknowledged"] += 1
        if offer := reply["offer"]:
            self.ledger.offers.add((offer["offer_id"], offer["driver_id"], offer["trip_id"]))
        return status, reply

    async def get(self, path):
        """A read is no acknowledgement: during a failover it may show the deposed primary's state."""
        status, reply = await self._until_answered("GET", path)
        self.ledger.calls["read"] += 1
        if status not in (200, 404):
            self._note_surprise(f"GET {path}", status, reply)
        return reply

    def _note_surprise(self, call, status, reply):
        notes = self.ledger.server_errors if status >= 500 else self.ledger.surprises
        notes.append(f"{self.name}: {call} gave {status} {reply['code']}")

    async def _until_answered(self, method, path, body=None, key=None):
        deadline, first = time.monotonic() + _GIVE_UP_SECONDS, self.random.randrange(len(self._http.ports))
        attempt = 0
        while True:
            replica = (first + attempt) % len(self._http.ports)
            if self.needs_main and replica == self._http.on_old_version:
                replica = (replica + 1) % len(self._http.ports)
            with suppress(OSError):
                status, reply = await self._http.call(replica, method, self._path + path, body, key)
                if status != 503:
                    return status, reply
            assert time.monotonic() < deadline, f"{method} {path} had no answer in {_GIVE_UP_SECONDS} s"
            self.ledger.retries += 1
            attempt += 1
            await asyncio.sleep(min(0.3, 0.01 * attempt**2))


class DriverApp(App):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self._me = f"/drivers/{self.name}"
        self._in_line = False
        self._offer = None
        self._answered = set()
        # A held yes may win at any moment, which takes the driver out of the line with no call of theirs.
        self._may_have_won = False

    def is_fair(self, refusal):
        return super().is_fair(refusal) or (refusal == "not_in_line" and self._may_have_won)

    async def act(self):
        if not self._in_line:
            await self._join()
        elif self._offer and self._offer["offer_id"] not in self._answered and self.random.random() < 0.9:
            await self._answer(self._offer)
        else:
            actions = {self._heartbeat: 70, self._look: 8, self._rejoin: 12, self._leave: 5, self._join: 5}
            await self.random.choices(list(actions), list(actions.values()))[0]()

    async def _change(self, path, **body):
        status, driver = await self.post(path, **body)
        if driver:
            self._in_line, self._offer = driver["position"] is not None, driver["offer"]
            self._may_have_won = bool(self._offer and self._offer.get("accepted"))
        return status, driver

    async def _join(self, **body):
        status, driver = await self._change(f"{self._me}/join", **body)
        if status == 201:
            self.ledger.expect(self.name, "driver_joined", driver["position"])

    async def _rejoin(self):
        _, driver = await self._change(f"{self._me}/rejoin")
        if driver:
            self.ledger.expect(self.name, "driver_rejoined", driver["position"])

    async def _leave(self):
        _, driver = await self._change(f"{self._me}/leave")
        if driver:
            self.ledger.expect(self.name, "driver_left")

    async def _heartbeat(self, **body):
        # A new floor each time leaves an event to check. One in ten is high enough to decline trips.
        floor = (25 if self.random.random() < 0.1 else -200) + next(self._numbers) % 10_000 / 100
        _, driver = await self._change(f"{self._me}/heartbeat", min_net_earnings=floor, **body)
        if driver and self._in_line:
            self.ledger.expect(self.name, "floor_set", driver["min_net_earnings"])

    async def _look(self):
        self._offer = (await self.get(self._me)).get("offer")

    async def _answer(self, offer):
        self._answered.add(offer["offer_id"])
        answer, event = self.random.choices(
            [("accept", "offer_accepted"), ("decline", "offer_declined"), (None, None)], [50, 47, 3]
        )[0]
        if not answer:
            return
        status, driver = await self._change(f"/offers/{offer['offer_id']}/{answer}")
        if not driver:
            return
        self.ledger.expect(self.name, "offer_held" if status == 202 else event, offer["offer_id"])
        if (answer, status) == ("accept", 200) and self.random.random() < 0.15:
            _, trip = await self.post(f"/trips/{offer['trip_id']}/release")
            if trip:
                self.ledger.expect(self.name, "trip_released", offer["trip_id"])


class DriverWithProducts(DriverApp):
    """It also has an automatic floor for about a third of the time. The oldest version refuses both."""

    needs_main = True

    def __init__(self, *arguments):
        super().__init__(*arguments)
        # All serve standard, so that a reply's position is that in the whole line, which the log gives.
        self._products = self.random.choice([["standard"], ["standard", "xl"]])

    async def _join(self):
        await super()._join(products=self._products)

    async def _heartbeat(self):
        await super()._heartbeat(auto_floor=self.random.random() < 0.3)


class RiderApp(App):
    async def act(self, **request):
        request |= {"destination": "loop", "rider_id": self.name, "earnings": self.random.randint(10, 80)}
        # Without an id of its own, only the key keeps a repeat from being a second trip.
        if self.random.random() < 0.5:
            request["trip_id"] = f"{self.name}-{next(self._numbers)}"
        _, trip = await self.post("/trips", **request)
        if not trip:
            return
        trip_id = trip["trip_id"]
        self.ledger.expect(self.name, "trip_requested", trip_id)
        for _ in range(self.random.randrange(3)):
            await asyncio.sleep(self.random.uniform(0, 0.15))
            await self.get(f"/trips/{trip_id}")
        if self.random.random() < 0.2 and (await self.post(f"/trips/{trip_id}/cancel"))[1]:
            self.ledger.expect(self.name, "trip_cancelled", trip_id)


class RiderWithProducts(RiderApp):
    needs_main = True

    async def act(self):
        await super().act(product="xl" if self.random.random() < 0.3 else "standard")
