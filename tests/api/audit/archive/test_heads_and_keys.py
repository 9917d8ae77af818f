"""What only a kept hash or a signature can show."""

import shutil

import pytest

from tests.support.history.archived_days import DAYS, Key, faults_in

SECOND_DAY = ("--since", DAYS[1], "--until", DAYS[1])
THIRD_DAY = ("--since", DAYS[2], "--until", DAYS[2])
NO_HEAD = [("head", "ord", None)]


@pytest.fixture
def other_key(tmp_path):
    return Key(tmp_path / "other.pem")


def with_another_rider(minutes):
    return [
        [event | {"rider_id": "x"} if "rider_id" in event else event for event in each] for each in minutes
    ]


@pytest.mark.parametrize("cut", [lambda it: it.file(40).unlink(), lambda it: shutil.rmtree(it.day(DAYS[3]))])
def test_a_missing_end_shows_only_against_a_kept_hash(archive, key, cut):
    head = archive.hash(40)
    assert archive.faults("--head", head.upper()) == []
    cut(archive)
    assert archive.faults(*key.flags) == []
    assert archive.faults("--head", head) == NO_HEAD


def test_a_history_rewritten_and_signed_with_the_same_key(archive, empty, minutes, key):
    empty.add(with_another_rider(minutes), key)
    assert empty.faults(*key.flags) == []
    assert empty.faults(*key.flags, "--head", archive.hash(40)) == NO_HEAD


def test_a_history_rewritten_and_signed_with_another_key(empty, minutes, key, other_key):
    empty.add(with_another_rider(minutes), other_key)
    report = empty.audit(*key.flags)
    assert faults_in(report) == [("signature", 1, None)]
    assert "The same goes for 39 more" in report["violations"][0]["message"]


def test_a_later_hash_is_followed_back_to_the_period(archive, empty, minutes, key):
    flags = (*SECOND_DAY, "--head", archive.hash(40))
    report = archive.audit(*flags)
    assert (report["violations"], report["offers"]) == ([], 20)
    # The rewritten days are put under the true last one.
    empty.add(with_another_rider(minutes[:30]), key)
    shutil.copytree(archive.day(DAYS[3]), empty.day(DAYS[3]))
    assert empty.faults(*SECOND_DAY, *key.flags) == []
    assert empty.faults(*flags) == [("changed", 30, None)]


def test_an_earlier_hash_is_followed_too_but_vouches_for_nothing_later(archive):
    flags = (*THIRD_DAY, "--head", archive.hash(2))
    report = archive.audit(*flags)
    assert (report["violations"], report["offers"]) == ([], 20)
    assert "vouches for none of this period" in report["notes"][0]
    archive.file(4).unlink()
    assert [kind for kind, *_ in archive.faults(*flags)] == ["missing"]


@pytest.mark.parametrize("signs", [False, True])
def test_a_last_file_that_was_replaced_fails_its_signature(archive, key, other_key, signs):
    archive.edit(40, lambda events: events[1].update(rider_id="x"), "mended", other_key if signs else None)
    assert archive.faults() == []
    assert archive.faults(*key.flags) == [("changed", 40, None)]


def test_a_forged_link_does_not_put_the_blame_on_the_file_before(archive, key):
    archive.edit_link(12, previous="0" * 64)
    assert archive.faults(*key.flags) == [("changed", 12, None)]


def test_keys_can_be_rotated(empty, minutes, key, other_key):
    empty.add(minutes[:15], key)
    empty.add(minutes[15:], other_key)
    assert empty.faults(*key.flags, *other_key.flags) == []
    assert empty.faults(*key.flags) == [("signature", 16, None)]
    assert empty.faults(*other_key.flags) == [("signature", 1, None)]


@pytest.mark.parametrize("period", [(), SECOND_DAY])
def test_a_later_signature_covers_unsigned_links(empty, minutes, key, period):
    empty.add(minutes[:35])
    empty.add(minutes[35:], key)
    report = empty.audit(*key.flags, *period)
    assert report["violations"] == []
    assert "that a later signature covers" in report["notes"][0]


@pytest.mark.parametrize("signed", [0, 35])
def test_stripped_signatures_are_covered_by_nothing(empty, minutes, key, signed):
    if signed:
        empty.add(minutes[:signed], key)
    empty.add(minutes[signed:])
    assert empty.faults() == []
    assert empty.faults(*key.flags) == [("signature", signed + 1, None)]
