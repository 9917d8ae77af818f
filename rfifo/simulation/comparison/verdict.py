"""Which contender to choose and why. One rule decides, and the reader is told it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from statistics import fmean

from rfifo.dispatch.mechanism.table import DIRECT_FIFO, RANDOM, RANDOMIZED_FIFO, STRICT_FIFO
from rfifo.simulation.comparison.caveats import has_few_trips
from rfifo.simulation.comparison.differences import (
    MEASURES,
    PAY,
    RIDERS_WAIT,
    SPREAD,
    TRIPS,
    UNLUCKY_PAY,
    Measure,
    difference,
)
from rfifo.simulation.comparison.mechanisms import ACCOUNTS
from rfifo.simulation.comparison.summary import Results, seeds_of
from rfifo.simulation.contenders import OVERLAP, PENALTY, SETUPS, Contender
from rfifo.simulation.results.result import Result
from rfifo.simulation.scenario import Scenario

# The leader is compared in full with the first of these that ran: what a platform is likeliest to have.
_YARDSTICKS = (PENALTY.name, STRICT_FIFO.name, OVERLAP.name, RANDOMIZED_FIFO.name, RANDOM.name)
_WHY = {
    TRIPS: "It serves the most trips.",
    UNLUCKY_PAY: "Of those that serve the most trips, it pays an unlucky driver best.",
    RIDERS_WAIT: "Of those that do best for trips served and for drivers, it is the quickest for riders.",
}


@dataclass(frozen=True)
class Verdict:
    headline: str
    why: str = ""
    lead_in: str = ""
    findings: list[str] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    """A question about each contender, and what counts against it and for it."""
    method: str = ""


class _Contest:
    """Each measure in turn puts out those that are clearly behind another in it."""

    def __init__(self, results: Results) -> None:
        self._results = results
        # The randomized ones come first, so a tie is described from their side.
        self.leaders = [each for each in reversed(SETUPS) if each in results]
        self.out_by: dict[Contender, tuple[Measure, list[Contender]]] = {}
        self.why = ""
        self._judge(TRIPS)
        self.direct_set_aside = DIRECT_FIFO.name in self.leaders and len(self.leaders) > 1
        if self.direct_set_aside:
            self.leaders.remove(DIRECT_FIFO.name)
            self.why = "No other serves clearly more trips."
        self._judge(UNLUCKY_PAY)
        self._judge(RIDERS_WAIT)

    def _judge(self, measure: Measure) -> None:
        for contender in self.leaders:
            if ahead := [each for each in self.leaders if self._beats(each, contender, measure)]:
                self.out_by[contender] = measure, ahead
                self.why = _WHY[measure]
        self.leaders = [each for each in self.leaders if each not in self.out_by]

    def _beats(self, one: Contender, other: Contender, measure: Measure) -> bool:
        found = difference(measure, self._results[one], self._results[other])
        return found is not None and found.clearly_better


def verdict(scenario: Scenario, results: Results) -> Verdict:
    if len(results) == 1:
        return _alone(*next(iter(results.items())))
    if not any(len(result.match_seconds) for result in results.values()):
        return Verdict("No rider got a driver under any mechanism, so there is nothing to choose by.")
    contest = _Contest(results)
    leader = contest.leaders[0]
    yardstick = next(each for each in (*_YARDSTICKS, *results) if each in results and each != leader)
    differences = (difference(measure, results[leader], results[yardstick]) for measure in MEASURES)
    return Verdict(
        _headline(scenario, contest),
        " ".join(_why(contest)),
        f"{_capital(_phrase(leader))}, compared with {_phrase(yardstick)}:",
        [f"{_capital(each.clause)}." for each in differences if each],
        {_question(each, contest): _answer(each, contest, results) for each in (*contest.leaders, *results)},
        " ".join(_method(results)),
    )


def _headline(scenario: Scenario, contest: _Contest) -> str:
    leaders = _listed(map(_phrase, contest.leaders))
    if has_few_trips(scenario):
        return f"This run has too few trips to choose by. For what it is worth, it favours {leaders}."
    if len(contest.leaders) > 1:
        return f"These figures show no clear winner between {leaders}."
    return f"On these figures, choose {leaders}."


def _why(contest: _Contest) -> Iterator[str]:
    yield contest.why if len(contest.leaders) == 1 else "Choose by their catches, which are given below."
    if contest.direct_set_aside:
        yield "Direct FIFO is set aside, for the reasons below."


def _question(contender: Contender, contest: _Contest) -> str:
    opening = "What is the catch with" if contender in contest.leaders else "Why not"
    return f"{opening} {_phrase(contender)}?"


def _answer(contender: Contender, contest: _Contest, results: Results) -> str:
    leader, own = contest.leaders[0], results[contender]
    sentences, rival = [ACCOUNTS[contender].drawback], None
    if contender in contest.out_by:
        measure, ahead = contest.out_by[contender]
        rival = leader if leader in ahead else ahead[0]
        if lost := difference(measure, own, results[rival]):
            sentences.append(f"Compared with {_phrase(rival)}, {lost.clause}.")
    differences = (difference(measure, own, results[leader]) for measure in MEASURES)
    if gains := [each.clause for each in differences if each and each.clearly_better]:
        opening = "But" if rival == leader else f"Compared with {_phrase(leader)},"
        sentences.append(f"{opening} {_listed(gains)}.")
    return " ".join(sentences)


def _method(results: Results) -> Iterator[str]:
    yield "The choice goes by trips served, then by what an unlucky driver makes, and then by riders' waits."
    if DIRECT_FIFO.name in results:
        yield "Direct FIFO is chosen only if it serves clearly more trips than every other."
    yield f"The spread is the standard deviation of pay{_among(next(iter(results.values())))}."
    yield "An unlucky driver makes the mean less the spread."
    yield (
        f"Figures count as alike within {TRIPS.alike_within:.0%} for trips, {UNLUCKY_PAY.alike_within:.0%} "
        f"for an unlucky driver, and {PAY.alike_within:.0%} for the rest."
    )
    if seeds_of(results) > 1:
        yield "Nor does a difference count if the seeds' ranges overlap."
    else:
        yield "This is one run, so a small difference may be chance. Try --seeds 3."


def _alone(contender: Contender, result: Result) -> Verdict:
    def shown(measure: Measure) -> str:
        return measure.form.format(fmean(measure.by_seed(result)))

    matched = len(result.match_seconds)
    among = _among(result)
    return Verdict(
        "Only one mechanism ran, so there is nothing to choose between.",
        lead_in=f"Under {_phrase(contender)}:",
        findings=[
            f"{shown(TRIPS)} trips a minute are served.",
            f"Riders wait {shown(RIDERS_WAIT)} for a match." if matched else "No rider gets a driver.",
            f"Drivers make {shown(PAY)} after the cost of waiting, with a spread of {shown(SPREAD)}{among}.",
        ],
    )


def _among(result: Result) -> str:
    return "" if result.payoff_sd_within_hour is None else " among those who join in the same hour"


def _phrase(contender: Contender) -> str:
    return SETUPS[contender].phrase


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _listed(texts: Iterable[str]) -> str:
    *first, last = texts
    return f"{', '.join(first)} and {last}" if first else last
