"""Charts of what the simulation saw."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rfifo.dispatch.mechanism.bins import Bin, place_value
from rfifo.dispatch.mechanism.economy import Vector
from rfifo.dispatch.mechanism.table import RANDOMIZED_FIFO
from rfifo.report.figure import COLOURS, NAMES, new_figure
from rfifo.simulation import Scenario
from rfifo.simulation.comparison.summary import Results

_BARS = 70
_LEGEND_COLUMNS = 3
_MAX_POINTS = 400
# As a share of the chart's width.
_LABEL_GAP = 0.03


def line_chart(scenario: Scenario, results: Results) -> Figure:
    """The bins and the value of each place, over the places where each mechanism's trips were taken."""
    bins, colour = scenario.bins, COLOURS[RANDOMIZED_FIFO.name]
    end = 1.15 * max(bins[-1].last, scenario.economy.queue_length, 4)
    figure = new_figure(4.8)
    value_axes, taken_axes = figure.subplots(2, sharex=True)
    for bin_ in bins:
        for axes in (value_axes, taken_axes):
            axes.axvspan(bin_.first - 0.5, bin_.last + 0.5, color=colour, alpha=0.18, linewidth=0.8)
    top = value_axes.get_xaxis_transform()
    for place, label in _bin_labels(bins, gap=end * _LABEL_GAP):
        value_axes.text(place, 1.02, label, transform=top, ha="center", color=colour, weight="bold")

    if scenario.config.bins:
        value_axes.set_yticks([])
    else:
        edges = [edge for bin_ in bins for edge in (bin_.first, bin_.last)]
        places = np.union1d(np.linspace(1, end, _MAX_POINTS).astype(int), edges).tolist()
        values = [place_value(bins, scenario.true_config.cost_per_minute, place) for place in places]
        value_axes.plot(places, values, color=colour)
        value_axes.set_ylim(bottom=0)
        value_axes.set_ylabel("Least trip worth taking\n(net earnings, in theory)")

    for contender, result in results.items():
        if total := result.matches_by_place.sum():
            shares = np.append(0, result.matches_by_place.cumsum() / total)
            shown = np.unique(np.linspace(0, len(shares) - 1, _MAX_POINTS).astype(int))
            taken_axes.step(
                shown, shares[shown], where="post", color=COLOURS[contender], label=NAMES[contender]
            )
    taken_axes.set(xlim=(0, end), ylim=(0, 1.03), xlabel="Place in line (1 is the head)")
    taken_axes.set_ylabel("Trips taken at this place\nor ahead (simulated)")
    taken_axes.yaxis.set_major_formatter(PercentFormatter(1))
    if taken_axes.get_lines():
        figure.legend(loc="outside lower center", ncols=min(len(results), _LEGEND_COLUMNS))
    return figure


def _bin_labels(bins: list[Bin], gap: float) -> list[tuple[float, str]]:
    """(place, number). Bins that lie too close for a label each share one."""
    groups: list[tuple[float, list[int]]] = []
    for number, bin_ in enumerate(bins, 1):
        middle = (bin_.first + bin_.last) / 2
        if not groups or middle - groups[-1][0] >= gap:
            groups.append((middle, []))
        groups[-1][1].append(number)
    return [(place, f"{first}–{rest[-1]}" if rest else str(first)) for place, (first, *rest) in groups]


def payoff_chart(results: Results) -> Figure:
    samples = {str(contender): result.payoffs for contender, result in results.items()}
    return _histograms(samples, "Driver's payoff", unit="")


def rider_wait_chart(results: Results) -> Figure:
    samples = {str(contender): result.match_seconds for contender, result in results.items()}
    return _histograms(samples, "Seconds from request to match", unit=" s")


def _histograms(samples: Mapping[str, Vector], label: str, unit: str) -> Figure:
    """A row for each mechanism, on one scale across. The end bars take in the rare extremes."""
    limits = [np.quantile(values, (0.005, 0.995)) for values in samples.values() if len(values)]
    low, high = np.min(limits, initial=0.0), np.max(limits, initial=1.0)
    edges = np.linspace(low, high, _BARS + 1)
    figure = new_figure(0.5 + 0.85 * len(samples))
    rows = figure.subplots(len(samples), sharex=True, squeeze=False)[:, 0]
    for axes, (contender, values) in zip(rows, samples.items(), strict=True):
        note = "nobody to count"
        if len(values):
            counts, _ = np.histogram(values.clip(low, high), edges)
            axes.stairs(counts, edges, fill=True, color=COLOURS[contender])
            axes.axvline(values.mean(), color="black", linewidth=1)
            least, most = np.quantile(values, (0.05, 0.95))
            note = f"mean {values.mean():z,.1f}{unit}; nine in ten from {least:z,.1f} to {most:z,.1f}{unit}"
        axes.set_title(NAMES[contender], weight="bold")
        axes.set_title(note, loc="right", color="#555555")
        axes.set_yticks([])
        axes.spines["left"].set_visible(False)
    rows[-1].set_xlabel(label)
    return figure
