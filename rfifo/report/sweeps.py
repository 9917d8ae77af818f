"""What the closed forms give as the supply of drivers, or the riders' patience, changes."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.economy import Economy
from rfifo.dispatch.mechanism.equilibrium import Outcome
from rfifo.dispatch.mechanism.partition import split
from rfifo.dispatch.mechanism.table import outcomes
from rfifo.report.figure import STROKES, Chart, Panel, line_style, new_axes
from rfifo.simulation import Scenario

_PATIENCES = range(1, 121)
_MEASURES: dict[str, Callable[[Outcome], float]] = {
    "Trips a minute": lambda outcome: outcome.throughput,
    "Net revenue a minute": lambda outcome: outcome.net_revenue,
    "Drivers in line": lambda outcome: outcome.queue_length,
    "Driver's mean wait, minutes": lambda outcome: outcome.mean_wait_minutes,
    "Mean payoff": lambda outcome: outcome.mean_payoff,
    "Payoff SD": lambda outcome: float(np.sqrt(outcome.payoff_variance)),
}


def supply_sweep(scenario: Scenario) -> Chart:
    economy, config = scenario.economy, scenario.config
    most = max(1.2 * economy.trip_rate, 1.05 * economy.driver_rate)
    rates = np.linspace(most / 120, most, 120).tolist()
    points = [_theory(replace(economy, driver_rate=rate), config) for rate in rates]
    return _chart(rates, points, economy.driver_rate, "Drivers a minute")


def patience_sweep(scenario: Scenario) -> Chart:
    config = scenario.config.changed(destinations=[])
    points = [_theory(scenario.economy, config.changed(patience=patience)) for patience in _PATIENCES]
    return _chart(_PATIENCES, points, config.patience, "Offers that a rider waits for")


def _theory(economy: Economy, config: QueueConfig) -> dict[str, Outcome]:
    return outcomes(economy, config.patience, split(economy, config.partition, config.bin_limit))


def _chart(across: Sequence[float], points: list[dict[str, Outcome]], here: float, label: str) -> Chart:
    panels = []
    for title, measure in _MEASURES.items():
        axes = new_axes(label)
        for name, stroke in STROKES.items():
            axes.plot(across, [measure(point[name]) for point in points], **line_style(name, stroke))
        axes.axvline(here, color="#999999", linewidth=0.8, zorder=0)
        axes.grid(axis="y")
        panels.append(Panel(title, axes))
    return Chart(panels, STROKES)
