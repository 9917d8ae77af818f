"""The archive's files, as they are written and as other programs read them."""

import gzip
import json
from datetime import UTC, datetime, timedelta
from hashlib import sha256

import duckdb
import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519

from rfifo.archive.chain import append, find_head
from rfifo.archive.files import unpack
from rfifo.archive.history import History
from rfifo.archive.reading import entries_of, histories_in_order, opened_in_turn
from rfifo.archive.signatures import is_signed_by, read_public_keys, read_signing_key
from rfifo.archive.stores import open_store
from rfifo.errors import UserError

MIDNIGHT = datetime(2027, 3, 2, tzinfo=UTC)
PEM = serialization.Encoding.PEM


def events_at(*minutes, first_seq=1):
    return [
        {"id": f"{seq}-0", "seq": seq, "type": "driver_joined", "at": MIDNIGHT + timedelta(minutes=minute)}
        for seq, minute in enumerate(minutes, first_seq)
    ]


def written(history, events, key=None):
    head = find_head(history)
    while events:
        head = append(history, head, events, key, now=MIDNIGHT)
        events = [event for event in events if event["seq"] > head.link.last.seq]
    return head


def saved(file, key, encryption=None):
    encryption = encryption or serialization.NoEncryption()
    file.write_bytes(key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, encryption))
    return file


@pytest.fixture
def history(tmp_path):
    return History(open_store(str(tmp_path)), "ord", "a1")


def test_files_lie_by_day_are_chained_and_hold_only_events(history, tmp_path):
    # The clock steps back across midnight.
    head = written(history, events_at(-2, -1, 0, -1, 1))
    first, second = sorted(tmp_path.rglob("*.*"))
    assert first == tmp_path / "ord/a1/2027-03-01/0000000001.jsonl.gz"
    assert second == tmp_path / "ord/a1/2027-03-02/0000000002.jsonl.gz"
    assert [head.link.previous, head.hash] == [
        sha256(each.read_bytes()).hexdigest() for each in (first, second)
    ]
    assert find_head(history) == head
    assert [json.loads(line)["seq"] for line in gzip.decompress(second.read_bytes()).splitlines()] == [
        3,
        4,
        5,
    ]
    rows = duckdb.sql(f"select seq from '{tmp_path}/ord/*/*/*.jsonl.gz' order by seq").fetchall()
    assert rows == [(1,), (2,), (3,), (4,), (5,)]


def test_a_second_writer_from_the_same_head_adds_nothing(history):
    head = written(history, events_at(0))
    winner = append(history, head, events_at(1, first_seq=2), None, now=MIDNIGHT)
    assert append(history, head, events_at(1, 2, first_seq=2), None, now=MIDNIGHT) is None
    assert find_head(history) == winner


def test_no_change_to_a_signed_file_goes_unseen(history, tmp_path):
    key = read_signing_key(saved(tmp_path / "key.pem", ed25519.Ed25519PrivateKey.generate()))
    content = history.store.read(written(history, events_at(0, 1), key).link.path)

    def is_sound(opened):
        return opened.is_intact and is_signed_by(key.public_key(), opened.signature or b"", opened.link_json)

    sound = unpack(content)
    assert is_sound(sound)
    flipped = [content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :] for at in range(len(content))]
    for changed in map(unpack, (*flipped, content[:-1], content + gzip.compress(b"{}\n"), b"")):
        # A bit of padding, or of the lengths around the link, can change nothing that is read.
        assert not is_sound(changed) or changed[1:] == sound[1:]


def test_histories_are_read_oldest_first(history):
    later = History(history.store, "ord", "0f")
    written(history, events_at(-1, 0))
    written(later, events_at(5))
    entries = [entry for each in histories_in_order(history.store, "ord") for entry in entries_of(each)]
    times = [opened.link.first.at for _, opened in opened_in_turn(entries * 10)]
    assert times == [event["at"] for event in events_at(-1, 0, 5)] * 10
    with pytest.raises(UserError, match=r"has no queue 'mdw'\. It has: ord"):
        histories_in_order(history.store, "mdw")


def test_a_key_of_the_wrong_kind_is_named(tmp_path):
    private = ed25519.Ed25519PrivateKey.generate()
    public = tmp_path / "public.pem"
    public.write_bytes(
        private.public_key().public_bytes(PEM, serialization.PublicFormat.SubjectPublicKeyInfo)
    )
    locked = saved(tmp_path / "locked.pem", private, serialization.BestAvailableEncryption(b"word"))
    curve = saved(tmp_path / "curve.pem", ec.generate_private_key(ec.SECP256R1()))
    assert len(read_public_keys([public])) == 1
    for file in (public, locked, curve, tmp_path / "missing.pem", tmp_path):
        with pytest.raises(UserError, match=file.name):
            read_signing_key(file)
    with pytest.raises(UserError, match=r"curve\.pem is not an Ed25519 public key"):
        read_public_keys([curve])


@pytest.mark.parametrize(
    "address", ["gs://bucket", "s3://", "s3://user:secret@bucket/x", "s3://bucket?secret=1"]
)
def test_a_bad_address_is_refused_without_repeating_it(address):
    with pytest.raises(UserError, match="s3://BUCKET/PREFIX") as refusal:
        open_store(address)
    assert "secret" not in str(refusal.value)
