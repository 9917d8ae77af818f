"""The comparison in three sentences: trips served, riders' waits and drivers' pay."""

from rfifo.dispatch.mechanism.table import DIRECT_FIFO, RANDOM, RANDOMIZED_FIFO, STRICT_FIFO
from rfifo.simulation.comparison.summary import Results
from rfifo.simulation.contenders import OVERLAP, PENALTY, SETUPS
from rfifo.simulation.results.result import Figures

# The first of these that ran is judged, against the last. One that is not listed comes before them all.
_ORDER = (OVERLAP.name, RANDOMIZED_FIFO.name, DIRECT_FIFO.name, RANDOM.name, STRICT_FIFO.name, PENALTY.name)
_RANKS = {name: rank for rank, name in enumerate(_ORDER, 1)}
# Figures closer than this share are called alike.
_ALIKE_TRIPS, _ALIKE = 0.02, 0.05


def verdict(results: Results) -> list[str]:
    ran = sorted(results, key=lambda contender: _RANKS.get(contender, 0))
    subject, ours = SETUPS[ran[0]].phrase, results[ran[0]].figures()
    if len(ran) == 1:
        return _alone(subject, ours)
    theirs = results[ran[-1]].figures()
    if ours["mean_match_seconds"] is None or theirs["mean_match_seconds"] is None:
        return _alone(subject, ours)

    def compared(name: str, words: tuple[str, str, str], form: str, alike: float = _ALIKE) -> str:
        one, other = ours[name] or 0.0, theirs[name] or 0.0
        word = words[1] if abs(one - other) <= alike * abs(other) else words[0] if one < other else words[2]
        return f"{word} ({form.format(one)} against {form.format(other)})"

    amounts = ("fewer trips a minute", "about as many trips a minute", "more trips a minute")
    trips = compared("throughput", amounts, "{:,.2f}", _ALIKE_TRIPS)
    wait = compared("mean_match_seconds", ("less", "about as long", "longer"), "{:,.1f} s")
    pay = compared("mean_payoff", ("less", "about as much", "more"), "{:z,.1f}")
    name, words = _spread(ours)
    spread = compared(name, ("smaller", "about the same", "larger"), "{:,.1f}")
    return [
        f"Compared with {SETUPS[ran[-1]].phrase}, {subject} serves {trips}.",
        f"Riders wait {wait} for a match.",
        f"Drivers make {pay} after the cost of waiting, and {words} is {spread}.",
    ]


def _alone(subject: str, figures: Figures) -> list[str]:
    wait, (name, words) = figures["mean_match_seconds"], _spread(figures)
    return [
        f"Under {subject}, {figures['throughput']:,.2f} trips a minute are served.",
        "No rider gets a driver." if wait is None else f"Riders wait {wait:,.1f} s for a match.",
        f"Drivers make {figures['mean_payoff']:z,.1f} after the cost of waiting, "
        f"and {words} is {figures[name]:,.1f}.",
    ]


def _spread(figures: Figures) -> tuple[str, str]:
    if figures["payoff_sd_within_hour"] is None:
        return "payoff_sd", "the spread of their pay"
    return "payoff_sd_within_hour", "the spread among those who join in the same hour"
