"""Whatever commands come, in whatever order, no driver or trip is lost or doubled."""

import asyncio
from collections import Counter
from operator import itemgetter

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from rfifo.audit.auditor import Auditor
from rfifo.dispatch.store.refusals import Refused
from tests.support.store import Store, checked_client

DRIVERS = "abcdef"
drivers = st.sampled_from(DRIVERS)
recent = st.integers(0, 4)
floors = st.sampled_from([None, None, False, 4.0])
FIGURES = {
    "destinations": [
        {"name": "far", "trips_per_minute": 0.5, "earnings": 5.0},
        {"name": "near", "trips_per_minute": 1.0, "earnings": 3.0},
    ],
    "drivers_per_minute": 1.0,
    "max_wait_seconds": 40.0,
    "grace_seconds": 30.0,
    "restore_seconds": 30.0,
    "missed_offer_limit": 2,
    "capacity": 5,
}
XL = {"destinations": FIGURES["destinations"], "drivers_per_minute": 0.7, "patience": 3}
LOT = {"type": "Polygon", "coordinates": [[[1.0, 1.0], [1.01, 1.0], [1.01, 1.01], [1.0, 1.0]]]}
served = st.sampled_from([None, None, ["standard"], ["xl"], ["standard", "xl"], ["van", "xl", "standard"]])
rule_sets = st.builds(
    lambda mechanism, **rest: FIGURES | mechanism | rest,
    st.sampled_from(
        [
            {},
            {"bins": [[1, 1], [3, 4]]},
            {"overlap": True},
            {"overlap": True, "overlap_margin": 2},
            {"overlap": True, "bins": [[1, 1], [2, 3], [3, 5]]},
            {"overlap": True, "auto_margin": True, "learn_cost": True},
            {"mechanism": "random"},
            {"mechanism": "direct_fifo"},
            {"mechanism": "strict_fifo"},
            {"mechanism": "strict_fifo", "decline_limit": 2},
        ]
    ),
    products=st.sampled_from([{}, {"xl": XL}, {"xl": XL}, {"xl": XL, "van": XL}]),
    lot=st.sampled_from([None, LOT]),
    return_seconds=st.just(20.0),
    patience=st.sampled_from([2, 4, 12]),
    away_after_seconds=st.sampled_from([0.0, 0.0, 25.0]),
)


