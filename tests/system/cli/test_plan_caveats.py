"""`rfifo plan` says where its theory does not hold."""

import json

import pytest

from rfifo.config.queue.files import load_one_queue
from tests.support.in_process import rfifo

# The paper's second example.
PAPER = """
[queues.paper]
patience = 2
destinations = [
  { name = "far", trips_per_minute = 1, earnings = 75 },
  { name = "town", trips_per_minute = 6, earnings = 25 },
  { name = "near", trips_per_minute = 3, earnings = 15 },
]
"""


@pytest.fixture
def plan(tmp_path):
    def printed(*keys, drivers=8):
        file = tmp_path / "q.toml"
        file.write_text("\n".join([PAPER, f"drivers_per_minute = {drivers}", *keys]))
        return " ".join(rfifo("plan", file).stdout.split()), json.loads(rfifo("plan", file, "--json").stdout)

    return printed


def test_theory_is_not_for_pinned_bins(plan):
    text, document = plan("bins = [[1, 1], [2, 2]]")
    assert "not for pinned bins" in text
    assert "not for pinned bins" in document["notes"][0]
    assert (document["theory_applies"], document["computed_bins"]) == (False, [[1, 1], [181, 360]])


@pytest.mark.parametrize("keys", [(), ("bins = [[1, 1], [2, 2]]", 'mechanism = "random"')])
def test_theory_holds_where_no_pin_is_in_force(plan, keys):
    text, document = plan(*keys)
    assert "not for pinned bins" not in text
    assert (document["theory_applies"], document["computed_bins"], document["warnings"]) == (True, None, [])


@pytest.mark.parametrize(
    ("bins", "far"),
    [
        ("[[1, 1], [2, 2]]", ["bins end at place 2"]),
        ("[[1, 1], [181, 3600]]", ["bins end at place 3,600"]),
        ("[[1, 1], [2, 360]]", ["bins has bin 2 at [2, 360]"]),
        ("[[1, 5], [150, 400]]", []),
    ],
)
def test_pins_that_are_far_from_the_computed_ones_get_one_warning(plan, bins, far):
    warnings = plan(f"bins = {bins}")[1]["warnings"]
    assert [each.split(", far from")[0] for each in warnings if ", far from" in each] == far


def test_a_queue_warns_of_pins_that_end_far_off_wherever_it_is_loaded(plan, tmp_path):
    plan("bins = [[1, 1], [2, 2]]")
    assert any("which end at 360" in each for each in load_one_queue(tmp_path / "q.toml")[1].warnings())


@pytest.mark.parametrize(("drivers", "share", "strict_share"), [(8, 1, 1 / 8), (25, 0.4, 1 / 25)])
def test_the_share_of_drivers_who_join(plan, drivers, share, strict_share):
    text, document = plan(drivers=drivers)
    assert document["joining_share"]["randomized_fifo"] == pytest.approx(share)
    assert document["joining_share"]["strict_fifo"] == pytest.approx(strict_share)
    assert f"Drivers who join {share:.0%} {strict_share:.0%} {share:.0%}" in text


def test_a_small_airport_is_told_that_its_pay_will_be_less_even(plan, tmp_path):
    assert "clearly more even" not in plan()[0]
    file = tmp_path / "small.toml"
    file.write_text('[queues.q]\ndestinations = [{ name = "town", trips_per_minute = 0.5, earnings = 25 }]')
    assert "clearly more even from about" in rfifo("plan", file).stdout


def test_it_says_why_a_trace_may_pay_less(plan):
    assert "where fares vary it is usually lower" in plan()[0]
