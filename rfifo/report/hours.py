"""The chart of a day, hour by hour."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from rfifo.dispatch.mechanism.economy import Vector
from rfifo.report.figure import SIMULATED_STROKES, Chart, Panel, line_style, new_axes
from rfifo.simulation import Result, Scenario
from rfifo.simulation.comparison.summary import Results

_HOURS = np.arange(24)
_MEASURES = {
    "Trips a minute": "throughput",
    "Drivers in line": "queue_length",
    "Rider's mean wait, s": "mean_match_seconds",
    "Mean payoff, by the hour of joining": "mean_payoff",
}


def hourly_chart(scenario: Scenario, results: Results) -> Chart:
    strokes = {str(contender): SIMULATED_STROKES[contender] for contender in results}
    panels = []
    for title, name in _MEASURES.items():
        axes = new_axes("Hours since the trace's first trip" if scenario.trace else "Hour of the day")
        for contender, result in results.items():
            axes.plot(_HOURS, _by_hour(result, name), marker=".", **line_style(contender, strokes[contender]))
        axes.update_datalim([(0, 0), (_HOURS[-1], 0)])
        axes.grid(axis="y")
        axes.xaxis.set_major_locator(MaxNLocator(steps=[1, 3, 6], integer=True))
        panels.append(Panel(title, axes))
    # Every mechanism meets the same trips.
    first = next(iter(results.values()))
    panels[0].axes.bar(_HOURS, _by_hour(first, "trips") / _by_hour(first, "minutes"), color="#dddddd")
    return Chart(panels, strokes)


def _by_hour(result: Result, name: str) -> Vector:
    """An hour that was not measured, or had nobody to count, leaves a gap."""
    measured = {figures["hour"]: figures[name] for figures in result.by_hour()}
    return np.array([measured.get(hour) for hour in _HOURS.tolist()], float)
