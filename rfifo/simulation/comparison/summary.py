"""The comparison in words and rounded figures, for the terminal and the report alike."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rfifo.simulation.comparison import columns
from rfifo.simulation.comparison.columns import Column
from rfifo.simulation.contenders import CONTENDERS, Contender
from rfifo.simulation.results.result import Figures, Result, outcome_figures
from rfifo.simulation.scenario import Scenario
from rfifo.simulation.surge import SURGE_MINUTES

Results = Mapping[Contender, Result]
# A contender's figures by where they come from: "simulated", the seeds' "lowest" and "highest", or "theory".
Sources = dict[str, Figures]


class Table(NamedTuple):
    title: str
    columns: Sequence[Column]
    rows: dict[str, Sources]

    def has(self, source: str) -> bool:
        return any(source in sources for sources in self.rows.values())


_DRIVERS = {
    "accept-all": "Drivers accept every trip",
    "equilibrium": "Drivers choose as theory says they should",
    "learning": "Drivers learn from their payoffs",
}


def describe(scenario: Scenario, seeds: int = 1) -> str:
    economy = scenario.economy
    source = "from the trace" if scenario.trace else "drawn at random"
    if scenario.day:
        source += " with a day's swings"
    seeded = (
        f"seed {scenario.seed}" if seeds == 1 else f"seeds {scenario.seed} to {scenario.seed + seeds - 1}"
    )
    sentences = [
        f"{economy.trip_rate:.3g} trips worth taking and {economy.driver_rate:.3g} drivers a minute, "
        f"{source}; a rider gives up after {scenario.config.patience} offers",
        *_behaviour(scenario),
        f"Measured for {scenario.minutes:,.6g} minutes, with {seeded}.",
    ]
    return ". ".join(sentences)


def seeds_of(results: Results) -> int:
    return max([1, *(len(result.runs) for result in results.values())])


def _behaviour(scenario: Scenario) -> Iterator[str]:
    drivers = _DRIVERS[scenario.drivers]
    if scenario.drivers == "learning":
        drivers += f" over {scenario.learning_rounds} rounds"
    if scenario.floors:
        drivers += f", and {scenario.floors:.0%} set a least pay, below which offers are declined for them"
    yield drivers
    if scenario.auto_floors:
        yield f"{scenario.auto_floors:.0%} let the queue decline offers that are not worth their place"
    if scenario.taste:
        yield f"Their own liking for a trip moves its worth by about {scenario.taste:g}"
    if scenario.ignore:
        yield f"They leave {scenario.ignore:.0%} of refusals to time out"
    if scenario.rider_patience_seconds:
        yield f"Riders leave after {scenario.rider_patience_seconds:,g} s on average"
    if scenario.cost_is_wrong:
        true, configured = scenario.true_cost_per_hour, scenario.config.driver_cost_per_hour
        yield f"An hour costs a driver {true:,g}, and the queue is told {configured:,g}"
    if scenario.cost_spread:
        factor = math.exp(scenario.cost_spread)
        yield f"Drivers' costs differ: two in three are within a factor of {factor:.2f} of the median"
    if scenario.surge is not None:
        yield f"Fares are {scenario.surge:g} times the usual for {SURGE_MINUTES} minutes"
    if scenario.config.auto_margin:
        yield "Overlap learns how many drivers to ask at once"
    elif scenario.config.overlap_margin:
        yield f"Overlap asks {scenario.config.overlap_margin} more at once than a trip should need"
    if any(own.learn_cost for own in scenario.config.by_product.values()):
        yield "The queue learns the cost of drivers' time from their answers"


def tables(scenario: Scenario, results: Results) -> list[Table]:
    simulated = {CONTENDERS[contender]: _sources(result) for contender, result in results.items()}
    found = [
        Table("Simulation beside theory", columns.MAIN, _beside_theory(scenario, results)),
        Table("Waits and interruptions", columns.DETAILS, simulated),
    ]
    if scenario.surge is not None:
        found.append(Table("Trips served after the surge", columns.SURGE, simulated))
    return [_without_empty_columns(table) for table in (*found, *_by_product(results))]


def _beside_theory(scenario: Scenario, results: Results) -> dict[str, Sources]:
    best = scenario.theory["first_best"]
    rows = {"First best": {"theory": outcome_figures(best)}}
    for contender, result in results.items():
        sources = rows[CONTENDERS[contender]] = _sources(result)
        if contender in scenario.theory and not scenario.config.products:
            sources["theory"] = outcome_figures(scenario.theory[contender])
    for sources in rows.values():
        for figures in sources.values():
            figures["share_of_best"] = (figures["throughput"] or 0) / best.throughput
    return rows


def _by_product(results: Results) -> Iterator[Table]:
    for name in next(iter(results.values())).products:
        rows = {
            CONTENDERS[contender]: {"simulated": {**result.products[name], **result.driver_kinds[name]}}
            for contender, result in results.items()
        }
        yield Table(f"Trips of the product {name}, and {name} drivers", columns.OF_PRODUCT, rows)


def _without_empty_columns(table: Table) -> Table:
    every = [figures for sources in table.rows.values() for figures in sources.values()]
    filled = [each for each in table.columns if any(row.get(each.figure) is not None for row in every)]
    return table._replace(columns=filled)


def _sources(result: Result) -> Sources:
    sources = {"simulated": result.figures()}
    if result.runs:
        ranges = result.ranges()
        for end, source in enumerate(("lowest", "highest")):
            sources[source] = {name: ends[end] if ends else None for name, ends in ranges.items()}
    return sources
