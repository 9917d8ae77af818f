"""Forgets what no later event can refer to."""

from rfifo.audit.checks.state import AuditState
from rfifo.audit.model.queue import Event, milliseconds_of

_DAY_MS = 86_400_000
# A match can be released, its driver then removed and their place then given back, each within the retention.
_CLAIMS_IN_A_ROW = 3


def note_rules(audit: AuditState, _: Event) -> None:
    rules = audit.queue.rules
    audit.longest_claim_ms = max(audit.longest_claim_ms, rules["retention_ms"], rules["restore_ms"])


def forget_the_old(audit: AuditState, event: Event) -> None:
    """Keeps all of the last day at least, and whatever is known of the drivers in line."""
    now_ms, queue = milliseconds_of(event), audit.queue
    if now_ms - audit.aged_ms <= _DAY_MS + _CLAIMS_IN_A_ROW * audit.longest_claim_ms:
        return
    audit.aged_ms, audit.unseen_tickets = now_ms, 0
    queue.bans = {driver_id: ends_ms for driver_id, ends_ms in queue.bans.items() if ends_ms > now_ms}
    of_drivers = (audit.ticket_holders, audit.out_since, audit.banned, audit.floors)
    of_losses = (audit.losses, audit.forfeits, audit.last_matches)
    of_trips = (audit.matches, audit.started_trips, audit.completable_trips, audit.trip_ends)
    for each in (*of_drivers, *of_losses, *of_trips):
        each.age()
    audit.break_ms_used.age()
    renew_the_line(audit)


def renew_the_line(audit: AuditState) -> None:
    for driver_id, ticket in audit.queue.line.tickets.items():
        audit.ticket_holders[ticket] = driver_id
        if used_ms := audit.break_ms_used.get(ticket):
            audit.break_ms_used[ticket] = used_ms
        if floors := audit.floors.get(driver_id):
            audit.floors[driver_id] = floors
