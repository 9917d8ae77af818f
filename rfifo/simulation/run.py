"""One mechanism's run: a throwaway server, a warm-up or rounds of learning, then the measured time."""

import asyncio
from collections.abc import Callable
from contextlib import aclosing

import numpy as np

from rfifo.config.live.catalog import Catalog
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.economy import Economy
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.server.embedded import embedded_server
from rfifo.simulation.contenders import Contender
from rfifo.simulation.drivers.equilibrium import Equilibrium
from rfifo.simulation.drivers.fleet import Fleet
from rfifo.simulation.drivers.learning import ROUND_MINUTES, Learning, LearningByHour
from rfifo.simulation.drivers.strategy import AcceptAll, Strategy
from rfifo.simulation.drivers.two_lines import BetterOfTwoLines
from rfifo.simulation.results.result import Result
from rfifo.simulation.scenario import Scenario
from rfifo.simulation.surge import Surge
from rfifo.simulation.timeline import MINUTE_MS, Timeline
from rfifo.simulation.world.airport import Airport
from rfifo.simulation.world.line import answer_times_ms
from rfifo.simulation.world.stage import Watcher
from rfifo.simulation.world.wire import Wire

# Told the share of the run that is done.
Progress = Callable[[float], None]

_WARM_UP_MINUTES = (180, 1440)
# As a share of the drivers' rate. Slower than this, chance moves the line more than the trend does.
_SLOWEST_GROWTH = 0.05


def simulate(
    scenario: Scenario,
    contender: Contender,
    progress: Progress | None = None,
    watcher: Watcher | None = None,
    *,
    strategy: Strategy | None = None,
) -> Result:
    """A `strategy` decides for the standard drivers, in place of the scenario's."""
    with embedded_server() as url:
        result = asyncio.run(_run(url, scenario, scenario.rules_for(contender), progress, watcher, strategy))
    if progress:
        progress(1.0)
    return result


async def _run(
    url: str,
    scenario: Scenario,
    rules: QueueConfig,
    progress: Progress | None,
    watcher: Watcher | None,
    strategy: Strategy | None,
) -> Result:
    fleet = Fleet()
    strategies = _strategies(scenario, rules, fleet) | ({STANDARD: strategy} if strategy else {})
    timeline = Timeline(reaction_ms=answer_times_ms(rules).start)
    learns = scenario.drivers == "learning"
    lead_in = scenario.learning_rounds * ROUND_MINUTES if learns else _warm_up_minutes(scenario.economy)
    surge = _surge(scenario, lead_in)

    async def each_minute(_: None) -> None:
        timeline.schedule(timeline.now + MINUTE_MS, each_minute, None)
        if progress:
            progress(timeline.now / MINUTE_MS / (lead_in + scenario.minutes))
        # The socket blocks, so Ctrl-C needs this turn of the event loop.
        await asyncio.sleep(0)

    timeline.schedule(0, each_minute, None)
    async with aclosing(Wire(Address.parse(url))) as wire:
        catalog = Catalog(wire, lambda: timeline.now, scenario.rng("draws").randbytes)
        queue, _ = await catalog.put("simulated", rules)
        # Nobody else waits for this server, and work that was put off would wait for the next sweep.
        await queue.maintenance.limit_work(10**15)
        airport = Airport(scenario, queue, wire, timeline, strategies, fleet, surge)
        await airport.run(lead_in)
        ledger = await airport.run(scenario.minutes, watcher)
        by_product = (await queue.queries.snapshot()).by_product()
    learned_costs = {name: each.plan["learned_cost_per_hour"] for name, each in by_product.items()}
    return ledger.result(scenario.economy.platform_cost, learned_costs, surge.recovery() if surge else None)


def _surge(scenario: Scenario, lead_in_minutes: float) -> Surge | None:
    if scenario.surge is None:
        return None
    start = round(lead_in_minutes * MINUTE_MS)
    measured = range(start, start + round(scenario.minutes * MINUTE_MS))
    return Surge(scenario.surge, measured, has_hours=scenario.hour_at(0) is not None)


def _strategies(scenario: Scenario, rules: QueueConfig, fleet: Fleet) -> dict[str, Strategy]:
    """By kind of driver."""
    strategies = {kind: _strategy(scenario, own, kind) for kind, own in rules.by_product.items()}
    if scenario.drivers == "equilibrium":
        for kind in rules.products:
            strategies[kind] = BetterOfTwoLines(kind, strategies[kind], strategies[STANDARD], fleet)
    return strategies


def _strategy(scenario: Scenario, rules: QueueConfig, kind: str) -> Strategy:
    if scenario.drivers == "learning":
        basics = (
            rules.decline_limit,
            scenario.true_config.product(kind).cost_per_minute,
            scenario.learning_rounds,
        )
        return Learning(*basics) if scenario.hour_at(0) is None else LearningByHour(*basics, scenario.hour_at)
    if scenario.drivers == "equilibrium":
        return Equilibrium(rules, scenario.economy_of(kind))
    return AcceptAll(rules.decline_limit)


def _warm_up_minutes(economy: Economy) -> float:
    """The time for an empty line to reach its length in theory, and for a driver to pass along it.

    Between one type's first place and the next, the line grows by the drivers whom the better types leave.
    """
    edges = np.append(economy.thresholds[: economy.reached], economy.queue_length)
    left_over = economy.driver_rate - economy.cumulative_rates[: economy.reached]
    filling = (np.diff(edges) / np.maximum(left_over, _SLOWEST_GROWTH * economy.driver_rate)).sum()
    passing = economy.queue_length / economy.completed_rates.sum()
    return float(np.clip(filling + passing, *_WARM_UP_MINUTES))
