"""Charts of what the simulation saw."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from rfifo.dispatch.mechanism.bins import Bin, place_value
from rfifo.dispatch.mechanism.economy import Vector
from rfifo.dispatch.mechanism.table import RANDOMIZED_FIFO
from rfifo.report.figure import COLOURS, NAMES, SIMULATED_STROKES, Chart, Panel, line_style, new_axes
from rfifo.simulation import Scenario
from rfifo.simulation.comparison.summary import Results

_BIN_COLOUR = COLOURS[RANDOMIZED_FIFO.name]
_BARS = 50
_MAX_POINTS = 400
# As a share of the chart's width.
_LABEL_GAP = 0.1


def line_chart(scenario: Scenario, results: Results) -> Chart:
    """The bins and the value of each place, and the places where each mechanism's trips were taken."""
    bins = scenario.bins
    end = 1.15 * max(bins[-1].last, scenario.economy.queue_length, 4)
    panels = []
    if not scenario.config.bins:
        axes = _along_line(bins, end)
        edges = [edge for bin_ in bins for edge in (bin_.first, bin_.last)]
        places = np.union1d(np.linspace(1, end, _MAX_POINTS).astype(int), edges).tolist()
        values = [place_value(bins, scenario.true_config.cost_per_minute, place) for place in places]
        axes.plot(places, values, color=_BIN_COLOUR)
        axes.set_ylim(bottom=0)
        panels.append(Panel("The least trip worth taking", axes, "Its net earnings, in theory."))

    axes, strokes = _along_line(bins, end), {}
    for contender, result in results.items():
        if total := result.matches_by_place.sum():
            shares = np.append(0, result.matches_by_place.cumsum() / total)
            shown = np.unique(np.linspace(0, len(shares) - 1, _MAX_POINTS).astype(int))
            stroke = strokes[str(contender)] = SIMULATED_STROKES[contender]
            axes.step(shown, shares[shown], where="post", **line_style(contender, stroke))
    axes.set_ylim(0, 1.03)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    panels.append(Panel("Where trips were taken", axes, "The share at this place or ahead."))
    return Chart(panels, strokes)


def _along_line(bins: list[Bin], end: float) -> Axes:
    axes = new_axes("Place in line (1 is the head)")
    axes.set_xlim(0, end)
    for bin_ in bins:
        axes.axvspan(bin_.first - 0.5, bin_.last + 0.5, color=_BIN_COLOUR, alpha=0.18, linewidth=0.8)
    top = axes.get_xaxis_transform()
    for place, label in _bin_labels(bins, gap=end * _LABEL_GAP):
        axes.text(place, 1.02, label, transform=top, ha="center", color=_BIN_COLOUR, weight="bold")
    return axes


def _bin_labels(bins: list[Bin], gap: float) -> list[tuple[float, str]]:
    """(place, number). Bins that lie too close for a label each share one."""
    groups: list[tuple[float, list[int]]] = []
    for number, bin_ in enumerate(bins, 1):
        middle = (bin_.first + bin_.last) / 2
        if not groups or middle - groups[-1][0] >= gap:
            groups.append((middle, []))
        groups[-1][1].append(number)
    return [(place, f"{first}–{rest[-1]}" if rest else str(first)) for place, (first, *rest) in groups]


def payoff_chart(results: Results) -> Chart:
    samples = {str(contender): result.payoffs for contender, result in results.items()}
    return _histograms(samples, "Driver's payoff", unit="")


def rider_wait_chart(results: Results) -> Chart:
    samples = {str(contender): result.match_seconds for contender, result in results.items()}
    return _histograms(samples, "Seconds from request to match", unit="\N{NO-BREAK SPACE}s")


def _histograms(samples: Mapping[str, Vector], label: str, unit: str) -> Chart:
    """A panel for each mechanism, on one scale across. The end bars take in the rare extremes."""
    limits = [np.quantile(values, (0.005, 0.995)) for values in samples.values() if len(values)]
    low, high = np.min(limits, initial=0.0), np.max(limits, initial=1.0)
    edges = np.linspace(low, high, _BARS + 1)
    panels = []
    for contender, values in samples.items():
        axes, note = new_axes(label, height_inches=1.4), "There was nobody to count."
        if len(values):
            counts, _ = np.histogram(values.clip(low, high), edges)
            axes.stairs(counts, edges, fill=True, color=COLOURS[contender])
            axes.axvline(values.mean(), color="black", linewidth=1)
            least, most = np.quantile(values, (0.05, 0.95))
            note = f"Mean {values.mean():z,.1f}{unit}; nine in ten from {least:z,.1f} to {most:z,.1f}{unit}."
        axes.set(xlim=(low, high), yticks=[])
        axes.spines["left"].set_visible(False)
        panels.append(Panel(NAMES[contender], axes, note))
    return Chart(panels)
