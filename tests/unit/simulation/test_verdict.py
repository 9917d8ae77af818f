"""The verdict is true of the figures, whoever they favour."""

import pytest

from rfifo.simulation import Scenario
from rfifo.simulation.comparison.verdict import verdict
from rfifo.simulation.results.result import pooled
from tests.support.samples.results import MINUTES, result

OVERLAP, PENALTY = "randomized_fifo_overlap", "strict_fifo_penalty"
CHOOSE_OVERLAP = "On these figures, choose randomized FIFO with overlap."
CHOOSE_PENALTY = "On these figures, choose a queue that punishes declines."
TIE = (
    "These figures show no clear winner between randomized FIFO with overlap and a queue that punishes "
    "declines."
)


@pytest.fixture
def judge(small):
    return lambda results, minutes=MINUTES: verdict(Scenario(small, minutes), results)


@pytest.mark.parametrize(
    ("ours", "headline", "why"),
    [
        ({"spread": 1}, CHOOSE_OVERLAP, "pays an unlucky driver best"),
        ({"spread": 6, "wait": 10}, CHOOSE_OVERLAP, "quickest for riders"),
        ({"spread": 1, "trips": 1.8}, CHOOSE_PENALTY, "serves the most trips"),
        ({"spread": 1, "pay": 12}, CHOOSE_PENALTY, "pays an unlucky driver best"),
        ({"spread": 6, "wait": 40}, CHOOSE_PENALTY, "quickest for riders"),
        ({"spread": 5.5, "wait": 15.5, "trips": 2.02}, TIE, "Choose by their catches"),
    ],
)
def test_the_choice_follows_the_figures(judge, ours, headline, why):
    found = judge({PENALTY: result(spread=6), OVERLAP: result(**ours)})
    assert found.headline == headline
    assert why in found.why


def test_it_says_what_the_choice_costs(judge):
    found = judge({PENALTY: result(spread=6), OVERLAP: result(trips=1.5, wait=10)})
    assert found.lead_in == "A queue that punishes declines, compared with randomized FIFO with overlap:"
    assert found.findings == [
        "It serves more trips a minute (2.00 against 1.50).",
        "Riders wait longer for a match (15.0 s against 10.0 s).",
        "Drivers make about as much after the cost of waiting (20.0 against 20.0).",
        "The spread of drivers' pay is larger (6.0 against 2.0).",
        "An unlucky driver makes less (14.0 against 18.0).",
    ]
    answer = found.answers["Why not randomized FIFO with overlap?"]
    assert "it serves fewer trips a minute (1.50 against 2.00). But riders wait less" in answer


@pytest.mark.parametrize(("our_pay", "headline"), [((19, 31), TIE), ((24, 26), CHOOSE_OVERLAP)])
def test_a_difference_within_the_seeds_range_decides_nothing(judge, our_pay, headline):
    ours, theirs = (pooled([result(pay=pay) for pay in pays]) for pays in (our_pay, (18, 22)))
    found = judge({PENALTY: theirs, OVERLAP: ours})
    assert found.headline == headline
    assert ("(25.0 against 20.0, but the seeds' ranges overlap)" in found.findings[2]) is (headline == TIE)


def test_a_few_more_trips_at_a_small_airport_may_be_chance(judge):
    found = judge({PENALTY: result(trips=0.5), OVERLAP: result(trips=0.52)})
    assert found.headline == TIE
    assert "may be chance" in found.findings[0]


def test_direct_fifo_is_answered_and_its_lead_admitted(judge):
    found = judge({"direct_fifo": result(spread=0.1), OVERLAP: result(spread=3)})
    assert found.headline == CHOOSE_OVERLAP
    assert "Direct FIFO is set aside" in found.why
    for part in ("passes over the head", "exact estimates", "pay is smaller (0.1 against 3.0)"):
        assert part in found.answers["Why not direct FIFO?"]


def test_direct_fifo_is_chosen_if_nothing_else_serves_the_trips(judge):
    found = judge({"strict_fifo": result(trips=0), "direct_fifo": result()})
    assert found.headline == "On these figures, choose direct FIFO."
    assert "passes over the head" in found.answers["What is the catch with direct FIFO?"]


def test_a_loser_is_compared_with_one_that_did_beat_it(judge):
    trips = {"random": 10.1, OVERLAP: 9.95, PENALTY: 9.8}
    found = judge({name: result(trips[name], spread=8 if name == "random" else 2) for name in trips})
    assert found.headline == CHOOSE_OVERLAP
    answer = found.answers["Why not a queue that punishes declines?"]
    assert "Compared with random dispatch, it serves fewer trips a minute (9.80 against 10.10)" in answer


def test_good_and_bad_hours_count_against_nobody(judge):
    ours, theirs = result(spread=9, payoff_sd_within_hour=1), result(spread=8, payoff_sd_within_hour=6)
    found = judge({PENALTY: theirs, OVERLAP: ours})
    assert found.headline == CHOOSE_OVERLAP
    assert "in the same hour" in found.method


@pytest.mark.parametrize(
    ("results", "minutes", "reason"),
    [
        ({PENALTY: result(spread=6), OVERLAP: result()}, 10, "too few trips to choose by"),
        ({OVERLAP: result()}, MINUTES, "Only one mechanism ran"),
        ({PENALTY: result(trips=0), OVERLAP: result(trips=0)}, MINUTES, "No rider got a driver"),
    ],
)
def test_it_makes_no_choice_on_nothing(judge, results, minutes, reason):
    assert reason in judge(results, minutes).headline
