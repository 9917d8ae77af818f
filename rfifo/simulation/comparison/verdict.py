"""The comparison in three sentences: trips served, riders' waits and drivers' pay."""

from rfifo.simulation.comparison.summary import Results
from rfifo.simulation.results.result import Figures
from rfifo.simulation.scenario import Contender

# The first of these that ran is judged, against the last.
_SUBJECTS: dict[Contender, str] = {
    "randomized_fifo_overlap": "randomized FIFO with overlap",
    "randomized_fifo": "randomized FIFO",
    "direct_fifo": "direct FIFO",
    "random": "random dispatch",
    "strict_fifo": "strict FIFO",
    "strict_fifo_penalty": "a queue that punishes declines",
}
# Figures closer than this share are called alike.
_ALIKE_TRIPS, _ALIKE = 0.02, 0.05


def verdict(results: Results) -> list[str]:
    ran = [contender for contender in _SUBJECTS if contender in results]
    ours = results[ran[0]].figures()
    if len(ran) == 1:
        return _alone(_SUBJECTS[ran[0]], ours)
    theirs = results[ran[-1]].figures()
    if ours["mean_match_seconds"] is None or theirs["mean_match_seconds"] is None:
        return _alone(_SUBJECTS[ran[0]], ours)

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
        f"Compared with {_SUBJECTS[ran[-1]]}, {_SUBJECTS[ran[0]]} serves {trips}.",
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
