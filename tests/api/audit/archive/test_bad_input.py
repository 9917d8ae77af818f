"""Whatever an archive holds gives a finding, and a mistake in the command gives a message."""

import gzip
import os

import pytest

from tests.support.history.archived_days import DAYS
from tests.support.in_process import rfifo

ESCAPES = "\x1b[2J\x9b2J\u202e\r"


def is_plain(text):
    return text.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    "line",
    [
        b"\xff\x00",
        b"[]",
        b"[" * 5000,
        b'{"id":"1-0","seq":true,"type":"x","at":"2027-03-01T00:00:00Z"}',
        b'{"id":"1-0","seq":18446744073709551615,"type":"x","at":"2027-03-01T00:00:00Z"}',
        b'{"id":"1-0","seq":1,"type":"x","at":"2027-03-01T00:00:00"}',
        b'{"id":[],"seq":1,"type":"x","at":"2027-03-01T00:00:00Z"}',
    ],
    ids=range(7),
)
def test_a_line_that_is_no_event(archive, line):
    archive.file(12).write_bytes(gzip.compress(line))
    assert archive.audit()["violations"][1]["message"] == "line 1 is not an event"


def test_nothing_in_an_archive_can_drive_the_terminal(archive):
    archive.edit(3, lambda events: events[0].update(id=ESCAPES, type=ESCAPES, seq=9999))
    archive.edit_link(12, path=ESCAPES * 1000)
    archive.edit_link(22, key_id=ESCAPES)
    (archive.day(DAYS[0]) / ESCAPES).touch()
    (archive.day(DAYS[0]) / os.fsdecode(b"\xff")).touch()
    (archive.folder / ESCAPES).mkdir()
    for result in (archive.run(), archive.run("--json"), archive.run("--queue", "mdw")):
        assert r"\x1b[2J" in (result.stdout + result.stderr).replace("\\\\", "\\")
        assert is_plain(result.stdout + result.stderr)
        assert len(result.stdout) < 5000


@pytest.mark.filterwarnings("ignore:Pydantic serializer")
@pytest.mark.parametrize(
    "fields",
    [{"gap": 10**30}, {"fork_after": -5}, {"last": {"seq": 1, "id": "", "at": "2027-03-02T00:00:00"}}],
)
def test_an_absurd_link(archive, fields):
    archive.edit_link(16, **fields)
    assert archive.faults("--since", f"{DAYS[1]}T00:05") == [("changed", 16, None)]


def test_a_folder_in_place_of_a_file_and_a_file_in_place_of_a_folder(archive):
    file = archive.file(12)
    file.unlink(), file.mkdir()
    archive.day("2027-03-05").touch(), (archive.folder / "ord/abc").touch()
    assert archive.faults() == [("changed", 12, None)]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--head", "abc"), "--head must be a link's whole hash"),
        (("--head", ""), "--head must be a link's whole hash"),
        (("--public-key", "nowhere.pem"), "nowhere.pem can't be read"),
        (("--url", "http://127.0.0.1:1"), "either --archive or --url"),
        (("--queue", "mdw"), "has no queue 'mdw'. It has: ord."),
        (("--queue", "ord/"), "is not a queue's name"),
        (("--since", "Monday"), "--since 'Monday' is not a date"),
    ],
)
def test_a_mistake_is_named(written, flags, message):
    result = written.run(*flags)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_service_has_no_links_to_check():
    result = rfifo("audit", "--url", "http://127.0.0.1:1", "--queue", "ord", "--head", "0" * 64)
    assert (result.returncode, "need --archive" in result.stderr) == (2, True)
