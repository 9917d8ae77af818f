"""Checks on which offers a driver's floors decline.

An older replica changes automatic floors with no event, and lets no offer past them. So they are checked only
where an offer says `plan_logged`.
"""

from rfifo.audit.checks.state import AuditState, FloorVerdict
from rfifo.audit.model.choice import is_last_offer
from rfifo.audit.model.queue import Event, Floors, Search
from rfifo.audit.model.worths import automatic_floor

_SHOWN = FloorVerdict(declines=False)


def note(audit: AuditState, event: Event) -> None:
    driver_id = event["driver_id"]
    floors = Floors(event.get("min_net_earnings"), event.get("auto_floor", False))
    if event["type"] == "floor_set" and not floors.automatic:
        before = audit.floors.get(driver_id)
        # The first version logs a new standing floor alone, and leaves an automatic one on.
        if not before or (before.automatic is not False and before.standing != floors.standing):
            floors = floors._replace(automatic=None)
    audit.floors[driver_id] = floors


def judge_offer(audit: AuditState, event: Event) -> None:
    search, floors = audit.queue.searches[event["trip_id"]], audit.floors.get(event["driver_id"])
    standing = floors.standing if floors else None
    is_below_standing = standing is not None and search.net_earnings < standing
    if event.get("past_floor"):
        rules = audit.queue.rules
        checks_on_drivers = rules["missed_offer_limit"] and not rules["away_after_ms"]
        audit.expect(checks_on_drivers, "the queue shows no offer below a standing floor")
    declines = is_below_standing and not event.get("past_floor")
    by_standing = FloorVerdict(True, standing) if declines else _SHOWN

    if floors and floors.automatic is False:
        audit.expect(not event.get("past_auto_floor"), "the driver had no automatic floor")
        audit.floor_verdict = by_standing
    elif not (event.get("plan_logged") and audit.queue.parts[search.product].worths):
        audit.floor_verdict = FloorVerdict(True) if declines else None
    elif (floor := _automatic_floor_above(audit, search, event["position"])) is None:
        audit.expect(not event.get("past_auto_floor"), "the trip met the automatic floor")
        audit.floor_verdict = by_standing if floors else None
    elif "bin" in event and not is_last_offer(audit.queue, search):
        highest = floor if standing is None else max(floor, standing)
        audit.floor_verdict = FloorVerdict(True, highest if floors else None)
    elif floors:
        # Missing an offer that is marked so is no strike.
        is_marked = is_below_standing or event.get("past_auto_floor")
        audit.expect(is_marked, "it is not marked as below the automatic floor")
        audit.floor_verdict = FloorVerdict(True, standing) if is_below_standing else _SHOWN


def check_verdict_is_kept(audit: AuditState, event: Event) -> None:
    """A floor's decline is the very next event after its offer."""
    verdict, audit.floor_verdict = audit.floor_verdict, None
    offer = audit.previous
    if event["type"] != "offer_declined" or event.get("reason") != "floor":
        if verdict and verdict.declines:
            audit.report(f"a floor should have declined offer {offer['offer_id']!r}")
    elif offer["type"] != "offer_made" or offer["offer_id"] != event["offer_id"]:
        audit.report("a floor declined an offer that had been shown")
    elif verdict and not verdict.declines:
        audit.report("no floor of the driver's declines that offer")
    elif verdict and verdict.floor not in (None, event["min_net_earnings"]):
        audit.report(f"its floor is {event['min_net_earnings']}, and the rules give {verdict.floor}")


def check_trip_is_below(audit: AuditState, event: Event) -> None:
    if event.get("reason") == "floor":
        search = audit.queue.searches[event["trip_id"]]
        audit.expect(search.net_earnings < event["min_net_earnings"], "the trip met the driver's floor")


def _automatic_floor_above(audit: AuditState, search: Search, place: int) -> float | None:
    part = audit.queue.parts[search.product]
    floor = automatic_floor(part, part.worths, place) if part.worths else None
    return floor if floor is not None and search.net_earnings < floor else None
