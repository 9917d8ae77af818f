"""Checks on who gets each offer."""

from rfifo.audit.checks.state import AuditState
from rfifo.audit.model.choice import Choice, could_have_had, rightful_choice
from rfifo.audit.model.queue import Event, OpenOffer, Search, milliseconds_of

_FIELDS_OF_CHOICE = (*Choice._fields, "queue_length")


def count(audit: AuditState, _: Event) -> None:
    audit.findings.offers += 1


def check_turn(audit: AuditState, event: Event) -> None:
    _, search = _driver_and_search(audit, event)
    audit.expect(search.wants_an_offer, "the trip had an offer open already")
    if event["attempt"] != len(search.had) + 1:
        audit.report(f"it was offer {len(search.had) + 1} of the trip")


def check_choice(audit: AuditState, event: Event) -> None:
    driver_id, search = _driver_and_search(audit, event)
    if len(search.had) >= search.patience:
        audit.report("the rider's patience had ended")
        return
    choice = rightful_choice(audit.queue, search)
    if choice is None or choice.driver_id != driver_id:
        rightful = f"{choice.driver_id!r} at place {choice.position}" if choice else "nobody"
        audit.report(f"went to {driver_id!r}, and the rules give {rightful}")
        return
    values = (*choice, len(audit.queue.parts[search.product].line))
    if tuple(map(event.get, _FIELDS_OF_CHOICE)) == values:
        return
    for field, value in zip(_FIELDS_OF_CHOICE, values, strict=True):
        if event.get(field) != value:
            audit.report(f"its {field} is {event.get(field)}, and the rules give {value}")


def check_driver_may_have_it(audit: AuditState, event: Event) -> None:
    driver_id, search = _driver_and_search(audit, event)
    queue = audit.queue
    if driver_id not in queue.line:
        audit.report("the driver was not in line")
    elif driver_id not in queue.parts[search.product].line:
        audit.report(f"the driver does not serve {search.product!r}")
    audit.expect(driver_id not in search.excluded, "the trip excludes the driver")
    audit.expect(driver_id not in queue.holding, "the driver held another offer")


def check_no_older_trip_waits(audit: AuditState, event: Event) -> None:
    driver_id, search = _driver_and_search(audit, event)
    queue = audit.queue
    for trip_id in queue.unoffered:
        older = queue.searches[trip_id]
        if queue.backlog and older.product != search.product:
            # No trip waits for another product's backlog.
            continue
        if older.requested_seq < search.requested_seq and could_have_had(queue, older, driver_id):
            audit.report(f"the older trip {trip_id!r} was waiting for this driver")


def note_draw(audit: AuditState, event: Event) -> None:
    audit.draws.add(audit.queue, event)


def make(audit: AuditState, event: Event) -> None:
    driver_id, search = _driver_and_search(audit, event)
    queue = audit.queue
    search.had.append(driver_id)
    ends_ms = milliseconds_of(event) + queue.rules["offer_ms"]
    search.offers[event["offer_id"]] = OpenOffer(len(search.had), ends_ms=ends_ms)
    queue.holding.add(driver_id)
    queue.unoffered.discard(event["trip_id"])
    if not note_what_is_owed(audit, event["trip_id"], search):
        search.at_once = 0


def note_what_is_owed(audit: AuditState, trip_id: str, search: Search) -> bool:
    """Returns whether the trip must move on at once, though it has an offer open."""
    audit.owed_trips.discard(trip_id)
    if not search.offers:
        return False
    queue, earliest = audit.queue, next(iter(search.offers.values()))
    # A request that has got an offer is in no backlog of its own product.
    may_be_put_off = queue.backlog and len(search.had) >= search.at_once
    may_overlap = queue.rules.get("overlap") and not may_be_put_off and len(search.had) < search.patience
    if earliest.accepted or (may_overlap and search.wants_an_offer and rightful_choice(queue, search)):
        audit.owed_trips.add(trip_id)
    return trip_id in audit.owed_trips


def _driver_and_search(audit: AuditState, event: Event) -> tuple[str, Search]:
    return event["driver_id"], audit.queue.searches[event["trip_id"]]
