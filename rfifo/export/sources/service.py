"""Reads all that a running service still has of a log."""

from collections.abc import Iterator

from rfifo.archive.period import Period
from rfifo.audit.remote import RemoteLog
from rfifo.export.sources.record import Batch, Progress, Warn, shown, time_of

_PAGE = 1000


def served_batches(log: RemoteLog, period: Period, warn: Warn, progress: Progress) -> Iterator[Batch]:
    newest = log.page(limit=1, newest_first="true")["items"]
    page = log.page(limit=_PAGE)
    start = page["items"][0]["seq"] if page["items"] else 0
    while events := page["items"]:
        for event in events:
            if event["type"] == "backup_restored" and time_of(event) >= period.since:
                warn(
                    f"a backup was restored at {shown(time_of(event))}. The events of the "
                    f"{event['seconds']:,.0f} seconds before are lost, unless an archive has them."
                )
        yield Batch(events, "batch")
        progress("Reading events", events[-1]["seq"] - start, newest[0]["seq"] - start if newest else None)
        if page["next"] is None:
            return
        page = log.page(limit=_PAGE, cursor=page["next"])
