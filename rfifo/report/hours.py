"""The chart of a day, hour by hour."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from rfifo.dispatch.mechanism.economy import Vector
from rfifo.report.figure import COLOURS, NAMES, new_figure
from rfifo.simulation import Result, Scenario
from rfifo.simulation.comparison.summary import Results

_HOURS = np.arange(24)
_LEGEND_COLUMNS = 4
_MEASURES = {
    "Trips a minute": "throughput",
    "Drivers in line": "queue_length",
    "Rider's mean wait, s": "mean_match_seconds",
    "Mean payoff, by the hour of joining": "mean_payoff",
}


def hourly_chart(scenario: Scenario, results: Results) -> Figure:
    figure = new_figure(5.4)
    grid = figure.subplots(2, 2, sharex=True)
    # Every mechanism meets the same trips.
    first = next(iter(results.values()))
    requests = _by_hour(first, "trips") / _by_hour(first, "minutes")
    grid[0, 0].bar(_HOURS, requests, color="#dddddd", label="Trips requested")
    for axes, (title, name) in zip(grid.flat, _MEASURES.items(), strict=True):
        for contender, result in results.items():
            axes.plot(_HOURS, _by_hour(result, name), ".-", color=COLOURS[contender], label=NAMES[contender])
        axes.update_datalim([(0, 0)])
        axes.set_title(title)
        axes.grid(axis="y")
    for axes in grid[-1]:
        axes.set_xlabel("Hours since the trace's first trip" if scenario.trace else "Hour of the day")
        axes.xaxis.set_major_locator(MaxNLocator(steps=[1, 3, 6], integer=True))
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=_LEGEND_COLUMNS)
    return figure


def _by_hour(result: Result, name: str) -> Vector:
    """An hour that was not measured, or had nobody to count, leaves a gap."""
    measured = {figures["hour"]: figures[name] for figures in result.by_hour()}
    return np.array([measured.get(hour) for hour in _HOURS.tolist()], float)
