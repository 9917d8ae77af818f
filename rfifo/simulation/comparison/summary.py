"""The comparison in words and rounded figures, for the terminal and the report alike."""

import math
from collections.abc import Iterator, Mapping

from rfifo.config.live.plan import configured_plan
from rfifo.dispatch.mechanism.limits import size_caveat
from rfifo.dispatch.mechanism.table import DIRECT_FIFO, STRICT_FIFO
from rfifo.simulation.contenders import CONTENDERS, OVERLAP, PENALTY, SETUPS, Contender
from rfifo.simulation.results.result import Figures, Result, outcome_figures
from rfifo.simulation.scenario import Scenario
from rfifo.simulation.surge import AFTER_SURGE_MINUTES, SURGE_MINUTES

Results = Mapping[Contender, Result]
# (name, where the figures come from, a figure for each heading)
Row = tuple[str, str, list[str]]

HEADINGS = (
    "Trips a minute",
    "Share of first best",
    "Net revenue a minute",
    "Drivers in line",
    "Mean payoff",
    "Payoff SD",
    "Driver's wait, min",
    "Rider's wait, s",
)
# Heading to figure and format.
_DETAILS = {
    "Rider's mean wait, s": ("mean_match_seconds", ",.1f"),
    "Rider's p90 wait, s": ("p90_match_seconds", ",.1f"),
    "Riders who left": ("cancelled", ",.0f"),
    "Offers shown a trip": ("offers_shown_per_trip", ",.1f"),
    "Yeses lost a trip": ("yeses_lost_per_trip", ",.2f"),
    "Payoff SD within the hour": ("payoff_sd_within_hour", ",.1f"),
    "Learned cost an hour": ("learned_cost_per_hour", ",.1f"),
}
DETAIL_HEADINGS = tuple(_DETAILS)
_SURGE = {
    "Trips a minute before": ("throughput_before_surge", ",.2f"),
    f"In the {AFTER_SURGE_MINUTES} minutes after": ("throughput_after_surge", ",.2f"),
    "Share of the usual": ("surge_recovery", ".0%"),
}
SURGE_HEADINGS = tuple(_SURGE)
SURGE_TITLE = "Trips served after the surge"
_NO_FIGURE = "-"
# Payoffs closer than this share need no reason.
_ALIKE = 0.05
_DRIVERS = {
    "accept-all": "Drivers accept every trip",
    "equilibrium": "Drivers play the equilibrium",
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
        f"{source}; riders wait for {scenario.config.patience} offers",
        *_behaviour(scenario),
        f"{scenario.minutes:,.6g} minutes measured, {seeded}.",
    ]
    return ". ".join(sentences)


def seeds_of(results: Results) -> int:
    return max([1, *(len(result.runs) for result in results.values())])


def _behaviour(scenario: Scenario) -> Iterator[str]:
    drivers = _DRIVERS[scenario.drivers]
    if scenario.drivers == "learning":
        drivers += f" over {scenario.learning_rounds} rounds"
    if scenario.floors:
        drivers += f", and {scenario.floors:.0%} keep a standing floor"
    yield drivers
    if scenario.auto_floors:
        yield f"{scenario.auto_floors:.0%} use an automatic floor"
    if scenario.taste:
        yield f"Their liking for a trip has an SD of {scenario.taste:g}"
    if scenario.ignore:
        yield f"They leave {scenario.ignore:.0%} of refusals to time out"
    if scenario.rider_patience_seconds:
        yield f"Riders leave after {scenario.rider_patience_seconds:,g} s on average"
    if scenario.cost_is_wrong:
        true, configured = scenario.true_cost_per_hour, scenario.config.driver_cost_per_hour
        yield f"An hour costs a driver {true:,g}, and the queue is told {configured:,g}"
    if scenario.cost_spread:
        yield f"The logarithm of drivers' costs has an SD of {scenario.cost_spread:g}"
    if scenario.surge is not None:
        yield f"Fares are {scenario.surge:g} times the usual for {SURGE_MINUTES} minutes"
    if scenario.config.auto_margin:
        yield "Overlap finds its own margin"
    elif scenario.config.overlap_margin:
        yield f"Overlap has a margin of {scenario.config.overlap_margin}"
    if any(own.learn_cost for own in scenario.config.by_product.values()):
        yield "Plans use the learned cost"


def comparison(scenario: Scenario, results: Results) -> list[Row]:
    """Figures are "simulated", the "lowest" or "highest" of the seeds, or "theory". The first best leads."""
    best = scenario.theory["first_best"]
    rows = [("First best", "theory", _figures(outcome_figures(best), best.throughput))]
    for contender, result in results.items():
        sources = _sources(result)
        if contender in scenario.theory and not scenario.config.products:
            sources["theory"] = outcome_figures(scenario.theory[contender])
        name = CONTENDERS[contender]
        rows += [(name, source, _figures(figures, best.throughput)) for source, figures in sources.items()]
    return rows


