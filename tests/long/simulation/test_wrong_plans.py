"""`rfifo simulate` with a wrong cost, a surge and the recommended set-up."""

import json
import re

import pytest
from typer.testing import CliRunner

from rfifo.cli.main import app
from rfifo.errors import UserError

OVERLAP = "randomized_fifo_overlap"


def run(*arguments):
    command = ["simulate", *map(str, arguments), "--mechanism", OVERLAP]
    return CliRunner().invoke(app, command, catch_exceptions=False).stdout


def test_the_queue_learns_the_true_cost_and_not_the_configured_one(queue_file):
    flags = ("--learn-cost", "--auto-margin", "--true-cost-per-hour", 40, "--minutes", 240, "--json")
    figures = json.loads(run(queue_file, *flags))[OVERLAP]
    assert figures["learned_cost_per_hour"] == pytest.approx(40, rel=0.3)
    assert figures["surge_recovery"] is None
    assert "by_hour" not in figures


@pytest.fixture(scope="module")
def surged(queue_file, tmp_path_factory):
    """The figures and the page of four hours of a day, with fares a hundred times higher in the middle."""
    report = tmp_path_factory.mktemp("surge") / "report.html"
    flags = ("--day", "--minutes", 240, "--surge", 100, "--cost-spread", 0.3, "--floors", 0.3)
    output = run(queue_file, *flags, "--drivers", "learning", "--rounds", 1, "--json", "--report", report)
    return json.loads(output)[OVERLAP], report.read_text(encoding="utf-8")


def test_a_surge_raises_fares_and_the_trips_after_it_are_counted(surged):
    figures, page = surged
    # A trip is worth 18 to 45, and an eighth of them are in the surge.
    assert 18 * 100 / 16 < figures["mean_payoff"] < 45 * 100 / 4
    share = figures["throughput_after_surge"] / figures["throughput_before_surge"]
    assert figures["surge_recovery"] == share > 0
    assert re.search(rf"Trips served after the surge.*?<span>{share:.0%}</span>", page, re.DOTALL)


def test_the_hours_add_up_to_the_whole_run(surged):
    figures, page = surged
    hours = figures["by_hour"]
    # The measured time starts after a round of 500 minutes.
    assert {each["hour"]: each["minutes"] for each in hours} == {8: 40, 9: 60, 10: 60, 11: 60, 12: 20}
    for name in ("trips", "matched"):
        assert sum(each[name] for each in hours) == figures[name]
    length = sum(each["queue_length"] * each["minutes"] for each in hours) / 240
    assert length == pytest.approx(figures["queue_length"], rel=0.1)
    assert "<h2>Hour by hour</h2>" in page


def test_learning_the_cost_is_refused_for_pinned_bins(tmp_path):
    file = tmp_path / "pinned.toml"
    file.write_text("[queues.pinned]\nbins = [[1, 2]]")
    with pytest.raises(UserError, match="--learn-cost: can't move pinned bins"):
        run(file, "--learn-cost")
