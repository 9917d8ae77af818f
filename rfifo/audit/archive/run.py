"""Audits a period of a queue's archive."""

from collections.abc import Callable
from itertools import count

from rfifo.archive.history import History, Place
from rfifo.archive.period import Period
from rfifo.archive.reading import histories_in_order
from rfifo.archive.stores import Store
from rfifo.audit.archive.files import PublicKeys
from rfifo.audit.archive.history import HistoryAudit
from rfifo.audit.archive.replay import Replay
from rfifo.audit.archive.report import Report
from rfifo.audit.archive.span import Span, find_link, span_of
from rfifo.audit.archive.strays import strays
from rfifo.audit.auditor import Auditor


def audit_archive(
    store: Store,
    queue: str,
    period: Period,
    kept_head: str | None,
    keys: PublicKeys,
    on_progress: Callable[[int, int], None],
) -> Report:
    """`on_progress` is given the files done, and their total."""
    auditor, histories = Auditor(), histories_in_order(store, queue)
    report = Report(auditor.findings)
    spans = [span for history in histories if (span := span_of(history, period))]
    if kept_head:
        _tie_to_head(kept_head, histories, spans, report)
    for path in strays(store, queue, period):
        report.add("added", path, "the service gives no file or folder such a name")
    for span in spans if keys else ():
        span.reach_a_signature()

    listings = [span.entries() for span in spans]
    done, total = count(1), sum(len(entries) for entries, _ in listings)
    oldest_day = next(day for day in histories[0].days() if histories[0].places_on(day))
    for span, (entries, witness) in zip(spans, listings, strict=True):
        replay = Replay(auditor, span.history.name, period, report)
        audit = HistoryAudit(span, replay, keys, report, oldest_day)
        audit.run(entries, witness, lambda: on_progress(next(done), total))
        if span is not spans[-1] and replay.last_checked.get("type") != "queue_deleted":
            report.notes.append(
                f"History {span.history.name} is followed by another, but the last event that was checked is "
                "not its queue's deletion. Redis may have lost the queue, or the last files may be gone."
            )
    auditor.finish()
    if not spans:
        days = [day for history in histories for day in history.days()]
        report.notes.append(f"The archive's first day is {min(days)}, and its last is {max(days)}.")
    return report


def _tie_to_head(kept: str, histories: list[History], spans: list[Span], report: Report) -> None:
    """Stretches a span to the kept link, so that the chain between them is checked."""
    by_name = {span.history.name: span for span in spans}
    for history in sorted(histories, key=lambda each: each.name not in by_name):
        span = by_name.get(history.name)
        if found := find_link(history, kept, span.replayed[1] if span else Place("", 0)):
            entry, link = found
            if span:
                span.reach(entry.place)
            reach = f"that history up to event {link.last.seq:,}, and for nothing later"
            is_earlier = span is None or entry.place < span.replayed[0]
            report.notes.append(
                f"The kept hash is that of {entry.path}. It vouches for "
                + ("none of this period." if is_earlier else f"{reach}.")
            )
            return
    report.add(
        "head",
        histories[0].queue,
        f"no link has the hash {kept}: the history was rewritten or cut short, or that day was deleted",
    )
