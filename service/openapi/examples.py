"""An example of each body in the OpenAPI document."""

from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

import orjson

from rfifo.config.live.plan import configured_plan
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.views import Driver, Offer, Place, Trip
from rfifo.service.problems import Problem

_NOW = datetime(2026, 3, 1, 16, 15, tzinfo=UTC)
_OFFER = Offer(
    offer_id="920a6b904fb62e6d-2f1-8c3d0",
    trip_id="trip-1",
    driver_id="driver-17",
    position=17,
    attempt=3,
    bin=3,
    destination="area-8",
    earnings=45.31,
    duration_minutes=41.5,
    net_earnings=31.48,
    expires_at=datetime(2026, 3, 1, 16, 15, 15, tzinfo=UTC),
    expires_in_seconds=14.2,
    accepted=False,
    decline_counts=False,
    pickup_zone="Terminal 2",
    product="standard",
    metadata={"terminal": "2"},
)

_PLACE = Place(
    position=17,
    queue_length=214,
    bin=3,
    estimated_wait_seconds=1220.0,
    next_offer_seconds=0.0,
    suggested_min_net_earnings=35.51,
)

_DRIVER = Driver(
    driver_id="driver-17",
    status="offered",
    **_PLACE,
    offer=_OFFER,
    trip_id=None,
    reason=None,
    min_net_earnings=20.0,
    auto_floor=False,
    products=["standard"],
    places={"standard": _PLACE},
    last_trip_id=None,
    metadata={"plate": "AB 12345"},
    banned_until=None,
    joined_at=datetime(2026, 3, 1, 15, 32, tzinfo=UTC),
    pause=None,
    last_offer={
        "id": "5be07c11d2a94f30-2d8-7f2b1",
        "trip_id": "trip-0",
        "destination": "suburbs",
        "earnings": 75.0,
        "ended_at": datetime(2026, 3, 1, 16, 14, 10, tzinfo=UTC),
        "accepted": True,
        "outcome": "taken_ahead",
    },
    trip=None,
    last_change=None,
    declines_left=None,
    grace_seconds_left=None,
    break_seconds_left=None,
    position_too_vague=False,
)

_TRIP = Trip(
    trip_id="trip-1",
    rider_id="rider-5",
    destination="area-8",
    earnings=45.31,
    duration_minutes=41.5,
    status="searching",
    attempts=3,
    driver_id=None,
    reason=None,
    offer=_OFFER,
    offers=[_OFFER],
    product="standard",
    metadata={"terminal": "2"},
    driver_metadata=None,
    started_at=None,
    requested_at=_NOW,
    matched_at=None,
    completed_at=None,
    pickup_zone="Terminal 2",
    cancel_reason=None,
)

_RULES = {
    "patience": 12,
    "drivers_per_minute": 5.0,
    "destinations": [
        {"name": "suburbs", "trips_per_minute": 1.0, "earnings": 75.0},
        {"name": "area-8", "trips_per_minute": 6.0, "earnings": 45.31, "duration_minutes": 41.5},
    ],
}
_SUMMARY = {"name": "ord", "airport": "ord", "mechanism": "randomized_fifo", "paused": False, "length": 214}
_POSITION = {"latitude": 41.9951, "longitude": -87.8846, "accuracy_meters": 8.0}
_REASON = {"reason": "Phone failed; seen in the lot"}
_COUNTS = {
    "length": 214,
    "waiting_trips": 0,
    "longest_wait_seconds": 0.0,
    "abandoned_trips": 1,
    "equilibrium_length": 208.5,
    "trips": {"matched": 40, "cancelled": 2, "unfulfilled": 0, "released": 1},
    "offers": {"1": {"accepted": 40, "declined": 35, "expired": 3, "withdrawn": 1}},
}
_EVENT = {
    "id": "1772381700000-0",
    "seq": 753,
    "at": _NOW,
    "type": "offer_made",
    **{
        key: value
        for key, value in _OFFER.items()
        if key in ("offer_id", "trip_id", "driver_id", "expires_at")
    },
    "destination": "area-8",
    "earnings": 45.31,
    "duration_minutes": 41.5,
    "net_earnings": 31.48,
    "attempt": 3,
    "position": 17,
    "queue_length": 214,
    "bin": 3,
    "first": 12,
    "last": 40,
    "eligible": 27,
    "pick": "drawn",
    "draw": 851_240_117,
}
_REVISION = {
    "revision": 2,
    "by": "olga",
    "at": _NOW,
    "changes": [{"path": ["offer_seconds"], "before": 20.0, "after": 15.0}],
    "inherited": False,
}


