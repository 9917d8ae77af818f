"""Reads a period from an archive. The links are read first, since a later fork can take back its events."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import orjson

from rfifo.archive.files import Link, hash_of, link_in, unpack
from rfifo.archive.history import History
from rfifo.archive.period import ALL_TIME, Period
from rfifo.archive.reading import Entry, fetched_in_turn, histories_in_order
from rfifo.archive.stores import Store
from rfifo.errors import UserError
from rfifo.export.sources.record import Batch, Event, Progress, Warn, shown, touches

# How far past the period forks are sought, and rows are followed.
_DAYS_AFTER = 7


@dataclass(slots=True)
class _File:
    """A month has too many links to hold them whole."""

    entry: Entry
    hash: str
    first_at: datetime
    last_at: datetime
    last_seq: int
    fork_after: int | None
    # A later fork has taken back the events with higher numbers.
    stands_through: float = math.inf


@dataclass(frozen=True)
class ArchivedLog:
    store: Store
    queue: str
    period: Period
    warn: Warn
    progress: Progress

    def batches(self) -> Iterator[Batch]:
        files, history = self._files, None
        begun = [
            at for at, file in enumerate(files, 1) if min(file.first_at, file.last_at) < self.period.until
        ]
        needed = max(begun, default=0)
        contents = fetched_in_turn(file.entry for file in files)
        for done, (file, (_, content)) in enumerate(zip(files, contents, strict=True)):
            self.progress("Reading events", min(done, needed), needed)
            if events := self._standing_events(file, content):
                yield Batch(events, "batch" if file.entry.history is history else "nothing", done >= needed)
                history = file.entry.history

    @cached_property
    def _files(self) -> list[_File]:
        files = []
        for history in histories_in_order(self.store, self.queue):
            linked = self._linked(self._entries_around_period(history))
            self._take_back(linked)
            files += linked
        return files

    def _entries_around_period(self, history: History) -> list[Entry]:
        """From the day before, whose checkpoint has the line and the rules."""
        days = history.days()
        first = bisect_left(days, self.period.first_day.isoformat())
        end = bisect_right(days, self.period.last_day.isoformat())
        if first == len(days) or end == 0:
            return []
        around = days[max(0, first - 1) : end + _DAYS_AFTER]
        return [Entry(history, place) for day in around for place in history.places_on(day)]

    def _linked(self, entries: list[Entry]) -> list[_File]:
        """Those that have a link. Reports each break in their chain."""
        files: list[_File] = []
        unread: list[Entry] = []
        for done, (entry, content) in enumerate(fetched_in_turn(entries)):
            self.progress("Checking links", done, len(entries))
            link = link_in(content)
            if link is None or link.path != entry.path:
                unread.append(entry)
                continue
            if unread:
                self._report_unread(unread, files, link.first.at)
            elif files:
                self._check_link(files[-1], entry, link)
            unread = []
            files.append(
                _File(entry, hash_of(content), link.first.at, link.last.at, link.last.seq, link.fork_after)
            )
        if unread:
            self._report_unread(unread, files, ALL_TIME.until)
        return files

    def _report_unread(self, unread: list[Entry], before: list[_File], until: datetime) -> None:
        since = before[-1].last_at if before else ALL_TIME.since
        self._report_damage(f"{unread[0].path} is damaged or out of place", since, until)

    def _check_link(self, before: _File, entry: Entry, link: Link) -> None:
        if entry.place.number != before.entry.place.number + 1:
            self._report_damage(f"a file is missing before {entry.path}", before.last_at, link.first.at)
        elif link.previous != before.hash:
            what = f"{before.entry.path} is not the file that the next one is linked to"
            self._report_damage(what, before.first_at, link.last.at)

    def _take_back(self, files: list[_File]) -> None:
        """Marks what forks have taken back, and says so if that is of the period."""
        stands_through, first_files = math.inf, {}
        for file in reversed(files):
            file.stands_through = stands_through
            if file.last_seq > stands_through and touches(self.period, file.first_at, file.last_at):
                first_files[stands_through] = file
            if file.fork_after is not None:
                stands_through = min(stands_through, file.fork_after)
        for seq, file in reversed(first_files.items()):
            self.warn(
                f"there is a fork: a failover or a restore took back the events after number {seq:,}. "
                f"They are left out, though callers may have acted on them. See {file.entry.path} and on."
            )

    def _standing_events(self, file: _File, content: bytes) -> list[Event]:
        opened = unpack(content)
        try:
            lines = opened.lines if opened.lines and opened.is_intact else b""
            events = [
                event
                for event in map(orjson.loads, lines.splitlines())
                if event["seq"] <= file.stands_through
            ]
        except (ValueError, LookupError, TypeError):
            lines, events = b"", []
        if not lines:
            self._report_damage(f"{file.entry.path} is damaged", file.first_at, file.last_at)
        return events

    def _report_damage(self, what: str, since: datetime, until: datetime) -> None:
        if not touches(self.period, since, until):
            self.warn(f"outside the period, {what}.")
            return
        start = "the start" if since == ALL_TIME.since else shown(since)
        end = "the end" if until == ALL_TIME.until else shown(until)
        raise UserError(
            f"In the archive at {self.store.address}, {what}, so nothing was written. "
            "`rfifo audit --archive` names all damage. "
            f"With --since and --until, you can leave out the time from {start} to {end}."
        )
