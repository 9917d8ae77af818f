"""Checks on who stands where."""

from collections.abc import Iterable

from rfifo.audit.checks.state import AuditState
from rfifo.audit.checks.trips import check_not_started, expect_on_sale
from rfifo.audit.model.queue import STANDARD, Event, milliseconds_of

_LONGEST_IMPORTED_WAIT_SECONDS = 86_400


def check_newcomer(audit: AuditState, event: Event) -> None:
    audit.expect(event["driver_id"] not in audit.queue.line, "the driver was in line already")
    expect_on_sale(audit, event.get("products", []))


def check_earlier_wait(audit: AuditState, event: Event) -> None:
    longest = _LONGEST_IMPORTED_WAIT_SECONDS if event.get("imported") else 0
    audit.expect(0 <= event.get("waited_seconds", 0) <= longest, "the driver can't have waited that long")


def check_in_line(audit: AuditState, event: Event) -> None:
    audit.expect(event["driver_id"] in audit.queue.line, "the driver was not in line")


def check_decline_limit(audit: AuditState, event: Event) -> None:
    if event.get("reason") == "decline_limit":
        audit.expect(audit.queue.rules["decline_limit"], "the queue has no decline limit")
        if (audit.previous.get("type"), audit.previous.get("reason")) == ("offer_declined", "floor"):
            is_free = event["driver_id"] in audit.free_floors
            audit.expect(not is_free, "the driver's floor was set while there was no decline limit")


def check_right_to_place(audit: AuditState, event: Event) -> None:
    driver_id, ticket = event["driver_id"], event["ticket"]
    from_before_the_start = driver_id if 0 < ticket < audit.unseen_tickets else None
    holder = audit.ticket_holders.get(ticket) or from_before_the_start
    audit.expect(holder == driver_id, "the driver never held that place, or gave it up too long ago")
    if "trip_id" in event:
        cause = [audit.previous.get(field) for field in ("type", "trip_id", "driver_id")]
        audit.expect(cause == ["trip_cancelled", event["trip_id"], driver_id], "no cancel gave cause")
        check_not_started(audit, event)
    elif audit.banned.get(driver_id):
        # A ban keeps a record for long past the retention.
        out_ms = milliseconds_of(event) - (audit.out_since.get(driver_id) or audit.start_ms)
        is_recent = out_ms <= audit.queue.rules["retention_ms"]
        audit.expect(is_recent, "the banned driver's place was too old to give back")


def check_new_products(audit: AuditState, event: Event) -> None:
    queue, driver_id = audit.queue, event["driver_id"]
    expect_on_sale(audit, set(event["products"]) - set(queue.products_of(driver_id)))
    for search in queue.searches.values():
        holds = any(search.had[offer.attempt - 1] == driver_id for offer in search.offers.values())
        audit.expect(not holds or search.product in event["products"], "the driver kept its offer")


def check_holds_no_offer(audit: AuditState, event: Event) -> None:
    audit.expect(event["driver_id"] not in audit.queue.holding, "the driver still held an offer")


def check_grace(audit: AuditState, event: Event) -> None:
    if event.get("reason") == "grace_expired":
        audit.expect(event["driver_id"] in audit.queue.away, "the driver was not away")


def join(audit: AuditState, event: Event) -> None:
    _place(audit, event, event["seq"], event.get("products", [STANDARD]))


def send_to_tail(audit: AuditState, event: Event) -> None:
    _place(audit, event, event["seq"], audit.queue.products_of(event["driver_id"]))


def restore(audit: AuditState, event: Event) -> None:
    _place(audit, event, event["ticket"], event.get("products", [STANDARD]))


def set_products(audit: AuditState, event: Event) -> None:
    queue, driver_id = audit.queue, event["driver_id"]
    queue.put(driver_id, queue.line.tickets[driver_id], event["products"])


def go_away(audit: AuditState, event: Event) -> None:
    audit.queue.away.add(event["driver_id"])


def come_back(audit: AuditState, event: Event) -> None:
    audit.queue.away.remove(event["driver_id"])


def note_floor(audit: AuditState, event: Event) -> None:
    driver_id, floor = event["driver_id"], event.get("min_net_earnings")
    if floor != audit.free_floors.get(driver_id):
        audit.free_floors.pop(driver_id, None)
        if floor is not None and not audit.queue.rules["decline_limit"]:
            audit.free_floors[driver_id] = floor


def note_release(audit: AuditState, event: Event) -> None:
    if event["driver_id"] not in audit.queue.line:
        audit.out_since[event["driver_id"]] = milliseconds_of(event)


def leave(audit: AuditState, event: Event) -> None:
    if event["driver_id"] in audit.queue.line:
        audit.out_since[event["driver_id"]] = milliseconds_of(event)
    audit.free_floors.pop(event["driver_id"], None)
    audit.queue.drop(event["driver_id"])
    audit.queue.away.discard(event["driver_id"])


def _place(audit: AuditState, event: Event, ticket: int, products: Iterable[str]) -> None:
    driver_id = event["driver_id"]
    audit.ticket_holders[ticket] = driver_id
    audit.out_since.pop(driver_id)
    audit.banned.pop(driver_id)
    if floors := audit.floors.get(driver_id):
        audit.floors[driver_id] = floors
    audit.queue.put(driver_id, ticket, products)
    place = audit.queue.line.place_of(driver_id)
    if event["position"] != place:
        audit.report(f"gives place {event['position']}, and the line gives {place}")