class Airport(RuleBasedStateMachine):
    def __init__(self, run, client):
        super().__init__()
        self.run = run
        self.store = Store(client)
        self.trip_ids, self.offer_ids, self.joined = [], [], set()
        self.open_offer_ids, self.excluded = [], {}
        self.queue = None

    def attempt(self, command):
        """A refused command must leave no trace."""
        before = self.run(self.queue.events(1, newest_first=True))
        try:
            return self.run(command)
        except Refused:
            assert self.run(self.queue.events(1, newest_first=True)) == before
            return None

    @initialize(rules=rule_sets, count=st.integers(0, 5), work_limit=st.sampled_from([None, 1, 60]))
    def open(self, rules, count, work_limit):
        self.queue = self.run(self.store.queue(DRIVERS[:count], **rules))
        if work_limit:
            self.run(self.queue.live.maintenance.limit_work(work_limit))
        for driver in DRIVERS[:count:2]:
            self.attempt(self.queue.join(driver, products=["standard", "xl"]))
        self.joined.update(DRIVERS[:count])

    @rule(rules=rule_sets)
    def reconfigure(self, rules):
        self.run(self.queue.configure(**rules))

    @rule(
        driver=drivers, floor=floors, auto_floor=st.sampled_from([None, None, True, False]), products=served
    )
    def join(self, driver, floor, auto_floor, products):
        if self.attempt(self.queue.join(driver, floor=floor, auto_floor=auto_floor, products=products)):
            self.joined.add(driver)

    @rule(driver=drivers, present=st.sampled_from([True, False, None]), floor=floors)
    def heartbeat(self, driver, present, floor):
        self.attempt(self.queue.heartbeat(driver, present=present, floor=floor))

    @rule(driver=drivers, command=st.sampled_from(["rejoin", "leave"]))
    def move(self, driver, command):
        self.attempt(getattr(self.queue, command)(driver))

    @rule(driver=drivers, command=st.sampled_from(["remove", "restore"]))
    def intervene(self, driver, command):
        self.attempt(getattr(self.queue, command)(driver, "a reason"))

    @rule(
        destination=st.sampled_from(["far", "near"]),
        product=st.sampled_from(["standard", "standard", "xl"]),
        excluded=st.sampled_from(["", "", "a", "bc"]),
    )
    def request(self, destination, product, excluded):
        if made := self.attempt(self.queue.request(destination, product=product, exclude_drivers=excluded)):
            self.trip_ids.append(made[0]["trip_id"])
            self.excluded[made[0]["trip_id"]] = excluded

    @rule(back=recent, command=st.sampled_from(["accept", "decline"]))
    def answer(self, back, command):
        if self.offer_ids:
            self.attempt(getattr(self.queue, command)(self.offer_ids[-1 - back % len(self.offer_ids)]))

    @precondition(lambda self: self.open_offer_ids)
    @rule(back=recent, command=st.sampled_from(["accept", "accept", "decline"]))
    def answer_an_open_offer(self, back, command):
        self.attempt(getattr(self.queue, command)(self.open_offer_ids[-1 - back % len(self.open_offer_ids)]))

    @rule(back=recent, command=st.sampled_from(["cancel", "cancel", "release", "release", "start"]))
    def undo(self, back, command):
        if self.trip_ids:
            self.attempt(getattr(self.queue, command)(self.trip_ids[-1 - back % len(self.trip_ids)]))

    @rule(paused=st.sampled_from([True, False, False]))
    def pause(self, paused):
        self.run(self.queue.set_paused(paused))

    @rule(seconds=st.sampled_from([1, 15, 31]), sweep=st.booleans())
    def pass_time(self, seconds, sweep):
        if sweep:
            self.run(self.queue.wait(seconds))
            self.run(self.queue.live.replan())
        else:
            self.store.now += seconds * 1000

    @rule()
    def reset_plan(self):
        self.run(self.queue.live.reset_plan())

    @rule()
    def sweep_once(self):
        self.run(self.queue.live.maintenance.sweep())

    @invariant()
    def everyone_is_in_one_place(self):
        self.run(self.check_records())

    async def check_records(self):
        queue = self.queue
        line, _ = await queue.drivers(100)
        known = await asyncio.gather(*map(queue.driver, self.joined))
        trips = await asyncio.gather(*map(queue.trip, self.trip_ids))
        by_id = itemgetter("driver_id")
        assert sorted(line, key=by_id) == sorted((each for each in known if each["position"]), key=by_id)
        now = await queue.snapshot()
        for product, (length, _) in now.sizes.items():
            places = [each["places"][product]["position"] for each in line if product in each["products"]]
            assert places == list(range(1, length + 1))
        for each in (each for each in line if each["offer"]):
            assert each["offer"]["product"] in each["products"]
            assert each["driver_id"] not in self.excluded[each["offer"]["trip_id"]]
        assert all(bool(each["position"]) != (each["status"] in ("matched", "left")) for each in known)

        held = {each["offer"]["offer_id"]: each["offer"] for each in line if each["offer"]}
        assert held == {offer["offer_id"]: offer for each in trips for offer in each["offers"]}
        for offers in (each["offers"] for each in trips if each["offers"]):
            assert offers == sorted(offers, key=lambda offer: offer["attempt"])
            assert not any(offer["accepted"] for offer in (offers[0], *offers[:-1]))
        self.open_offer_ids = [offer["offer_id"] for each in trips for offer in each["offers"]]
        self.offer_ids += [each for each in self.open_offer_ids if each not in self.offer_ids]
        matches = {(each["trip_id"], each["driver_id"]) for each in trips if each["status"] == "matched"}
        assert {(d["trip_id"], d["driver_id"]) for d in known if d["status"] == "matched"} <= matches
        waiting = sum(each["status"] == "searching" and not each["offers"] for each in trips)
        assert (now.open_offers, now.waiting_trips) == (len(held), waiting)
        assert sum(trips for _, trips in now.sizes.values()) == waiting

    def teardown(self):
        if self.queue:
            self.run(self.check_log())

    async def check_log(self):
        auditor = Auditor()
        await self.queue.wait(0)
        await self.queue.set_paused(True)
        await self.queue.wait(60)
        # A short log makes the next sweep write a checkpoint, which the audit holds against the events.
        await self.queue.configure(log_length=max(10, 2 * len(await self.queue.log())))
        await self.queue.wait(0)
        events = await self.queue.log()
        for event in events:
            auditor.take(event)
        assert auditor.findings.violations == []
        assert not auditor.state.searches
        assert sorted(auditor.state.line.tickets, key=auditor.state.line.place_of) == await self.queue.line()

        made = Counter(event["offer_id"] for event in events if event["type"] == "offer_made")
        ends = ("offer_accepted", "offer_declined", "offer_expired", "offer_withdrawn")
        assert Counter(event["offer_id"] for event in events if event["type"] in ends) == made
        counted = (await self.queue.snapshot()).offers_by_bin().values()
        assert sum(sum(outcomes.values()) for outcomes in counted) == len(made) == made.total()
        await self.store.catalog.delete(self.queue.name, force=True)
        assert await self.store.keys() == []


# The long search is CI's, like all that runs on Redis 7.
@pytest.mark.parametrize(
    ("store_url", "examples"), [("valkey", 15), ("redis7", 150), ("fakeredis", 5)], indirect=["store_url"]
)
def test_no_driver_or_trip_is_lost_or_doubled(store_url, examples):
    with asyncio.Runner() as runner:
        client = checked_client(store_url)
        try:
            limits = settings(max_examples=examples, stateful_step_count=50)
            run_state_machine_as_test(lambda: Airport(runner.run, client), settings=limits)
        finally:
            runner.run(client.close())
