"""Checks on how each search begins and ends."""

from collections.abc import Iterable

from rfifo.audit.checks.state import AuditState
from rfifo.audit.model.choice import rightful_choice
from rfifo.audit.model.queue import STANDARD, Event, Search
from rfifo.audit.model.worths import expected_bin


def check_nothing_stands_still(audit: AuditState, _: Event) -> None:
    while audit.owed_trips:
        audit.report(f"trip {audit.owed_trips.pop()!r} was not given its next offer, or its match")
    queue = audit.queue
    if queue.unoffered and not queue.backlog and len(queue.line) > len(queue.away | queue.holding):
        for trip_id in queue.unoffered - audit.trips_reported_idle:
            search = queue.searches[trip_id]
            if len(search.had) >= search.patience or rightful_choice(queue, search):
                audit.trips_reported_idle.add(trip_id)
                audit.report(f"trip {trip_id!r} had been left waiting, though it could move on")


def check_not_started(audit: AuditState, event: Event) -> None:
    audit.expect(not audit.started_trips.get(event["trip_id"]), "the trip had started")


def check_expected_bin(audit: AuditState, event: Event) -> None:
    part = audit.queue.parts[event.get("product", STANDARD)]
    if event.get("plan_logged") and part.worths:
        rightful = expected_bin(part, part.worths, event["net_earnings"])
        if event["expected_bin"] != rightful:
            audit.report(f"its expected bin is {event['expected_bin']}, and the plan gives {rightful}")


def request(audit: AuditState, event: Event) -> None:
    # The id may be that of a trip which the service has forgotten.
    for known in (audit.matches, audit.started_trips, audit.completable_trips, audit.trip_ends):
        known.pop(event["trip_id"])
    search, rules = Search.of(event["seq"], event), audit.queue.rules
    expect_on_sale(audit, [search.product])
    if rules.get("overlap"):
        bins = max(1, len(audit.queue.parts[search.product].bins))
        audit.expect(1 <= event["expected_bin"] <= bins, "the plan has no such bin")
        search.at_once = event["expected_bin"] + rules.get("overlap_margin", 0)
        if rules.get("auto_margin"):
            search.at_once = audit.queue.parts[search.product].reach[event["expected_bin"] - 1]
            audit.expect(search.at_once >= event["expected_bin"], "its offers stop short of its expected bin")
    _begin_search(audit, event["trip_id"], search)


def wait(audit: AuditState, event: Event) -> None:
    search = audit.queue.searches[event["trip_id"]]
    audit.expect(not search.offers, "the trip still had an offer open")
    search.at_once = 0


def start(audit: AuditState, event: Event) -> None:
    audit.expect(event["trip_id"] not in audit.queue.searches, "the trip had no driver")
    audit.started_trips[event["trip_id"]] = True


def release(audit: AuditState, event: Event) -> None:
    search = Search.of(event["requested_seq"], event)
    match = (event["driver_id"], search)
    audit.expect(audit.matches.pop(event["trip_id"]) in (None, match), "differs from the trip's match")
    _begin_search(audit, event["trip_id"], search)


def cancel(audit: AuditState, event: Event) -> None:
    if "driver_id" not in event:
        end_search(audit, event["trip_id"])
    elif match := audit.matches.pop(event["trip_id"]):
        audit.expect(match[0] == event["driver_id"], f"the trip's driver was {match[0]!r}")


def give_up(audit: AuditState, event: Event) -> None:
    search = end_search(audit, event["trip_id"])
    if event["reason"] == "out_of_patience":
        audit.expect(len(search.had) == search.patience, "the rider had patience left")


def expect_on_sale(audit: AuditState, products: Iterable[str]) -> None:
    if unknown := set(products) - {STANDARD, *audit.queue.rules.get("products", ())}:
        audit.report(f"the queue had no product {', '.join(sorted(unknown))}")


def end_search(audit: AuditState, trip_id: str) -> Search:
    audit.queue.unoffered.discard(trip_id)
    audit.owed_trips.discard(trip_id)
    audit.trips_reported_idle.discard(trip_id)
    search = audit.queue.searches.pop(trip_id)
    audit.expect(not search.offers, "the trip still had an offer open")
    return search


def _begin_search(audit: AuditState, trip_id: str, search: Search) -> None:
    audit.expect(trip_id not in audit.queue.searches, "the trip was being dispatched already")
    audit.queue.searches[trip_id] = search
    audit.queue.unoffered.add(trip_id)
