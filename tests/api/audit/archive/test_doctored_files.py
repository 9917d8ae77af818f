"""Each change to an archive is named once, and the audit goes on from the next checkpoint."""

import gzip
import shutil

import pytest

from tests.support.history.archived_days import DAYS, faults_in, unchecked_in

HOW = ["zipped again", "kept", "mended"]


def test_an_honest_archive_is_clean(archive, minutes, key):
    report = archive.audit(*key.flags)
    assert (report["violations"], report["unchecked"], report["notes"]) == ([], [], [])
    assert (report["events"], report["offers"], report["first_seq"]) == (minutes[-1][-1]["seq"], 80, 1)
    assert (report["head"], report["good_signatures"]) == (archive.hash(40), 40)
    text = archive.run().stdout
    assert "Period covered: 2027-03-01T00:00:00Z to 2027-03-04T00:09:05Z." in text
    assert f"Last link: {archive.hash(40)}" in text
    assert "Give --public-key" in text


@pytest.mark.parametrize("how", HOW)
@pytest.mark.parametrize(
    ("change", "kind", "index"),
    [
        (lambda events: events[2].update(driver_id="driver-11"), "changed", 2),
        (lambda events: events.pop(0), "missing", 0),
        (lambda events: events.pop(2), "missing", 2),
        (lambda events: events.pop(), "missing", -1),
        (lambda events: events.clear(), "missing", 0),
        (lambda events: events.insert(1, events[0] | {"driver_id": "friend"}), "added", 0),
        (lambda events: events.insert(1, events.pop(2)), "reordered", 1),
    ],
)
def test_the_event_is_named(archive, events_of, how, change, kind, index):
    archive.edit(12, change, how)
    report = archive.audit()
    assert faults_in(report) == [("changed", 12, None), (kind, 12, events_of[12][index]["seq"])]
    assert unchecked_in(report) == [(events_of[11][-1]["seq"], events_of[16][0]["seq"])]
    assert report["offers"] == 2 * (40 - 4)


@pytest.mark.parametrize("how", HOW)
def test_a_change_that_breaks_no_rule_still_shows(archive, how):
    archive.edit(12, lambda events: events[1].update(rider_id="another"), how)
    assert archive.faults() == [("changed", 12, None)]


def test_a_checkpoint_in_a_changed_file_is_not_believed(archive, events_of):
    archive.file(12).unlink()
    archive.edit(16, lambda events: events[0]["line"].pop(0))
    report = archive.audit()
    assert {number for _, number, _ in faults_in(report)} == {12, 16}
    assert unchecked_in(report) == [(events_of[11][-1]["seq"], events_of[21][0]["seq"])]


@pytest.mark.parametrize("number", [1, 12, 40])
@pytest.mark.parametrize("cut", [slice(0), slice(20), slice(-9), slice(5, None)])
def test_a_truncated_file(archive, number, cut):
    file = archive.file(number)
    file.write_bytes(file.read_bytes()[cut])
    assert archive.faults() == [("changed", number, None)]


def test_events_appended_to_the_last_file(archive, events_of):
    seq = events_of[40][-1]["seq"] + 1
    line = f'{{"id":"1-0","seq":{seq},"at":"2027-03-04T00:09:06Z","type":"queue_paused"}}\n'
    with archive.file(40).open("ab") as file:
        file.write(gzip.compress(line.encode()))
    assert archive.faults() == [("changed", 40, None), ("added", 40, seq)]


def test_a_missing_file_or_day_is_named_with_its_events(archive, events_of):
    archive.file(3).unlink()
    shutil.rmtree(archive.day(DAYS[2]))
    report = archive.audit()
    assert faults_in(report) == [("missing", n, events_of[n][0]["seq"]) for n in (3, 21)]
    assert report["violations"][0]["file"] == "ord/a1/2027-03-01/0000000003.jsonl.gz"
    assert "files 21 to 30 are gone" in report["violations"][1]["message"]
    assert unchecked_in(report) == [
        (events_of[before][-1]["seq"], events_of[after][0]["seq"]) for before, after in ((2, 6), (20, 31))
    ]


