"""Changes to the queue as a whole."""

from rfifo.audit.checks.state import AuditState
from rfifo.audit.model.queue import STANDARD, Event, Worths


def configure(audit: AuditState, event: Event) -> None:
    audit.queue.rules = event["rules"]


def change_plan(audit: AuditState, event: Event) -> None:
    part = audit.queue.parts[event.get("product", STANDARD)]
    part.bins, part.thresholds = event["bins"], event["thresholds"]
    part.reach, part.worths = event.get("reach", []), Worths.of(event)


def pause(audit: AuditState, _: Event) -> None:
    audit.queue.paused = True


def resume(audit: AuditState, _: Event) -> None:
    audit.queue.paused = False


def restore_backup(audit: AuditState, event: Event) -> None:
    listed = set(event.get("trip_ids", ()))
    audit.expect(listed == audit.queue.searches.keys(), "it does not list the trips that were searching")
    audit.queue.paused = True
    audit.findings.restores.append(event["seq"])


def start_backlog(audit: AuditState, _: Event) -> None:
    audit.expect(not audit.queue.backlog, "there was a backlog already")
    audit.expect(audit.queue.unoffered, "no trip was waiting")
    audit.queue.backlog = True


def clear_backlog(audit: AuditState, _: Event) -> None:
    audit.expect(audit.queue.backlog, "there was no backlog")
    audit.queue.backlog = False


def step_clock_back(audit: AuditState, event: Event) -> None:
    for search in audit.queue.searches.values():
        for offer in search.offers.values():
            offer.ends_ms = offer.ends_ms and offer.ends_ms - round(event["seconds"] * 1000)
