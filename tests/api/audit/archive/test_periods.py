"""Which part of an archive is audited."""

import json
import shutil
from datetime import datetime, timedelta

import pytest

from rfifo.archive.files import unpack
from tests.support.history.archived_days import DAYS, faults_in, recorded_minutes, unchecked_in
from tests.support.in_process import rfifo

THIRD_DAY = ("--since", DAYS[2], "--until", DAYS[2])


def days_later(minutes, days):
    return [[e | {"at": datetime.fromisoformat(e["at"]) + timedelta(days)} for e in each] for each in minutes]


def test_a_period_is_checked_whole_from_the_checkpoint_before_it(archive, events_of):
    report = archive.audit("--since", f"{DAYS[1]}T00:02:05", "--until", f"{DAYS[1]}T01:04:05+01:00")
    assert (report["first_at"], report["last_at"]) == (f"{DAYS[1]}T00:02:05Z", f"{DAYS[1]}T00:04:00Z")
    assert (report["first_seq"], report["offers"]) == (events_of[6][0]["seq"], 4)
    assert (report["violations"], report["unchecked"]) == ([], [])


def test_a_period_can_start_anywhere_among_checkpoints_in_parts(empty, tmp_path):
    minutes = recorded_minutes(tmp_path, work_limit=8)
    assert sum(event.get("last", 0) is True for each in minutes for event in each) > 3
    empty.add(minutes)
    for minute in range(10):
        report = empty.audit("--since", f"{DAYS[2]}T00:0{minute}", "--until", DAYS[2])
        assert (report["violations"], report["unchecked"], report["offers"]) == ([], [], 20 - 2 * minute)
        assert report["first_seq"] > 1


def test_damage_on_other_days_is_not_the_periods(archive):
    for number in (20, 31):
        archive.edit(number, list.pop, "kept")
    archive.file(33).unlink()
    report = archive.audit(*THIRD_DAY)
    assert (report["violations"], report["offers"], report["head"]) == ([], 20, archive.hash(30))


def test_damage_between_the_checkpoint_and_the_period_leaves_its_start_unchecked(archive, events_of):
    archive.edit(8, lambda _: None)
    report = archive.audit("--since", DAYS[1])
    assert faults_in(report) == [("changed", 8, None)]
    assert unchecked_in(report) == [(None, events_of[16][0]["seq"])]


@pytest.mark.parametrize("numbers", [[21], [30], range(21, 31), range(21, 26)])
def test_files_missing_at_either_end_of_the_period(archive, numbers):
    for number in numbers:
        archive.file(number).unlink()
    assert [fault[:2] for fault in archive.faults(*THIRD_DAY)] == [("missing", numbers[0])]


def test_a_periods_first_files_cannot_be_hidden_in_the_day_before(empty, minutes):
    # File 22 then opens with a checkpoint, so the audit needs nothing of the day before.
    empty.add([*minutes[:21], *minutes[25:]])
    empty.file(21).rename(empty.day(DAYS[1]) / empty.file(21).name)
    assert [fault[:2] for fault in empty.faults(*THIRD_DAY)] == [("missing", 21)]


def test_a_link_cannot_talk_its_file_out_of_the_period(archive):
    early = unpack(archive.file(21).read_bytes()).link.last
    archive.edit_link(25, last=early)
    assert archive.faults("--since", f"{DAYS[2]}T00:04")[0] == ("changed", 25, None)


def test_the_next_link_shows_that_the_periods_last_file_was_replaced(archive):
    archive.edit(30, lambda events: events[1].update(rider_id="x"), "mended")
    assert archive.faults(*THIRD_DAY) == [("changed", 30, None)]
    archive.edit(31, lambda _: None)
    assert "has no good link" in archive.audit(*THIRD_DAY)["notes"][0]


@pytest.mark.parametrize("period", [(), ("--since", DAYS[0])])
def test_old_days_may_be_deleted(archive, events_of, key, period):
    shutil.rmtree(archive.day(DAYS[0]))
    report = archive.audit(*key.flags, "--head", archive.hash(40), *period)
    assert (report["violations"], report["offers"]) == ([], 50)
    assert unchecked_in(report) == [(None, events_of[16][0]["seq"])]
    assert "starts at file 11, on 2027-03-02" in report["notes"][1]


@pytest.mark.parametrize("gone", [1, 13])
def test_the_start_of_a_day_may_not(archive, gone):
    for number in range(1, gone + 1):
        archive.file(number).unlink()
    assert archive.faults() == [("missing", gone, None)]


def test_each_history_of_a_name_is_audited_in_turn(archive, minutes, key):
    first_head = archive.hash(40)
    head = archive.add(days_later(minutes[:20], 10), key, history="0b")
    report = archive.audit(*key.flags, "--head", first_head)
    assert [(each["name"], each["head"]) for each in report["histories"]] == [
        ("a1", first_head),
        ("0b", head),
    ]
    assert (report["violations"], report["offers"], report["head"]) == ([], 120, head)
    assert "not its queue's deletion" in report["notes"][1]
    assert archive.audit("--since", "2027-03-05")["offers"] == 40

    # No rule deletes a day and leaves older ones.
    shutil.rmtree(archive.day("2027-03-11", "0b"))
    assert archive.faults() == [("missing", 1, None)]


@pytest.mark.parametrize("period", [("--since", "2027-04-01"), ("--until", "2027-01-01"), ()])
def test_an_audit_that_checked_nothing_does_not_pass(empty, minutes, period):
    # These have no checkpoint.
    empty.add(minutes[1:5])
    result = empty.run(*period)
    assert (result.returncode, "Violations: 0" in result.stdout) == (2, False)
    assert "Nothing was checked" in result.stderr


def test_a_service_can_be_audited_for_a_period_too(service):
    queue = service.new_queue()
    queue.join("a", "b", "c")
    queue.request()
    queue.request()
    events = queue.events()
    since, until = events[0]["at"], events[-1]["at"]
    command = ("audit", "--url", service.url, "--queue", queue.name, "--json")
    before, after = (json.loads(rfifo(*command, flag, until).stdout) for flag in ("--until", "--since"))
    assert before["events"] + after["events"] == len(events)
    assert (before["first_at"], after["first_at"], after["violations"]) == (since, until, [])
    assert "Nothing was checked" in rfifo(*command, "--until", since).stderr
