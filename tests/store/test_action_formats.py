"""An action that an older replica would mishandle raises its queue's format, once it is really used."""

from dataclasses import replace

import pytest

from rfifo.config.live.plan import plans
from rfifo.config.live.rules import script_rules
from rfifo.dispatch.store.stored.formats import ACTION_FORMATS
from tests.support.store import refused

ACTIONS = {
    "remove": lambda queue, driver_id: queue.remove(driver_id, "a reason"),
    "ban": lambda queue, driver_id: queue.remove(driver_id, "a reason", ban_seconds=60),
    "restore": lambda queue, driver_id: queue.restore(driver_id, "a reason"),
    "import": lambda queue, _: queue.import_some([]),
    "restore_lost": lambda queue, _: queue.restore_lost(0, "a reason"),
    "pause": lambda queue, _: queue.set_paused(True),
    "close": lambda queue, _: queue.set_paused(True, close=True),
    "freeze": lambda queue, _: queue.set_paused(True, freeze=True),
    "reset_plan": lambda queue, _: queue.live.reset_plan(),
    "recover": lambda queue, _: queue.live.maintenance.recover("a reason"),
}
# These are pauses too.
PAUSES = {"pause": ("close", "freeze")}


async def format_of(queue):
    return (await queue.live.maintenance.stored()).format


@pytest.mark.parametrize("action", ACTION_FORMATS)
async def test_its_first_use_raises_the_format_for_good(store, monkeypatch, action):
    for each in ACTION_FORMATS:
        monkeypatch.setitem(ACTION_FORMATS, each, 2 if each == action else 1)
    queue = await store.queue("abc")
    for other in ACTIONS.keys() - {action, *PAUSES.get(action, ())}:
        await ACTIONS[other](queue, "c")
    assert await format_of(queue) == 1

    await ACTIONS[action](queue, "a")
    assert await format_of(queue) == 2
    await queue.configure(capacity=7, log_length=10)
    await queue.wait(0)
    assert await format_of(queue) == 2


async def test_a_refused_action_raises_nothing(store, monkeypatch):
    monkeypatch.setitem(ACTION_FORMATS, "ban", 2)
    queue = await store.queue()
    with refused("unknown_driver"):
        await ACTIONS["ban"](queue, "nobody")
    assert await format_of(queue) == 1


async def test_nothing_that_a_driver_or_a_rider_does_raises_it(store, monkeypatch):
    for action in ACTION_FORMATS:
        monkeypatch.setitem(ACTION_FORMATS, action, 2)
    queue = await store.queue("bc")
    await queue.join("a", floor=1.0, auto_floor=True, metadata={"plate": "A"})
    await queue.heartbeat("a"), await queue.rejoin("a"), await queue.leave("a")
    offer = await queue.offered(trip_id="t", rider_id="r", rider_cap=3, exclude_drivers=["a"])
    await queue.accept(offer["offer_id"]), await queue.release("t")
    await queue.accept((await queue.trip("t"))["offer"]["offer_id"])
    await queue.start("t"), await queue.cancel("t")
    assert await format_of(queue) == 1


async def test_rules_that_were_made_before_the_raise_do_not_lower_it(store, monkeypatch):
    monkeypatch.setitem(ACTION_FORMATS, "pause", 2)
    queue = await store.queue()
    config, maintenance = queue.live.config, queue.live.maintenance
    rules, plan = script_rules(queue.name, config), plans(config, {}, 2, 0.0)
    await queue.set_paused(True)
    with refused("plan_conflict"):
        await maintenance.configure(config.stored_json(), rules, plan, restart_estimates=False)
    await maintenance.configure(config.stored_json(), replace(rules, format=2), plan, restart_estimates=False)
    assert await format_of(queue) == 2
