"""Checks on how each offer is answered, or ends without an answer."""

from rfifo.audit.checks.offers import note_what_is_owed
from rfifo.audit.checks.state import AuditState
from rfifo.audit.checks.trips import end_search
from rfifo.audit.model.queue import Event, OpenOffer, Search, milliseconds_of


def check_cause_of_withdrawal(audit: AuditState, event: Event) -> None:
    if _was_taken_ahead(audit.previous):
        leads_to_a_yes = event["type"] in ("offer_held", "offer_accepted") or _was_taken_ahead(event)
        audit.expect(
            leads_to_a_yes and event["trip_id"] == audit.previous["trip_id"],
            "the offer before it was withdrawn as taken ahead, and nobody had said yes",
        )


def end_offer(audit: AuditState, event: Event) -> tuple[Search, OpenOffer]:
    search, offer = _open_offer(audit, event)
    search.offers.pop(event["offer_id"], None)
    audit.queue.holding.discard(event["driver_id"])
    if not search.offers:
        audit.queue.unoffered.add(event["trip_id"])
    note_what_is_owed(audit, event["trip_id"], search)
    return search, offer


def withdraw(audit: AuditState, event: Event) -> None:
    search, offer = end_offer(audit, event)
    if _was_taken_ahead(event):
        earlier = any(each.attempt < offer.attempt for each in search.offers.values())
        audit.expect(earlier, "no earlier offer was open to take the trip")


def hold(audit: AuditState, event: Event) -> None:
    search, offer = _open_offer(audit, event)
    attempts = [each.attempt for each in search.offers.values()]
    audit.expect(min(attempts) < offer.attempt, "no earlier offer was open, so the yes had won")
    audit.expect(max(attempts) == offer.attempt, "a later offer was left open")
    offer.accepted = True
    del search.had[offer.attempt :]
    audit.owed_trips.discard(event["trip_id"])


def accept(audit: AuditState, event: Event) -> None:
    search, offer = end_offer(audit, event)
    del search.had[offer.attempt :]
    audit.matches[event["trip_id"]] = (event["driver_id"], end_search(audit, event["trip_id"]))


def _open_offer(audit: AuditState, event: Event) -> tuple[Search, OpenOffer]:
    """The offer that the event answers or ends."""
    search = audit.queue.searches[event["trip_id"]]
    offer = search.offers.get(event["offer_id"])
    audit.expect(offer and search.had[offer.attempt - 1] == event["driver_id"], "that offer was not open")
    offer = offer or OpenOffer(len(search.had))
    if offer.accepted:
        audit.expect(event["type"] in ("offer_accepted", "offer_withdrawn"), "the offer had a yes")
    elif offer.ends_ms and event["type"] != "offer_withdrawn":
        late = milliseconds_of(event) >= offer.ends_ms
        audit.expect(late == (event["type"] == "offer_expired"), "it is on the wrong side of the deadline")
    return search, offer


def _was_taken_ahead(event: Event) -> bool:
    return event["type"] == "offer_withdrawn" and event.get("reason") == "taken_ahead"
