"""A folder and a real S3 server keep the same promises."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from rfifo.archive.errors import StoreFailed
from rfifo.archive.stores import open_store
from tests.support.servers.s3 import BUCKET


@pytest.fixture
def store(address):
    return open_store(address)


def test_files_are_listed_by_folder(store):
    assert (store.names_in(""), store.read("a/b/2")) == ([], None)
    for path in ("a/b/2", "a/b/1", "a/c/1", "ab/1"):
        assert store.create(path, path.encode())
    assert [store.names_in(folder) for folder in ("", "a", "a/b")] == [["a", "ab"], ["b", "c"], ["1", "2"]]
    assert store.read("a/b/2") == b"a/b/2"


def test_of_writers_who_race_for_a_name_exactly_one_gets_it(store):
    def create(path, content):
        # MinIO hangs up on a loser, which may break that connection's next call. The service too tries again.
        for _ in range(5):
            with suppress(StoreFailed):
                return store.create(path, content)
        return store.create(path, content)

    for path in map(str, range(10)):
        with ThreadPoolExecutor(6) as writers:
            won = list(writers.map(create, [path] * 6, [bytes([each]) for each in range(6)]))
        assert won.count(True) == 1
        assert store.read(path) == bytes([won.index(True)])
    assert len(store.names_in("")) == 10


@pytest.mark.parametrize("use", [lambda store: store.names_in("ord"), lambda store: store.create("a", b"a")])
def test_a_wrong_bucket_or_password_or_a_dead_server_is_named(s3, monkeypatch, use):
    with pytest.raises(StoreFailed, match=r"s3://wrong/x can't be used: NoSuchBucket: .{10,80}$"):
        use(open_store("s3://wrong/x"))
    with s3.killed(), pytest.raises(StoreFailed, match=f"127.0.0.1:{s3.port}"):
        use(open_store(f"s3://{BUCKET}"))
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "mistyped")
    with pytest.raises(StoreFailed, match=r"used: SignatureDoesNotMatch: [^<]*$"):
        use(open_store(f"s3://{BUCKET}"))
