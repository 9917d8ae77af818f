"""What the OpenAPI document says of the call that the service makes to a platform."""

from datetime import datetime
from typing import Any, Literal, NotRequired

from pydantic import with_config
from typing_extensions import TypedDict

from rfifo.service.events.types import Event


class WebhookData(TypedDict):
    queue: str
    """The queue's name."""
    events: list[Event]
    """Up to 100 events, in order, without `draws`, `config` or checkpoints."""
    missed: NotRequired[int]
    """How many events were trimmed from the log before they could be sent."""


@with_config(use_attribute_docstrings=True)
class WebhookMessage(TypedDict):
    type: Literal["queue.events"]
    timestamp: datetime
    """When the batch's last event was logged."""
    data: WebhookData
    """The batch."""


_HEADERS = {
    "webhook-id": "Names the message. It is part of what is signed.",
    "webhook-timestamp": "When this try was signed, in seconds since 1970.",
    "webhook-signature": "A signature for each secret, with spaces between. One must verify.",
}


def webhooks() -> dict[str, Any]:
    schema = {"$ref": "#/components/schemas/WebhookMessage"}
    operation = {
        "operationId": "queue_events",
        "summary": "Queue Events",
        "description": (
            "Sent to `--webhook-url`, and signed as Standard Webhooks specifies. Each queue's events arrive "
            "in order and at least once, so drop repeats by the queue and the event's `id`."
        ),
        "parameters": [
            {
                "name": name,
                "in": "header",
                "required": True,
                "description": about,
                "schema": {"type": "string"},
            }
            for name, about in _HEADERS.items()
        ],
        "requestBody": {"required": True, "content": {"application/json": {"schema": schema}}},
        "responses": {
            "2XX": {"description": "Received. After any other reply the events are sent again."},
            "410": {"description": "Gone. Nothing more is sent until a replica starts."},
        },
    }
    return {"queue.events": {"post": operation}}
