"""Whom the audit names as favoured: in honest days, and where a platform steers.

The test was tuned on seeds below 2000.
"""

import argparse
import asyncio
from contextlib import aclosing

from benchmarks.measuring import check, finish, note
from rfifo.audit.auditor import Auditor, audit
from rfifo.audit.model.queue import Event
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.server.embedded import embedded_server
from rfifo.simulation.world.wire import Wire
from tests.support.history.airport_day import AirportDay, Habits
from tests.support.history.steering import FAVOURITE, WAYS, by_cancels, five_trips_in_a_bin_of_twelve
from tests.support.store import Store

DAYS = 20
# Of the honest days, and of the runs with five steered trips.
LEAST_RIGHT = 19


def named(events: list[Event]) -> list[str]:
    findings = audit(events)
    assert not findings.violations, findings.violations[0]
    return [each.driver_id for each in findings.favoured]


def go_on(auditor: Auditor, events: list[Event]) -> None:
    auditor.start_again()
    for event in events:
        auditor.take(event)


async def honest_days(wire: Wire, seeds: range) -> None:
    clean, all_days, with_steering = 0, Auditor(), Auditor()
    for seed in seeds:
        habits = Habits.of_day(seed)
        events = await AirportDay(await Store(wire, seed).queue(**habits.rules()), habits, seed).play(24)
        names = named(events)
        clean += not names
        note(f"seed {seed}, {len(events):,} events, {habits}: named {names or 'nobody'}")
        go_on(all_days, events)
        go_on(with_steering, events)
        if seed == seeds[DAYS // 2]:
            go_on(with_steering, await five_trips_in_a_bin_of_twelve(Store(wire, seed), by_cancels))
    check(f"nobody is named in {clean} of {DAYS} honest days (at least {LEAST_RIGHT})", clean >= LEAST_RIGHT)
    for auditor, what, expected in (
        (all_days, "", []),
        (with_steering, " and five steered trips", [FAVOURITE]),
    ):
        names = [each.driver_id for each in auditor.finish().favoured]
        check(f"one log of all those days{what}: named {names or 'nobody'}", names == expected)


async def five_trips(wire: Wire, seeds: range) -> None:
    for way in WAYS:
        logs = [await five_trips_in_a_bin_of_twelve(Store(wire, seed), way) for seed in seeds]
        found = sum(named(events) == [FAVOURITE] for events in logs)
        figure = f"five trips in a bin of 12, {way.__name__}: found in {found} of {DAYS}"
        if way is by_cancels:
            check(f"{figure} (at least {LEAST_RIGHT})", found >= LEAST_RIGHT)
        else:
            note(figure)


async def steered_days(wire: Wire, seeds: range) -> None:
    for way, seed in zip(WAYS, seeds, strict=False):
        habits = Habits.of_day(seed)._replace(mechanism="randomized_fifo")
        day = AirportDay(await Store(wire, seed).queue(**habits.rules()), habits, seed)
        day.favour(FAVOURITE, way)
        names = named(await day.play(24))
        note(f"{day.steered} trips in a day, {way.__name__}, {habits}: named {names or 'nobody'}")


async def measure(url: str, seeds: range) -> None:
    async with aclosing(Wire(Address.parse(url))) as wire:
        for part in (honest_days, five_trips, steered_days):
            await part(wire, seeds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2000, help="the first")
    first = parser.parse_args().seed
    with embedded_server() as url:
        asyncio.run(measure(url, range(first, first + DAYS)))
    finish()


if __name__ == "__main__":
    main()
