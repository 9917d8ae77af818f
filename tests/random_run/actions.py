"""What may happen next. A new feature adds an action here, and its signs to features.py."""

from rfifo.dispatch.store.bulk import arrival
from rfifo.dispatch.store.commands import report
from rfifo.dispatch.store.log.outbox import Batch
from tests.random_run import checks
from tests.random_run.airport import DRIVERS
from tests.support.history.copying import Copying, files_of

# Each takes the airport and one of its queues. The number is its weight in the draw.
ACTIONS = {}
_HOUR_MS = 3_600_000
_LEASE_SECONDS = 3


def action(weight):
    def register(function):
        ACTIONS[function] = weight
        return function

    return register


def _a_driver(airport):
    """A few get most of the calls, so that one driver's moves meet."""
    return airport.pick(*airport.pick(DRIVERS[:4], DRIVERS))


def _floors(airport):
    return {
        "floor": airport.pick(None, None, False, 11.0),
        "auto_floor": airport.pick(None, None, True, False),
    }


@action(14)
async def join(airport, queue):
    products = airport.pick(None, None, ["standard"], ["xl"], ["standard", "xl"], ["van", "xl", "standard"])
    present = airport.chance.random() < 0.95
    await airport.call(
        queue, "join", _a_driver(airport), products=products, present=present, **_floors(airport)
    )


@action(3)
async def arrive_together(airport, queue):
    products = airport.pick(None, ["standard", "xl"] if queue.live.config.products else None)
    for driver_id in airport.chance.sample(DRIVERS, 6):
        await airport.call(queue, "join", driver_id, products=products, auto_floor=airport.pick(None, True))


@action(6)
async def heartbeat(airport, queue):
    present = airport.pick(True, True, False, None)
    vague = present is None and queue.live.config.lot is not None
    driver = await airport.call(
        queue, "heartbeat", _a_driver(airport), present=present, vague=vague, **_floors(airport)
    )
    if driver and driver["position"]:
        assert driver["position_too_vague"] == vague


@action(2)
async def heartbeats_in_bulk(airport, queue):
    reports = [report(each, airport.pick(True, True, False), None, None) for each in DRIVERS]
    # A script may stop part of the way, and its repeat then gets further.
    await airport.call(queue, "heartbeats", reports, needs_key=True)


@action(2)
async def rejoin(airport, queue):
    await airport.call(queue, "rejoin", _a_driver(airport), needs_key=True)


@action(4)
async def take_a_break(airport, queue):
    holders = [offer["driver_id"] for offer in queue.open_offers.values()]
    await airport.call(queue, "start_break", airport.pick(_a_driver(airport), *holders[:1]))


@action(2)
async def end_a_break(airport, queue):
    await airport.call(queue, "end_break", _a_driver(airport))


@action(3)
async def leave(airport, queue):
    await airport.call(queue, "leave", _a_driver(airport))


@action(3)
async def remove(airport, queue):
    driver_id, seconds = _a_driver(airport), airport.pick(0, 20, 100_000)
    # A ban runs from the call that gave it.
    await airport.call(queue, "remove", driver_id, "why", ban_seconds=seconds, needs_key=seconds > 0)
    if airport.pick(True, False):
        await airport.call(queue, "join", driver_id)
        await restore(airport, queue, driver_id)


@action(4)
async def restore(airport, queue, driver_id=None):
    # The time to drive back to the lot runs from the call that gave the place back.
    has_timer = queue.live.config.lot is not None and queue.live.config.away_after_seconds > 0
    await airport.call(queue, "restore", driver_id or _a_driver(airport), "why", needs_key=has_timer)


@action(2)
async def import_drivers(airport, queue):
    items = [
        arrival(
            report(driver_id, airport.pick(True, True, None, False), **_floors(airport)),
            airport.store.now - airport.pick(0, 60_000, _HOUR_MS, 25 * _HOUR_MS),
            airport.pick(None, None, ["standard", "xl"]),
        )
        for driver_id in airport.chance.sample(DRIVERS, 5)
    ]
    await airport.call(queue, "import_some", sorted(items, key=lambda item: item["joined_at"]))


@action(2)
async def restore_all_lost_places(airport, queue):
    if airport.pick(True, False):
        await _serve_for(airport, 150)
        await airport.call(queue, "join", _a_driver(airport))
    since = airport.store.now - airport.pick(100_000, _HOUR_MS)
    airport.note(queue, f"restore what was lost since {since}")
    trial, done = [await queue.restore_lost(since, "why", dry_run=each) for each in (True, False)]
    assert [each.claim for each in trial.settled] == [each.claim for each in done.settled]
    await airport.catch_up(queue)
    again = await queue.restore_lost(since, "why")
    assert "restored" not in {each.outcome for each in again.settled}