def details(results: Results) -> list[Row]:
    """What theory says nothing of."""
    return _rows(results, _DETAILS)


def after_surge(results: Results) -> list[Row]:
    return _rows(results, _SURGE)


def _rows(results: Results, columns: Mapping[str, tuple[str, str]]) -> list[Row]:
    return [
        (CONTENDERS[contender], source, [rounded(figures[name], form) for name, form in columns.values()])
        for contender, result in results.items()
        for source, figures in _sources(result).items()
    ]


def notes(scenario: Scenario, results: Results) -> list[str]:
    found = [
        "The first best is a bound from theory: drivers get the best trips, with no line.",
        "A payoff is net earnings less the cost of the wait; one who turns away gets 0.",
        "A rider's wait counts matched trips only. In theory drivers answer at once.",
    ]
    if any(result.runs for result in results.values()):
        found.append("Figures are means over the seeds, with each one's lowest and highest below.")
    if scenario.config.products:
        found.append("Products have no theory. The first best lets any driver serve any trip.")
        found.append("A product's drivers also take standard trips, and standard drivers take no others.")
    if scenario.trace or scenario.day:
        found.append("Theory has steady rates. Busy and quiet hours spread payoffs further.")
    if scenario.trace:
        found += _against_plan(scenario)
    has_bins = any(SETUPS[contender].mechanism.has_bins for contender in results)
    if has_bins and (caveat := size_caveat(scenario.economy.trip_rate)):
        found.append(caveat)
    if scenario.hour_at(0) is not None:
        found.append("The SD within the hour compares drivers who joined in the same hour of the day.")
    if scenario.taste or scenario.ignore or scenario.rider_patience_seconds:
        found.append("Theory knows nothing of tastes, ignored offers or riders who leave.")
    if scenario.cost_is_wrong or scenario.cost_spread:
        found.append("Theory gives every driver the true median cost, and places the bins by it.")
    if scenario.surge is not None:
        found.append("Theory has no surge. The simulated payoffs and revenue include its fares.")
    if scenario.surge is not None and scenario.hour_at(0) is not None:
        found.append("Traffic changes by the hour, so the trips after the surge would differ without it too.")
    if OVERLAP.name in results:
        found.append("With overlap several drivers are asked at once, so a yes can lose to an earlier offer.")
    if STRICT_FIFO.name in results and not scenario.config.products:
        found.append("Strict FIFO can beat its theory: offers skip busy drivers, so they reach further.")
    if PENALTY.name in results:
        found.append(
            f"The penalty is a move to the tail after {PENALTY.decline_limit} declines. It has no theory."
        )
    return found


def _against_plan(scenario: Scenario) -> Iterator[str]:
    """A queue file has only each destination's means, so its plan gives another payoff for the same trips."""
    planned = configured_plan(scenario.true_config).equilibrium.get(DIRECT_FIFO.name)
    own = scenario.theory[DIRECT_FIFO.name].mean_payoff
    if (
        planned
        and not scenario.config.products
        and not math.isclose(planned.mean_payoff, own, rel_tol=_ALIKE)
    ):
        yield (
            f"From each destination's mean fare, as in rfifo plan, theory expects a payoff of "
            f"{planned.mean_payoff:,.1f}, and from the played trips' own fares {own:,.1f}. The least trip "
            "that is taken sets the payoff, and means hide it."
        )


def _sources(result: Result) -> dict[str, Figures]:
    sources = {"simulated": result.figures()}
    if result.runs:
        ranges = result.ranges()
        for end, source in enumerate(("lowest", "highest")):
            sources[source] = {name: ends[end] if ends else None for name, ends in ranges.items()}
    return sources


def _figures(figures: Figures, best_throughput: float) -> list[str]:
    return [
        rounded(figures["throughput"], ",.2f"),
        rounded((figures["throughput"] or 0) / best_throughput, ".0%"),
        rounded(figures["net_revenue"], "z,.1f"),
        rounded(figures["queue_length"], ",.0f"),
        rounded(figures["mean_payoff"], "z,.1f"),
        rounded(figures["payoff_sd"], ",.1f"),
        rounded(figures["mean_wait_minutes"], ",.1f"),
        rounded(figures.get("mean_match_seconds"), ",.0f"),
    ]


def rounded(figure: float | None, form: str) -> str:
    return _NO_FIGURE if figure is None else format(figure, form)
