"""Sets aside the files that are no part of a history's chain, and says how each of the others is signed."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

import orjson
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from rfifo.archive.files import VERSION, Link, Opened
from rfifo.archive.reading import Entry, open_entry, opened_in_turn
from rfifo.archive.signatures import is_signed_by
from rfifo.audit.archive.report import Report

# By their ids.
PublicKeys = Mapping[str, Ed25519PublicKey]
Signature = Literal["good", "bad", "by_another_key", "none"]


class File(NamedTuple):
    entry: Entry
    opened: Opened
    # None if it is gone, or of a newer version.
    link: Link | None
    is_newer: bool
    signature: Signature

    @property
    def path(self) -> str:
        return self.entry.path

    @property
    def number(self) -> int:
        return self.entry.place.number

    @property
    def credible_link(self) -> Link | None:
        """What it says of other files is believed."""
        return None if self.signature == "bad" else self.link


def files_in_place(entries: Iterable[Entry], keys: PublicKeys, report: Report) -> Iterator[File]:
    number = None
    for entry, opened in opened_in_turn(entries):
        is_newer = _is_newer(opened)
        link = None if is_newer else opened.link
        if link and link.path != entry.path:
            _report_misplaced(entry, opened.hash, link.path, report)
        elif not link and not is_newer and number not in (None, entry.place.number - 1):
            report.add("added", entry.path, f"it has no link, and does not follow file {number}")
        else:
            number = entry.place.number
            yield File(entry, opened, link, is_newer, _signature_of(opened, link, keys))


def _report_misplaced(entry: Entry, link_hash: str, own_path: str, report: Report) -> None:
    home = entry.history.place_at(own_path)
    if home is None:
        report.add("added", entry.path, f"it belongs to another queue or history, as {own_path}")
    elif open_entry(Entry(entry.history, home)).hash == link_hash:
        report.add("added", entry.path, f"it is a copy of {own_path}")
    else:
        report.add("reordered", entry.path, f"it was moved from {own_path}")


def _is_newer(opened: Opened) -> bool:
    """Such a link may have any other fields."""
    try:
        return bool(orjson.loads(opened.link_json)["version"] > VERSION)
    except (ValueError, LookupError, TypeError):
        return False


def _signature_of(opened: Opened, link: Link | None, keys: PublicKeys) -> Signature:
    if link is None or link.key_id is None:
        return "none"
    if link.key_id not in keys:
        return "by_another_key"
    return "good" if is_signed_by(keys[link.key_id], opened.signature or b"", opened.link_json) else "bad"
