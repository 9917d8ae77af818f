"""Holds what the clients were told against the event log, the end state and the audit."""

from collections import Counter, defaultdict

from rfifo.audit.auditor import Auditor
from tests.support.history.copying import standing_events

# The events that a call causes directly, each with the field that the ledger has of it.
_FIELD_OF = {
    "driver_joined": "position",
    "driver_rejoined": "position",
    "driver_left": None,
    "floor_set": "min_net_earnings",
    "offer_held": "offer_id",
    "offer_accepted": "offer_id",
    "offer_declined": "offer_id",
    "trip_released": "trip_id",
    "trip_requested": "trip_id",
    "trip_cancelled": "trip_id",
}
_TRIP_STATUS_AFTER = {
    "trip_requested": "searching",
    "trip_released": "searching",
    "offer_accepted": "matched",
    "trip_cancelled": "cancelled",
    "trip_unfulfilled": "unfulfilled",
}
_OFFER_ENDS = ("accepted", "declined", "expired", "withdrawn")
KINDS = (
    "lost",
    "doubled",
    "reordered",
    "stuck",
    "end state",
    "audit",
    "surprising reply",
    "server error",
    "webhook",
    "archive",
    "fork",
)


def problems_of(ledger, queue, events, trips=None):
    """Kind to descriptions. A kind with none is left out. `trips` has those that were read already."""
    auditor = Auditor()
    for event in events:
        auditor.take(event)
    found = [
        *_changes_against_log(ledger, events),
        *_offers_against_log(ledger, events),
        *_trips_against_log(queue, events, trips or {}),
        *_line_against_log(queue, auditor.state.line),
        *_counters_against_log(queue, events),
        *(("audit", str(violation)) for violation in auditor.findings.violations),
        *(("surprising reply", surprise) for surprise in ledger.surprises),
        *(("server error", error) for error in ledger.server_errors),
    ]
    if auditor.findings.first_seq != 1:
        found.append(("audit", "the log does not start with the queue's first event"))
    problems = defaultdict(list)
    for kind, description in found:
        problems[kind].append(description)
    return dict(problems)


def webhook_problems(received, events):
    """Less repeats, the receiver must have had just the log's events, in its order."""
    arrived = [(event["id"], event["seq"], event["type"]) for event in received]
    logged = [(event["id"], event["seq"], event["type"]) for event in events if not is_checkpoint(event)]
    # The queue may have logged more since it was read.
    while arrived and arrived[-1][1] > events[-1]["seq"]:
        arrived.pop()
    problems = [f"{event} never arrived" for event in set(logged) - set(arrived)]
    problems += [f"{event} arrived, and is not in the log" for event in set(arrived) - set(logged)]
    return problems or ([] if arrived == logged else ["the events arrived in another order"])


def is_checkpoint(event):
    return event["type"] in ("checkpoint", "checkpoint_part")


def archive_problems(history, events):
    """Less what forks took back, it must have each of the log's events once. It may have later ones too."""
    try:
        archived = standing_events(history)[: len(events)]
    except AssertionError as error:
        return [f"its files are no chain, or repeat or skip events: {error}"]
    problems = [
        f"it has {own} for {logged}" for own, logged in zip(archived, events, strict=False) if own != logged
    ]
    return problems + [f"it lacks event {event['seq']}" for event in events[len(archived) :]]


def _changes_by_caller(events):
    rider_of, changes = {}, defaultdict(list)
    held = {event["offer_id"] for event in events if event["type"] == "offer_held"}
    wins = {e["seq"] for e in events if e["type"] == "offer_accepted" and e["offer_id"] in held}
    for event in events:
        kind = event["type"]
        # A held yes wins by what happens to another offer.
        if event["seq"] in wins:
            continue
        if kind == "trip_requested":
            rider_of[event["trip_id"]] = event["rider_id"]
        # A decline with a reason is a floor's, or part of a leave or a rejoin.
        if kind not in _FIELD_OF or (kind == "offer_declined" and "reason" in event):
            continue
        by_rider = kind in ("trip_requested", "trip_cancelled")
        caller = rider_of[event["trip_id"]] if by_rider else event["driver_id"]
        value = event.get(_FIELD_OF[kind])
        # If a rejoin is what lets a held yes win, the line is one shorter by the time of the reply.
        if kind == "driver_rejoined" and event["seq"] + 1 in wins:
            value -= 1
        changes[caller].append((kind, value))
    return changes


def _changes_against_log(ledger, events):
    """Every call was repeated until it was answered, so the two must be equal."""
    in_log = _changes_by_caller(events)
    for caller in sorted(in_log.keys() | ledger.changes.keys()):
        told, logged = ledger.changes[caller], in_log[caller]
        lost, extra = Counter(told) - Counter(logged), Counter(logged) - Counter(told)
        yield from (("lost", f"{caller} was told of {change}") for change in lost.elements())
        yield from (("doubled", f"{caller} was not told of {change}") for change in extra.elements())
        if told != logged and not (lost or extra):
            yield "reordered", f"the changes of {caller} are logged in another order"


def _offers_against_log(ledger, events):
    made = {(e["offer_id"], e["driver_id"], e["trip_id"]) for e in events if e["type"] == "offer_made"}
    yield from (("lost", f"a reply showed the offer {offer}") for offer in ledger.offers - made)
    ends = Counter(e["offer_id"] for e in events if e["type"].removeprefix("offer_") in _OFFER_ENDS)
    for offer_id, _, _ in made:
        if ends[offer_id] != 1:
            yield "doubled" if ends[offer_id] else "stuck", f"offer {offer_id} ended {ends[offer_id]} times"


def _trips_against_log(queue, events, trips):
    last_events = {event["trip_id"]: event for event in events if event["type"] in _TRIP_STATUS_AFTER}
    for trip_id, event in last_events.items():
        trip = trips.get(trip_id) or queue.get(f"/trips/{trip_id}").json()
        if trip["status"] == "searching":
            yield "stuck", f"trip {trip_id} is still searching"
        elif (trip["status"], trip.get("driver_id")) != (
            _TRIP_STATUS_AFTER[event["type"]],
            event.get("driver_id"),
        ):
            yield "end state", f"{trip} does not follow from {event}"


def _line_against_log(queue, line):
    served, logged = queue.line(), [line.driver_at(place + 1) for place in range(len(line))]
    if served != logged:
        yield "end state", f"the line is {served}, and the log gives {logged}"


def _counters_against_log(queue, events):
    stats, logged = queue.get("/stats").json(), Counter(event["type"] for event in events)
    counted = {f"offer_{end}": sum(bin_[end] for bin_ in stats["offers"].values()) for end in _OFFER_ENDS}
    counted |= {f"trip_{end}": stats["trips"][end] for end in ("cancelled", "unfulfilled", "released")}
    if "overlap" in stats:
        counted["offer_held"] = stats["overlap"]["held"]
    for event_type, count in counted.items():
        if count != logged[event_type]:
            yield "end state", f"{event_type} is counted {count} times, and logged {logged[event_type]} times"