def examples() -> dict[str, Any]:
    """By the name of the body's schema, or by its operation where the schema has no name."""
    rules = QueueConfig.model_validate(_RULES)
    plan = asdict(configured_plan(rules))
    return {
        "PhoneReport": _POSITION,
        "Join": _POSITION | {"min_net_earnings": 20.0, "metadata": {"plate": "AB 12345"}},
        "Heartbeats": {"items": [{"driver_id": "driver-17", **_POSITION}, {"driver_id": "driver-18"}]},
        "Import": {"items": [{"driver_id": "driver-17", "joined_at": "2026-03-01T15:32:00Z", **_POSITION}]},
        "ImportReplies": {"items": [{**_DRIVER, "imported": True}, Problem("banned").details]},
        "Restore": {"since": "2026-03-01T16:00:00Z", "reason": "The feed of heartbeats was down"},
        "RestoreReply": {
            "dry_run": False,
            "restored_count": 1,
            "skipped_count": 1,
            "skipped_by_reason": {"matched": 1},
            "restored": [{"driver_id": "driver-17", "lost_at": _NOW, "position": 17}],
            "skipped": [{"driver_id": "driver-18", "lost_at": _NOW, "reason": "matched"}],
            "warnings": [],
        },
        "Reason": _REASON,
        "Removal": {"reason": "Not in the lot", "ban_seconds": 3600},
        "TripRequest": {"destination": "area-8", "trip_id": "trip-1", "rider_id": "rider-5"},
        "Release": {"driver_id": "driver-17"},
        "Cancellation": {"reason": "The flight was diverted"},
        "Completion": {"earnings": 48.1},
        "Pause": {"reason": "The road to the terminals is closed"},
        "QueueConfig": _RULES,
        "QueuePatch": {"offer_seconds": 20, "bins": None},
        "RevisionPage": {"items": [_REVISION | {"config": rules.model_dump()}], "next": None},
        "Driver": _DRIVER,
        "Removed": {**_DRIVER, "status": "left", "position": None, "offer": None, "warnings": []},
        "Restored": {**_DRIVER, "status": "waiting", "offer": None, "warnings": []},
        "Quote": {
            "product": "standard",
            "position": 215,
            "estimated_wait_seconds": 2580.0,
            "usual_net_earnings": 40.18,
            "full": False,
            "closed": False,
            "pause": None,
            "banned_until": None,
            "in_another_queue": None,
            "products": ["standard"],
            "needs_position": True,
        },
        "HeartbeatReplies": {"items": [_DRIVER, Problem("unknown_driver").details]},
        "Trip": _TRIP,
        "Queue": _SUMMARY
        | {"bins": plan["bins"], "rules": rules.model_dump(), "warnings": []}
        | {"pause_reason": None, "closed": False, "frozen": False},
        "Plan": plan | {"made_at": _NOW, "product": "standard"},
        "Stats": {
            **_SUMMARY,
            **_COUNTS,
            "away": 6,
            "on_break": 2,
            "open_offers": 1,
            "overlap": {"held": 0, "yeses_lost": 0, "unanswered_lost": 0},
            "match_seconds": {"bounds": [10, 60], "counts": [22, 17, 1], "sum_seconds": 610.4},
            "driver_wait_seconds": {"bounds": [600, 3600], "counts": [3, 35, 2], "sum_seconds": 81_200.0},
            "products": {"standard": _COUNTS},
            "pause": None,
            "since": None,
        },
        "Health": {
            "well": False,
            "findings": [
                {"code": "paused", "severity": "warning", "detail": "It is paused, so no offers are made."}
            ],
        },
        "RestorePreview": {"position": 17, "changes": True},
        "FoundIds": {"items": [{"kind": "driver", "id": "driver-17"}], "more": False},
        "QueuePage": {"items": [_SUMMARY], "next": None},
        "DriverPage": {"items": [_DRIVER], "next": "412"},
        "TripPage": {"items": [_TRIP], "next": None},
        "EventPage": {"items": [_EVENT], "next": _EVENT["id"]},
        "WebhookMessage": {
            "type": "queue.events",
            "timestamp": _NOW,
            "data": {"queue": "ord", "events": [_EVENT]},
        },
        "follow_driver": _sent(_DRIVER),
        "follow_trip": _sent(_TRIP),
        "follow_events": f"id: {_EVENT['id']}\n{_sent(_EVENT)}",
        "Me": {"role": "driver", "subject": "driver-17"},
        "health": {"status": "ok"},
        "readiness": {"status": "ready"},
        "metrics": 'rfifo_queue_length{queue="ord"} 214.0\n',
    }


def _sent(document: object) -> str:
    return f"data: {orjson.dumps(document, None, orjson.OPT_UTC_Z).decode()}\n\n"
