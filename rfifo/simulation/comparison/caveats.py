"""Every caveat of a comparison, for the terminal and the report alike."""

import math
from collections.abc import Collection, Iterator

from rfifo.config.live.plan import configured_plan
from rfifo.dispatch.mechanism.limits import size_caveat
from rfifo.dispatch.mechanism.table import DIRECT_FIFO, STRICT_FIFO
from rfifo.simulation.comparison.summary import Results
from rfifo.simulation.contenders import OVERLAP, PENALTY, SETUPS, Contender
from rfifo.simulation.scenario import Scenario
from rfifo.traffic.day import DAY_MINUTES

_FEW_TRIPS = 300
# Payoffs closer than this share need no reason.
_ALIKE = 0.05


def has_few_trips(scenario: Scenario) -> bool:
    return scenario.economy.trip_rate * scenario.minutes < _FEW_TRIPS


def warnings_about(scenario: Scenario, contenders: Collection[Contender]) -> list[str]:
    """They are known before the run, and each names its remedy."""
    found = scenario.config.warnings()
    if has_few_trips(scenario):
        found.append("with so few trips, the figures are mostly chance. Raise --minutes.")
    if scenario.floors and scenario.drivers == "accept-all":
        found.append("drivers who accept every trip keep no floor, so --floors changes nothing.")
    if scenario.config.bins and scenario.drivers == "equilibrium":
        found.append("theory does not say how drivers act with pinned bins. Try --drivers learning.")
    if scenario.auto_floors and not any(SETUPS[each].mechanism.has_bins for each in contenders):
        found.append("only randomized FIFO has automatic floors, so --auto-floors changes nothing.")
    if scenario.day and scenario.minutes < DAY_MINUTES:
        found.append(f"only part of the day is measured. Give --minutes {DAY_MINUTES}.")
    if scenario.drivers == "equilibrium" and (scenario.day or scenario.taste):
        found.append("drivers who follow theory foresee no swings or tastes. Try --drivers learning.")
    if scenario.drivers == "equilibrium" and (scenario.cost_is_wrong or scenario.cost_spread):
        found.append("drivers who follow theory take the bins to fit their cost. Try --drivers learning.")
    if scenario.config.auto_margin and OVERLAP.name not in contenders:
        found.append(f"only {OVERLAP.name} has a margin, so auto_margin changes nothing.")
    if scenario.config.learn_cost and not any(SETUPS[each].mechanism.follows_plan for each in contenders):
        found.append("none of these mechanisms follows a plan, so learn_cost changes nothing.")
    if scenario.drivers == "equilibrium" and scenario.config.products:
        found.append("theory only guesses how drivers act with products. Try --drivers learning.")
    if scenario.drivers == "equilibrium" and PENALTY.name in contenders:
        found.append("theory only guesses how drivers act under the penalty. Try --drivers learning.")
    if scenario.drivers == "accept-all" and len(contenders) > 1:
        found.append(
            "mechanisms differ in how they meet declines, and none are made. Try --drivers learning."
        )
    return found


def notes(scenario: Scenario, results: Results) -> list[str]:
    """Where the figures and the theory may mislead."""
    found = ["A rider's wait counts matched trips only. In theory drivers answer at once."]
    if any(result.runs for result in results.values()):
        found.append("Figures are means over the seeds, with their lowest and highest below.")
    if scenario.config.products:
        found.append("Products have no theory. The first best lets any driver serve any trip.")
        found.append("A product's drivers also take standard trips, and standard drivers take no others.")
        found.append("Any bins shown are the standard product's. Theory pools all products.")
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
