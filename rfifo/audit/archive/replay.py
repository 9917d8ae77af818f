"""Hands a history's events to the auditor, and notes the stretches in which it does not know the queue."""

from datetime import datetime

from rfifo.archive.period import Period
from rfifo.audit.archive.report import Report, Unchecked
from rfifo.audit.auditor import Auditor
from rfifo.audit.model.queue import Event


class Replay:
    def __init__(self, auditor: Auditor, history: str, period: Period, report: Report) -> None:
        self._auditor, self._history, self._period, self._report = auditor, history, period, report
        self._has_begun = self._has_ended = self._has_skipped = False
        self.last_checked: Event = {}
        auditor.start_again()

    def take(self, path: str, events: list[Event]) -> None:
        auditor, (since, until) = self._auditor, self._period
        for event in events:
            moment = datetime.fromisoformat(event["at"])
            self._has_ended |= moment >= until
            if self._has_ended:
                break
            self._has_begun |= moment >= since
            if self._has_begun:
                self._check(event)
            else:
                auditor.learn(event)
                self._has_skipped &= not auditor.knows_the_queue
        self._report.lay_violations_at(path)

    def point_to_change(self, path: str, events: list[Event]) -> None:
        """A hash can't say which event of a file was changed, but the rules often can."""
        for event in events:
            if found := self._auditor.learn(event):
                self._report.add_violation("changed", path, found[0], "the first that breaks a rule: ")
                return

    def lose_track(self) -> None:
        """Nothing more is checked until a checkpoint, or one fault would bring on thousands."""
        self._auditor.start_again()
        self._has_skipped |= not self._has_ended

    def finish(self) -> None:
        self._note_skipped({})

    def _check(self, event: Event) -> None:
        self._auditor.take(event)
        if self._auditor.knows_the_queue:
            self._note_skipped(event)
            self.last_checked = event
        else:
            self._has_skipped = True

    def _note_skipped(self, resumed: Event) -> None:
        if self._has_skipped:
            last, self._has_skipped = self.last_checked, False
            self._report.unchecked.append(
                Unchecked(
                    self._history, last.get("seq"), last.get("at"), resumed.get("seq"), resumed.get("at")
                )
            )