@action(12)
async def request(airport, queue):
    await airport.call(
        queue,
        "request",
        airport.pick("far", "near"),
        trip_id=f"t{len(airport.steps)}",
        product=airport.pick("standard", "standard", "xl", "van"),
        earnings=airport.pick(None, 0.0, 4.0, 11.5 * airport.surge, 11.5 * airport.surge),
        continuation_value=airport.pick(None, None, -3.0),
        exclude_drivers=airport.pick([], [], DRIVERS[::2], DRIVERS[1::2]),
        rider_id=airport.pick(None, "ann", "bob"),
        rider_cap=airport.pick(0, 2),
        pickup_zone=airport.pick(None, "T2"),
    )


@action(16)
async def answer(airport, queue):
    if offer_ids := airport.pick(*[queue.open_offers] * 3, queue.offer_ids):
        await airport.call(queue, airport.pick("accept", "accept", "decline"), airport.pick(*offer_ids))


@action(8)
async def follow_up_a_trip(airport, queue):
    if queue.trip_ids:
        command = airport.pick("cancel", "cancel", "release", "start")
        trip = await queue.trip(
            airport.pick(queue.last_match or queue.trip_ids[-1], airport.pick(*queue.trip_ids))
        )
        actor = trip["rider_id" if command == "cancel" else "driver_id"]
        options = {"release": {"own_token": airport.pick(True, False)}, "cancel": {"reason": "why"}}
        await airport.call(queue, command, trip["trip_id"], actor=actor, **options.get(command, {}))


@action(3)
async def drive_a_trip(airport, queue):
    """The driver's app and the platform each say their part, or fail to."""
    if trip_id := queue.last_match:
        if airport.pick(True, True, False):
            await airport.call(queue, "start", trip_id)
        if airport.pick(True, True, False):
            await airport.call(queue, "complete", trip_id, own_token=True)
        if airport.pick(True, True, False):
            await airport.call(queue, "complete", trip_id, earnings=airport.pick(0.0, 12.5))


@action(4)
async def hold_a_state_to_its_word(airport, queue):
    """A release, a completion and a decline each do what the driver was told that it would."""
    states = [each for each in await queue.drivers_by_id(DRIVERS) if each and (each["trip"] or each["offer"])]
    if not states:
        return
    driver = airport.pick(*states)
    own = {"actor": driver["driver_id"], "own_token": True}
    if offer := driver["offer"]:
        if after := await airport.call(queue, "decline", offer["offer_id"]):
            _check_declines_left(driver, after)
    elif (trip := driver["trip"])["completed_at"] or airport.pick(True, False):
        released = await airport.call(queue, "release", trip["trip_id"], **own)
        assert bool(released) == (trip["release_seconds_left"] is not None)
    else:
        assert bool(await airport.call(queue, "complete", trip["trip_id"], **own)) == trip["can_complete"]


def _check_declines_left(before, after):
    # A floor may decline waiting trips in the same call.
    if before["declines_left"] is None or after["min_net_earnings"] or after["auto_floor"]:
        return
    if left := before["declines_left"] - before["offer"]["decline_counts"]:
        assert after["declines_left"] == left
    else:
        assert after["last_change"]["kind"] == "decline_limit"


@action(1)
async def rush(airport, queue):
    """Some plans' worth of ordinary trips at a new fare, since a plan learns only from steady traffic."""
    airport.surge = airport.pick(*(each for each in (1, 3, 9) if each != airport.surge))
    if airport.pick(True, True, False):
        await airport.configure(queue, for_learning=True)
    await airport.call(queue, "set_paused", False)
    for driver_id in DRIVERS:
        await airport.call(queue, "join", driver_id, auto_floor=airport.pick(True, None, None, None))
    for _ in range(4):
        for _ in range(13):
            earnings, trip_id = airport.pick(8.0, 10.0, 12.0) * airport.surge, f"t{len(airport.steps)}"
            await airport.call(queue, "request", "near", trip_id=trip_id, earnings=earnings)
            await _answer_in_turn(airport, queue, trip_id)
        await _serve_for(airport, queue.live.config.replan_seconds)


async def _answer_in_turn(airport, queue, trip_id):
    while offer := next((each for each in queue.open_offers.values() if each["trip_id"] == trip_id), None):
        driver = await airport.call(queue, airport.pick("accept", "decline", "decline"), offer["offer_id"])
        if not driver:
            return
        if driver["status"] == "matched":
            await airport.call(queue, "join", driver["driver_id"])