def test_two_files_that_changed_places(archive, events_of):
    one, other = archive.file(12), archive.file(13)
    contents = one.read_bytes(), other.read_bytes()
    other.write_bytes(contents[0]), one.write_bytes(contents[1])
    missing = ("missing", 12, events_of[12][0]["seq"])
    assert set(archive.faults()) == {("reordered", 12, None), ("reordered", 13, None), missing}


@pytest.mark.parametrize(
    ("day", "number"), [(DAYS[1], 999), (DAYS[3], 41), (DAYS[0], 12), ("2027-02-01", 12)]
)
@pytest.mark.parametrize(("is_zipped_again", "kinds"), [(False, ["added"]), (True, ["added", "changed"])])
def test_a_copied_file_is_named_and_hides_nothing(archive, day, number, is_zipped_again, kinds):
    content = archive.file(12).read_bytes()
    archive.day(day).mkdir(exist_ok=True)
    copy = archive.day(day) / f"{number:010}.jsonl.gz"
    copy.write_bytes(gzip.compress(gzip.decompress(content)) if is_zipped_again else content)
    report = archive.audit()
    assert report["violations"][0]["file"] == str(copy.relative_to(archive.folder))
    assert report["violations"][0]["kind"] in kinds
    assert report["offers"] == 80


def test_a_file_with_a_link_of_its_own_but_a_used_number(archive):
    last, genuine = archive.file(40), archive.file(40).read_bytes()
    forged = archive.day("2027-03-05") / last.name
    archive.edit_link(40, path=str(forged.relative_to(archive.folder)))
    forged.parent.mkdir(), last.rename(forged), last.write_bytes(genuine)
    assert archive.faults() == [("added", 40, None)]


@pytest.mark.parametrize("place", [{"queue": "mdw"}, {"history": "b2"}])
def test_a_file_from_another_queue_or_history(archive, empty, minutes, events_of, key, place):
    empty.add(minutes[:12], key, **place)
    shutil.copy(empty.file(12, **place), archive.file(12))
    assert archive.faults(*key.flags) == [("added", 12, None), ("missing", 12, events_of[12][0]["seq"])]


def test_stray_names_are_reported_but_not_a_draft(archive):
    day = archive.day(DAYS[1])
    for stray in (day / "more.jsonl.gz", day / ".more.jsonl.gz", day.parent / "old", day.parent.parent / "x"):
        stray.touch()
    (day / ".0a1b.draft").touch()
    assert set(archive.faults()) == {("added", name, None) for name in ("more", ".more", "old", "x")}


def test_a_gap_and_a_fork_are_named(empty, minutes, events_of):
    empty.add(minutes[:2])
    empty.add(minutes[3:14], gap=len(events_of[3]))
    shared = events_of[12][-1]["seq"]
    empty.add(minutes[12:], fork_after=shared)
    report = empty.audit()
    assert faults_in(report) == [("gap", 3, events_of[3][0]["seq"]), ("fork", 14, shared + 1)]
    assert unchecked_in(report) == [
        (events_of[before][-1]["seq"], events_of[after][0]["seq"]) for before, after in ((2, 6), (14, 16))
    ]


def test_events_that_were_left_out_of_a_sound_chain(empty, minutes, events_of):
    empty.add(minutes[:2] + minutes[3:])
    assert empty.faults() == [("missing", 3, events_of[3][0]["seq"])]


def test_a_rule_that_was_broken_before_it_was_archived(empty, minutes):
    *sound, last = minutes[-1]
    empty.add([*minutes[:-1], sound, [last | {"driver_id": "driver-39"}]])
    assert empty.faults() == [("rule", 40, last["seq"])]


def test_links_of_a_newer_version_are_one_finding(archive):
    for number in range(35, 41):
        archive.edit_link(number, version=2)
    report = archive.audit()
    assert faults_in(report) == [("version", 35, None)]
    assert "Upgrade rfifo to check it. The same goes for 5 more" in report["violations"][0]["message"]
    assert report["offers"] == 2 * 34
