"""An event of the log."""

from typing import Any

import orjson

from rfifo.dispatch.store.stored.packing import unpacked
from rfifo.dispatch.store.views.times import moment

Event = dict[str, Any]


def event_view(
    event_id: str, event_type: str, seq: int, at: int, fields: dict[str, Any] | None, config: bytes = b""
) -> Event:
    event = {"id": event_id, "seq": seq, "at": moment(at), "type": event_type, **(fields or {})}
    if terms := event.pop("terms", None):
        event["destination"], event["earnings"], event["duration_minutes"], offer_ms = terms
        event["expires_at"] = moment(at + offer_ms)
    if config:
        event["config"] = orjson.loads(unpacked(config))
    return event


def abridge(event: Event) -> Event:
    """What a platform is shown, by any route. It gets no checkpoints either, since they hold draws too."""
    # They would tell who gets the trip's next offers.
    event.pop("draws", None)
    event.pop("config", None)
    return event