@action(2)
async def pause_or_resume(airport, queue):
    switches = {switch: airport.pick(None, True, False) for switch in ("close", "freeze")}
    await airport.call(queue, "set_paused", airport.pick(True, False, False), reason="snow", **switches)


@action(1)
async def lose_the_feed(airport, queue):
    await airport.call(queue, "set_paused", True, close=airport.pick(None, True), freeze=True)
    line = await queue.line()
    await _serve_for(airport, 130)
    # A held yes may still win.
    assert set(line) - set(await queue.line()) <= {
        event["driver_id"] for event in queue.logged if event["type"] == "offer_held"
    }
    await join(airport, queue)
    await airport.call(queue, "set_paused", False)


@action(4)
async def change_the_rules(airport, queue):
    await airport.configure(queue)


@action(1)
async def reset_the_plan(airport, queue):
    await airport.call(queue, "reset_plan", needs_key=True)


@action(1)
async def recover_as_from_a_backup(airport, queue):
    airport.note(queue, "recover")
    await queue.live.maintenance.recover("a backup")
    await airport.catch_up(queue)
    assert not queue.open_offers
    await airport.call(queue, "set_paused", airport.pick(True, False, False))


@action(4)
async def repeat_with_a_key(airport, _):
    await airport.repeat_a_keyed_call()


@action(2)
async def lease_the_outbox(airport, queue):
    outbox = queue.live.outbox
    for holder in airport.chance.sample(["one", "two"], 2):
        airport.note(queue, f"{holder} takes the outbox")
        taken = await outbox.take(holder, _LEASE_SECONDS, since=1)
        if isinstance(taken, Batch):
            assert await outbox.hold(holder, _LEASE_SECONDS)
            await outbox.take(holder, _LEASE_SECONDS, since=1, delivered=airport.pick(taken, None))
        elif taken.held_by_another:
            assert 0 < taken.wait_seconds <= _LEASE_SECONDS
            airport.reached["a lease that another holds"] += 1


@action(3)
async def archive(airport, queue):
    """By a new worker each time, as after a kill. At times it asks for a checkpoint, as after a break."""
    worker = Copying(queue, airport.archive)
    airport.archive.fault = airport.pick(None, None, "refused", "lost")
    airport.note(queue, f"archive, with the fault {airport.archive.fault}")
    await worker.cursor.checkpoint(airport.pick(None, queue.counts.total()))
    await worker.catch_up()
    await airport.catch_up(queue)
    if files_of(worker.history) and airport.archive.fault != "refused":
        airport.reached[
            "a lost reply from the archive" if airport.archive.fault else "a file in the archive"
        ] += 1


@action(2)
async def sweep_once(airport, queue):
    airport.note(queue, "sweep")
    await queue.live.maintenance.sweep()


@action(5)
async def let_time_pass(airport, _):
    await _serve_for(airport, airport.pick(1, 15, 31))


@action(3)
async def step_the_clock(airport, queue):
    """Nothing is swept meanwhile, so the next call is the first to see it."""
    step_ms = airport.pick(-_HOUR_MS, -5000, -1, 1000, 16_000, 16_000, _HOUR_MS // 4)
    airport.note(queue, f"the clock steps by {step_ms} ms")
    airport.store.now += step_ms


@action(1)
async def have_an_outage(airport, queue):
    airport.note(queue, "an outage of 40 s")
    for step_ms in (0, 40_000):
        airport.store.now += step_ms
        await queue.live.maintenance.sweep("a worker")
    # Simulated sweeps keep no pulse, so every later gap would look like an outage too.
    await airport.store.client.command("HDEL", queue.live.keys.queue, "pulse_at")


async def _serve_for(airport, seconds):
    """Both queues are swept at each deadline on the way, and then planned and sampled."""
    store = airport.store
    airport.steps.append(f"{seconds} s pass")
    end = store.now + round(seconds * 1000)
    while True:
        pauses = [await queue.live.maintenance.sweep() for queue in airport.queues]
        for queue in airport.queues:
            await airport.catch_up(queue)
        pause_ms = round(1000 * min((each for each in pauses if each is not None), default=seconds))
        if pause_ms and store.now == end:
            break
        store.now = min(end, store.now + pause_ms)
    for queue in airport.queues:
        await queue.live.replan()
        await queue.live.maintenance.take_sample()
        await airport.catch_up(queue)
        await checks.plans_keep_coming(airport, queue)
