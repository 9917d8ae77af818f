"""Goes through one history's files in order."""

from collections.abc import Callable
from itertools import chain, islice, pairwise

from rfifo.archive.reading import Entry
from rfifo.audit.archive import links
from rfifo.audit.archive.contents import misnumbered, read_events
from rfifo.audit.archive.files import File, PublicKeys, files_in_place
from rfifo.audit.archive.replay import Replay
from rfifo.audit.archive.report import HistoryRead, Report
from rfifo.audit.archive.signing import Alike, Signing
from rfifo.audit.archive.span import Span

# A file that was shuffled or renumbered has as many faults as events.
_MOST_EVENTS_NAMED = 10


class HistoryAudit:
    def __init__(self, span: Span, replay: Replay, keys: PublicKeys, report: Report, oldest_day: str) -> None:
        """`oldest_day` is the first that the archive has of the queue, in any history."""
        self._span, self._replay, self._keys, self._report = span, replay, keys, report
        self._oldest_day = oldest_day
        self._signing, self._newer = Signing(report), Alike()
        self._previous: File | None = None
        self._previous_is_sound = False

    def run(self, entries: list[Entry], witness: Entry | None, on_file: Callable[[], None]) -> None:
        """The witness is the file after the entries. Its link shows whether they are all there."""
        report, name, count = self._report, self._span.history.name, 0
        files = files_in_place([*entries, witness] if witness else entries, self._keys, report)
        for file, following in pairwise(chain(files, [None])):
            assert file
            if file.entry == witness:
                self._hear_witness(file)
            else:
                self._take(file, following)
                count += 1
                on_file()
        self._replay.finish()
        self._signing.finish(name, has_keys=bool(self._keys))
        self._newer.report("version", "a newer version wrote it. Upgrade rfifo to check it.", report)
        if last := self._previous:
            report.histories.append(HistoryRead(name, count, last.path, last.opened.hash))

    def _take(self, file: File, following: File | None) -> None:
        is_replayed = self._span.is_replayed(file.entry.place)
        follows = self._check_join(file)
        self._signing.take(file)
        if file.is_newer:
            self._newer.add(file)
            is_sound = False
        elif damage := links.damage_to(file, following):
            self._report.add("changed", file.path, damage)
            is_sound = False
            if file.opened.lines is not None:
                self._read(file, follows, following, is_damaged=True)
        else:
            is_sound = not is_replayed or self._read(file, follows, None, is_damaged=False)
        if is_replayed and not is_sound:
            self._replay.lose_track()
        self._previous, self._previous_is_sound = file, is_sound

    def _hear_witness(self, file: File) -> None:
        self._check_join(file)
        if file.credible_link is None:
            self._report.notes.append(
                f"Files may be missing at the end, since the next, {file.path}, has no good link."
            )

    def _check_join(self, file: File) -> bool:
        """Returns whether it is the next file."""
        previous, report, span = self._previous, self._report, self._span
        follows = links.check_follows(previous, file, report) if previous else self._check_start(file)
        if span.is_replayed(file.entry.place) or (previous and span.is_replayed(previous.entry.place)):
            went_on = links.check_log_went_on(file, report)
            if not (follows and went_on):
                self._replay.lose_track()
        return follows

    def _check_start(self, file: File) -> bool:
        before, day = self._span.entry_before(), file.entry.place.day
        number = min(before.place.number if before else 0, file.number - 1)
        opens_day = file.link is None or file.link.opens_day
        if before and before.place.day < day and not opens_day:
            # Whatever lies in an earlier folder is not the file before this one.
            number = min(number, file.number - 2)
        if number == file.number - 1:
            return True
        if not before and opens_day and day == self._oldest_day:
            self._report.notes.append(
                f"History {file.entry.history.name} starts at file {file.number:,}, on {day}. "
                "The earlier ones are gone, as when a rule deletes old days."
            )
            return True
        # Of the files before the oldest, only the last is known not to have expired.
        links.report_missing(file, number + 1 if before or opens_day else file.number - 1, self._report)
        return False

    def _read(self, file: File, follows: bool, following: File | None, *, is_damaged: bool) -> bool:
        """Returns whether its events are all there, and in order."""
        report, (events, bad_line) = self._report, read_events(file.opened.lines)
        if bad_line:
            report.add("changed", file.path, f"line {bad_line:,} is not an event")
            return False
        previous = self._previous if follows and self._previous_is_sound else None
        due = links.numbers_due(previous, file, following)
        faults = list(islice(misnumbered(events, *due), _MOST_EVENTS_NAMED))
        for kind, seq, message, event in faults:
            report.add(kind, file.path, message, seq, *((event["id"], event["type"]) if event else ()))
        if not faults and self._span.is_replayed(file.entry.place):
            (self._replay.point_to_change if is_damaged else self._replay.take)(file.path, events)
        return not faults
