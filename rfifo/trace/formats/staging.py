"""Brings a file into the scratch folder as Parquet or plain UTF-8, copying it only if it must."""

import bz2
import codecs
import gzip
import lzma
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Literal

from rfifo.trace.formats.workbook import as_csv
from rfifo.trace.workspace import Workspace

FileKind = Literal["parquet", "json_array", "json_lines", "delimited"]

_CHUNK_BYTES = 1 << 20
_HEAD_BYTES = 4096
_LEGACY_ENCODING = "windows-1252"
# From the stand-ins that `surrogateescape` gives bytes that are not UTF-8.
_AS_LEGACY = {0xDC00 + byte: bytes([byte]).decode(_LEGACY_ENCODING, "replace") for byte in range(128, 256)}
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8-sig",
}
_PACKERS = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_PARQUET_MAGIC = b"PAR1"
_ZIP_MAGIC = b"PK\x03\x04"
_WORKBOOK_MAGIC = (_ZIP_MAGIC, b"\xd0\xcf\x11\xe0")
_COMMENTS = re.compile(rb"\A(\s*(#|//|```).*\n)+")
_ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"


def stage(work: Workspace) -> tuple[Path, FileKind]:
    try:
        file = _unpacked(work, _linked(work))
        head = _head(file)
        if head.startswith(_WORKBOOK_MAGIC):
            return as_csv(work, file), "delimited"
        if work.options.sheet is not None:
            raise work.mistake("this is no workbook, so it has no sheets. Leave out --sheet.")
        if head.startswith(_PARQUET_MAGIC):
            return file, "parquet"
        if head.startswith(_ZSTD_MAGIC):
            raise work.mistake("this is packed with Zstandard. Unpack the file.")
        file = _as_utf8(work, file)
    except OSError as error:
        raise work.mistake(f"{error.strerror}. Give the path of a file of trip records.") from error
    return file, _kind_of_text(work, _head(file))


def _linked(work: Workspace) -> Path:
    file = work.folder / "given"
    with work.path.open("rb") as given:
        if work.path.is_file():
            file.symlink_to(work.path.resolve())
        else:  # a pipe can be read only once
            with file.open("wb") as copy:
                shutil.copyfileobj(given, copy, _CHUNK_BYTES)
    return file


def _unpacked(work: Workspace, file: Path) -> Path:
    unpacked = work.folder / "unpacked"
    try:
        if (packed := _opened(work, file)) is None:
            return file
        work.progress("unpacking")
        with packed, unpacked.open("wb") as copy:
            shutil.copyfileobj(packed, copy, _CHUNK_BYTES)
    except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        if isinstance(error, OSError) and error.errno:  # the disk's fault, not the data's
            raise
        raise work.mistake("the packed data is damaged or cut short. Fetch the file again.") from error
    return unpacked


def _opened(work: Workspace, file: Path) -> IO[bytes] | None:
    """The content of a packed file, or None for any other."""
    head = _head(file)
    for magic, packer in _PACKERS.items():
        if head.startswith(magic):
            packed: IO[bytes] = packer.open(file)
            return packed
    if not head.startswith(_ZIP_MAGIC) or not zipfile.is_zipfile(file):
        return None
    with zipfile.ZipFile(file) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
        if {"[Content_Types].xml", "mimetype"} & set(names):  # a workbook
            return None
        if len(names) != 1:
            raise work.mistake(f"this archive holds {len(names)} files. Unpack it, and give the trips' file.")
        try:
            return archive.open(names[0])
        except RuntimeError as error:  # a password, or a method that Python lacks
            raise work.mistake(f"can't be unpacked ({error}). Unpack the file yourself.") from error


def _as_utf8(work: Workspace, file: Path) -> Path:
    encoding = _marked_encoding(_head(file)) or work.options.encoding
    if encoding is not None:
        return _recoded(work, file, encoding)
    strays, sound = _count_beyond_ascii(file)
    if not strays:
        return file
    # As when a row from an older program is pasted in. Another code page seldom makes valid sequences.
    if sound > strays:
        work.note(f"some bytes are not UTF-8, and were read as {_LEGACY_ENCODING}. Check the names.")
        return _recoded(work, file, "utf-8", "surrogateescape")
    recoded = _recoded(work, file, _LEGACY_ENCODING)
    work.note(f"not UTF-8, so read as {_LEGACY_ENCODING}. If names look wrong, give --encoding.")
    return recoded


def _marked_encoding(head: bytes) -> str | None:
    for marks, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _count_beyond_ascii(file: Path) -> tuple[int, int]:
    """The bytes that are not UTF-8, and the characters that are."""
    strays = others = 0
    for text in codecs.iterdecode(_chunks(file), "utf-8", "surrogateescape"):
        if not text.isascii():
            strays += len(text.encode("utf-8", "replace")) - len(text.encode("utf-8", "ignore"))
            others += len(text) - len(text.encode("ascii", "ignore"))
    return strays, others - strays


def _recoded(work: Workspace, file: Path, encoding: str, errors: str = "strict") -> Path:
    recoded = work.folder / "recoded"
    line = 1
    try:
        "a".encode(encoding)  # also refuses codecs that are not for text, such as base64
        with recoded.open("wb") as copy:
            for text in codecs.iterdecode(_chunks(file), encoding, errors):
                copy.write((text if errors == "strict" else text.translate(_AS_LEGACY)).encode())
                line += text.count("\n")
    except LookupError as error:
        raise work.mistake(f"--encoding {encoding} is unknown. Give a name such as cp1250.") from error
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(encoding, "replace").count("\n")
        raise work.mistake(
            f"not {encoding} text. Name its encoding with --encoding, or save it as UTF-8.", f"line {line}"
        ) from error
    return recoded


def _kind_of_text(work: Workspace, head: bytes) -> FileKind:
    # Fixed-width exports pad their cells with zero bytes, but not their header.
    if b"\0" in head and re.search(rb"\A[^\r\n]*\0|[\x01-\x08]", head):
        raise work.mistake("this is not text. Give a CSV, TSV, Excel, JSON Lines or Parquet file.")
    if not head.strip():
        raise work.mistake("the file is empty. Give a file of trip records.")
    start = b"".join(_COMMENTS.sub(b"", head).split())
    if start.startswith((b"[{", b"[]")):
        return "json_array"
    return "json_lines" if start.startswith((b"{", b'[["')) else "delimited"


def _head(file: Path) -> bytes:
    with file.open("rb") as content:
        return content.read(_HEAD_BYTES)


def _chunks(file: Path) -> Iterator[bytes]:
    with file.open("rb") as content:
        while chunk := content.read(_CHUNK_BYTES):
            yield chunk
