"""A short fault run, and runs that show that its checks can fail."""

import shutil
from pathlib import Path

import pytest

import rfifo
from tests.faults.checks import archive_problems, webhook_problems
from tests.faults.report import Report
from tests.faults.run import Plan, fault_run, fault_runs
from tests.faults.saboteur import FAULTS, UNSAFE_FAULTS
from tests.support.history.archives import history_at, write_minutes
from tests.support.programs import RFIFO

# Each fault that all topologies have is made on one of them.
SHORT_RUN = {
    "sentinel": (
        "cut_off_the_primary_with_a_service_replica",
        "kill_the_primary",
        "kill_a_redis_replica",
        "lose_replies_to_clients",
    ),
    "cluster": ("move_the_slot", "cut_off_the_primary", "cut_off_a_redis_replica"),
    "address": (
        "hand_over_to_a_replica",
        "freeze_the_primary",
        "restart_the_primary",
        "lose_replies_of_redis",
        "kill_a_service_replica",
        "cut_off_a_service_replica",
    ),
}


def serve_with_changed_scripts(folder, *changes):
    """The command that serves from a copy of the package."""
    package = shutil.copytree(Path(rfifo.__file__).parent, folder / "broken" / "rfifo")
    for script, line, changed in changes:
        file = package / "dispatch/store/lua" / script
        assert file.read_text().count(line) == 1
        file.write_text(file.read_text().replace(line, changed))
    return "env", f"PYTHONPATH={package.parent}", *RFIFO, "serve"


def test_nothing_is_lost_doubled_or_stuck_on_any_topology(tmp_path):
    plans = [Plan(name, calls=1500, faults=len(kinds), kinds=kinds) for name, kinds in SHORT_RUN.items()]
    reports = list(fault_runs(tmp_path, plans))

    for report in reports:
        assert not report.problems, str(report)
        assert report.retries > 10
        assert all(report.seen[each] for each in ("offer_accepted", "offer_expired", "trip_released"))
    # So short a run can miss a rare case on one topology by chance.
    assert not set.intersection(*(set(report.shortfalls) for report in reports))
    assert all(report.calls["acknowledged"] >= 1500 for report in reports)
    assert {fault for report in reports for fault in report.faults} >= set(FAULTS)


def test_the_checks_find_scripts_that_forget_idempotency_keys_and_overlook_deadlines(tmp_path):
    command = serve_with_changed_scripts(
        tmp_path,
        ("lib/core/change.lua", "if repeated then", "if false then"),
        ("lib/trips/deadlines.lua", "due(queue, queue.keys.deadlines, queue.now)", "ipairs({})"),
    )
    # No trip can take over 3 s: four offers of half a second, and a second's wait for a driver.
    plan = Plan("address", calls=1500, faults=1, kinds=("lose_replies_of_redis",), drain_seconds=4)
    problems = fault_run(tmp_path, plan, command=command).problems

    assert problems["doubled"]
    assert any("still searching" in each for each in problems["stuck"])


def test_the_checks_find_what_a_split_brain_loses_with_no_wait_for_a_replica(tmp_path):
    kinds = ("cut_off_the_primary_with_a_service_replica",)
    report = fault_run(tmp_path, Plan("address", calls=200, faults=1, kinds=kinds, wait_for_replicas=0))

    assert report.problems["lost"]


@pytest.mark.parametrize("received", [[1, 3], [1, 3, 2], [1, 2]])
def test_the_check_finds_a_webhook_that_is_missing_or_out_of_order(received):
    log = [{"id": f"0-{seq}", "seq": seq, "type": "driver_joined"} for seq in (1, 2, 3)]

    assert webhook_problems([log[seq - 1] for seq in received], log)
    assert not webhook_problems(log, log)


@pytest.mark.parametrize("archived", [[1, 3], [1, 2, 2, 3], [1, 2], [2, 3], [1, 2, 3]])
def test_the_check_finds_an_archive_that_lacks_or_repeats_an_event(tmp_path, archived):
    log = [{"id": f"0-{seq}", "seq": seq, "at": f"2027-01-01T00:0{seq}:00Z"} for seq in (1, 2, 3)]
    write_minutes(history_at(tmp_path), [log[seq - 1] for seq in archived])

    assert bool(archive_problems(history_at(tmp_path), log)) == (archived != [1, 2, 3])


def test_only_a_loss_in_a_round_of_unsafe_faults_is_excused():
    plan = Plan("sentinel", calls=0, faults=100)
    assert all(len({fault in UNSAFE_FAULTS for fault in faults}) == 1 for faults in plan.rounds())
    assert not any(map(Plan("sentinel", 0, 1, wait_for_replicas=2).excuses, UNSAFE_FAULTS))

    report = Report(plan)
    report.add_round([], {"lost": ["a join"], "audit": ["an offer"]}, {}, may_lose=True)
    assert (report.excused, report.problems) == ({"lost": 1}, {"audit": ["an offer"]})
