"""Many drivers in one script: their heartbeats, or a read of them."""

from collections.abc import Sequence
from typing import Any

from rfifo.dispatch.mechanism.economy import round_money
from rfifo.dispatch.store.commands import Commands, Floor
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.scripting.runner import Once, Runner
from rfifo.dispatch.store.views import Driver, Record, driver_view

Report = dict[str, Any]
# This many hold Redis for a millisecond or two.
DRIVERS_IN_A_SCRIPT = 125


def report(driver_id: str, present: bool | None, floor: Floor, auto_floor: bool | None) -> Report:
    """From what `Commands.heartbeat` takes. Lua takes a JSON null for a value, so None is left out."""
    given: Report = {"driver_id": driver_id}
    if present is not None:
        given["present"] = present
    if floor is not None:
        given["floor"] = floor and round_money(floor)
    if auto_floor is not None:
        given["auto_floor"] = auto_floor
    return given


async def take_reports(
    commands: Commands, reports: Sequence[Report], start: int, once: Once | None
) -> list[Driver | None]:
    """Takes some reports from `start` on: at least one, if any is left. None is an unknown driver.

    Each script keeps its own reply under `once`, so a repeat is cut up as the first try was.
    """
    if once and start:
        once = once._replace(key=f"{once.key}+{start}")
    arguments = {"reports": reports[start : start + DRIVERS_IN_A_SCRIPT], "revision": commands.revision}
    _, now, (entries, lines) = await commands.runner.run("heartbeats", arguments, once, confirm=True)
    return [entry and _driver(now, entry, lines) for entry in entries]


async def read_drivers(runner: Runner, driver_ids: Sequence[str]) -> list[Driver | None]:
    """Takes up to DRIVERS_IN_A_SCRIPT. None is an unknown driver."""
    _, now, (entries, lines) = await runner.run("get_drivers", {"driver_ids": driver_ids})
    return [entry and _driver(now, entry, lines) for entry in entries]


async def line_mark(runner: Runner) -> object:
    """While it stays the same, so do all places and their estimates: there was no event and no plan."""
    return await runner.client.command("HMGET", runner.keys.queue, "seq", "plan_version")


def _driver(now: int, entry: list[Any], lines: Record) -> Driver:
    driver = entry[0]
    if "products" not in driver:
        return driver_view(now, *entry, *lines[STANDARD])
    places = zip(entry[2:], driver["products"], strict=True)
    return driver_view(now, *entry[:2], *(part for place, name in places for part in (place, *lines[name])))
