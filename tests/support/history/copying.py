"""The service's copier for a store queue, and what it has written, as a stranger would read it."""

import gzip
import json
from hashlib import sha256
from typing import NamedTuple

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from rfifo.archive.errors import StoreFailed
from rfifo.archive.files import Link, unpack
from rfifo.archive.history import History, histories_of
from rfifo.archive.period import ALL_TIME
from rfifo.archive.stores import Folder, open_store
from rfifo.audit.archive.run import audit_archive
from rfifo.dispatch.store.log.archive_cursor import ArchiveCursor
from rfifo.service.archiving.copier import Copier
from rfifo.service.archiving.target import Target
from rfifo.service.archiving.threads import StoreThreads

INTERVAL_SECONDS = 60


class UnreliableFolder(Folder):
    """`fault` is what becomes of a write: it is "refused", or it is made and its reply is "lost"."""

    fault = None

    def create(self, path, content):
        created = self.fault != "refused" and super().create(path, content)
        if self.fault:
            raise StoreFailed(self.address, self.fault)
        return created


class Copying:
    """One worker with an archive in this store."""

    def __init__(self, queue, store, key=None):
        self.target = Target(store, INTERVAL_SECONDS, key)
        self.history = History(store, queue.name, queue.live.keys.incarnation)
        self.cursor = ArchiveCursor(queue.live.maintenance.runner, self.target.id)
        self.copier = Copier(self.cursor, self.target, StoreThreads(store.address))

    async def catch_up(self):
        """Takes the turns that are due. Returns the seconds until it would look again."""
        for _ in range(10):
            if pause := await self.copier.step():
                return pause
        raise AssertionError("the copier never rests")


class File(NamedTuple):
    link: Link
    events: list


def files_of(history):
    """Fails unless they are one unbroken chain."""
    files, previous = [], None
    for number, place in enumerate(reversed(list(history.newest_first())), 1):
        content = history.store.read(history.path_of(place))
        opened = unpack(content)
        assert (opened.is_intact, place.number, opened.link.previous) == (True, number, previous)
        files.append(File(opened.link, [json.loads(line) for line in gzip.decompress(content).splitlines()]))
        previous = sha256(content).hexdigest()
    return files


def standing_events(history):
    """Without those that a fork took back. Fails if any is there twice, or is missing outside a gap."""
    events = []
    for link, own in files_of(history):
        last_seq = events[-1]["seq"] if events else own[0]["seq"] - 1 - link.gap
        if link.fork_after is not None:
            events, last_seq = [each for each in events if each["seq"] <= link.fork_after], link.fork_after
        first_seq = last_seq + link.gap + 1
        assert [event["seq"] for event in own] == list(range(first_seq, first_seq + len(own)))
        events += own
    return events


def audited(history):
    """The report on all histories of its queue."""
    return audit_archive(history.store, history.queue, ALL_TIME, None, {}, lambda *_: None)


def faults_of(history):
    return [(fault.kind, fault.seq) for fault in audited(history).faults]


def archived_events(address, queue):
    """Of the only history of the queue with this name, if it has begun."""
    histories = histories_of(open_store(str(address)), queue)
    assert len(histories) <= 1
    return standing_events(histories[0]) if histories else []


def as_served(events):
    """A store queue's log, with its times as the service writes them."""
    return json.loads(json.dumps(events).replace("+00:00", "Z"))


def new_signing_key(file):
    """Returns the public key."""
    key = Ed25519PrivateKey.generate()
    file.write_bytes(key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()))
    return key.public_key()
