"""A small archive of a real log, for tests to doctor and audit.

It has four days of ten files, numbered 1 to 40. A checkpoint opens files 6, 16, 21, 26, 31 and 36, so the
second day does not start with one.
"""

import asyncio
import gzip
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from rfifo.archive.files import hash_of, pack, unpack
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from tests.support.history.archives import history_at, write_minutes
from tests.support.in_process import rfifo
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Store

DAYS = ("2027-03-01", "2027-03-02", "2027-03-03", "2027-03-04")
_START_MS = round(datetime(2027, 3, 1, tzinfo=UTC).timestamp() * 1000)


def recorded_minutes(folder, work_limit=None):
    """The events of each of the 40 minutes. With a low `work_limit`, checkpoints come in parts."""
    with RedisServer(folder) as redis, ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, _play(redis.url, work_limit)).result()


async def _play(url, work_limit):
    store, minutes = Store(Client(Address.parse(url))), []
    store.now = _START_MS
    queue = await store.queue("abcdef", bins=[[1, 1], [3, 6]], log_length=100)
    if work_limit:
        await queue.live.maintenance.limit_work(work_limit)
    for number in range(40):
        store.now = _START_MS + number // 10 * 86_400_000 + number % 10 * 60_000
        if work_limit or (number % 5 == 0 and number != 10):
            await queue.live.maintenance.sweep()
        await queue.join(f"driver-{number}")
        offer = await queue.offered(rider_id=f"rider-{number}")
        store.now += 5000
        await queue.accept((await queue.passed_on(offer))["offer_id"])
        minutes.append(await queue.log(cursor=minutes[-1][-1]["id"] if minutes else None))
    await store.client.close()
    return minutes


class Key:
    def __init__(self, file):
        self.private = Ed25519PrivateKey.generate()
        self.flags = ("--public-key", file)
        file.write_bytes(
            self.private.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo)
        )


class Archive:
    """Queue `ord` in a folder."""

    def __init__(self, folder):
        self.folder = folder

    def add(self, minutes, key=None, history="a1", queue="ord", **first_link):
        """Returns the last link's hash."""
        events = [event for minute in minutes for event in minute]
        history = history_at(self.folder, queue, history)
        return write_minutes(history, events, key and key.private, **first_link).hash

    def file(self, number, history="a1", queue="ord"):
        (file,) = self.folder.glob(f"{queue}/{history}/*/{number:010}.jsonl.gz")
        return file

    def day(self, day, history="a1"):
        return self.folder / "ord" / history / day

    def hash(self, number):
        return hash_of(self.file(number).read_bytes())

    def edit(self, number, change, how="zipped again", key=None):
        """`change` is given its events. Its link may also be "kept", or "mended" to have their hash."""
        file = self.file(number)
        opened = unpack(file.read_bytes())
        events = [json.loads(line) for line in opened.lines.splitlines()]
        change(events)
        lines = "".join(f"{json.dumps(event)}\n" for event in events).encode()
        link = opened.link.model_copy(update={"events_sha256": hash_of(lines)} if how == "mended" else {})
        content = gzip.compress(lines) if how == "zipped again" else pack(link, lines, key and key.private)
        file.write_bytes(content)

    def edit_link(self, number, key=None, **fields):
        opened = unpack(self.file(number).read_bytes())
        link = opened.link.model_copy(update=fields)
        self.file(number).write_bytes(pack(link, opened.lines, key and key.private))

    def run(self, *flags):
        return rfifo("audit", "--archive", self.folder, "--queue", "ord", *flags)

    def audit(self, *flags):
        result = self.run("--json", *flags)
        report = json.loads(result.stdout)
        assert result.returncode == (1 if report["violations"] else 0), result.stderr
        return report

    def faults(self, *flags):
        return faults_in(self.audit(*flags))


def faults_in(report):
    """The kind of each, its file's number or else its name, and its event's `seq`."""
    names = [each["file"].rpartition("/")[2].removesuffix(".jsonl.gz") for each in report["violations"]]
    return [
        (each["kind"], int(name) if name.isdigit() else name, each["seq"])
        for each, name in zip(report["violations"], names, strict=True)
    ]


def unchecked_in(report):
    return [(each["after_seq"], each["resumed_seq"]) for each in report["unchecked"]]
