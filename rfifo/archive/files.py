"""One file of an archive: gzipped JSON lines, each an event, with the link to the file before in its header.

The link lies in gzip's extra field (RFC 1952), which readers skip. So the lines are events and nothing else,
and one write adds both the events and their link. A link's hash is the SHA-256 of its whole file.
"""

import struct
import zlib
from collections.abc import Mapping, Sequence
from hashlib import sha256
from typing import Annotated, Any, NamedTuple, Self

import orjson
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, ValidationError

VERSION = 1
# The scripts count in floats.
MAX_SEQ = 2**53
# Deflate, an extra field, no time, any system.
_HEADER = b"\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff"
_LINK, _SIGNATURE = b"RL", b"RS"
_SUBFIELD = struct.Struct("<2sH")
_GZIP = zlib.MAX_WBITS | 16
# Far more than the service writes. It keeps a doctored file from filling the memory.
_MOST_BYTES = 256 << 20

Event = Mapping[str, Any]
_Count = Annotated[int, Field(ge=0, le=MAX_SEQ)]


class Mark(BaseModel):
    """Says which event. A fork can reuse a `seq`."""

    model_config = ConfigDict(frozen=True)
    seq: _Count
    id: str
    at: AwareDatetime

    @classmethod
    def of(cls, event: Event) -> Self:
        return cls(seq=event["seq"], id=event["id"], at=event["at"])


class Link(BaseModel):
    """A field that a later version has added is skipped."""

    model_config = ConfigDict(frozen=True)
    version: int = VERSION
    # Where the file belongs in the archive, so that it can't pass for another.
    path: str
    # The hash of the link before. A history's first has none.
    previous: str | None
    written_at: AwareDatetime
    # The file before is in an earlier day's folder, or was written on an earlier day. So a rule that deletes
    # by age may have taken it.
    opens_day: bool
    first: Mark
    last: Mark
    events_sha256: str
    # How many events the log had lost to trimming, just before the first.
    gap: _Count = 0
    # Redis took back the archived events after this `seq`, and these go on from it in their place.
    fork_after: _Count | None = None
    key_id: str | None = None

    @property
    def breaks_the_log(self) -> bool:
        return self.gap > 0 or self.fork_after is not None


class Opened(NamedTuple):
    hash: str
    # None if the header holds none that can be read.
    link: Link | None
    # What the signature is of.
    link_json: bytes
    signature: bytes | None
    # None if they can't be unpacked.
    lines: bytes | None

    @property
    def is_intact(self) -> bool:
        return bool(self.link and self.lines and hash_of(self.lines) == self.link.events_sha256)


def hash_of(content: bytes) -> str:
    return sha256(content).hexdigest()


def lines_of(events: Sequence[Event]) -> bytes:
    # A join would hold all the pieces at once, and orjson gives each far more memory than it needs.
    lines = bytearray()
    for event in events:
        lines += orjson.dumps(event, None, orjson.OPT_UTC_Z | orjson.OPT_APPEND_NEWLINE)
    return bytes(lines)


def pack(link: Link, lines: bytes, key: Ed25519PrivateKey | None) -> bytes:
    link_json = link.model_dump_json().encode()
    subfields = {_LINK: link_json} | ({_SIGNATURE: key.sign(link_json)} if key else {})
    extra = b"".join(_SUBFIELD.pack(name, len(value)) + value for name, value in subfields.items())
    # Much of a file is random ids, in which short matches cost more than they save. This strategy skips them.
    packer = zlib.compressobj(7, wbits=_GZIP, strategy=zlib.Z_FILTERED)
    packed = packer.compress(lines) + packer.flush()
    # zlib writes a header as long as ours, with no extra field.
    return _HEADER + struct.pack("<H", len(extra)) + extra + packed[len(_HEADER) :]


def unpack(content: bytes) -> Opened:
    """Gives as much as can be read, whatever was done to the file."""
    subfields = _subfields(content)
    link_json = subfields.get(_LINK, b"")
    return Opened(hash_of(content), link_in(content), link_json, subfields.get(_SIGNATURE), _lines(content))


def link_in(content: bytes) -> Link | None:
    """Leaves the events packed."""
    try:
        return Link.model_validate_json(_subfields(content).get(_LINK, b""))
    except ValidationError:
        return None


def _subfields(content: bytes) -> dict[bytes, bytes]:
    if not content.startswith(_HEADER):
        return {}
    start = len(_HEADER) + 2
    extra, subfields = content[start : start + int.from_bytes(content[start - 2 : start], "little")], {}
    while len(extra) >= _SUBFIELD.size:
        name, length = _SUBFIELD.unpack_from(extra)
        subfields[name], extra = extra[_SUBFIELD.size :][:length], extra[_SUBFIELD.size + length :]
    return subfields


def _lines(content: bytes) -> bytes | None:
    """With those of any member that was appended, since other readers would take them too."""
    if not content:
        return None
    lines = b""
    try:
        while content:
            member = zlib.decompressobj(_GZIP)
            lines += member.decompress(content, _MOST_BYTES + 1 - len(lines))
            if not member.eof or len(lines) > _MOST_BYTES:
                return None
            content = member.unused_data
    except zlib.error:
        return None
    return lines
