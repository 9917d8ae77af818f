"""Each declared type of event is logged, as it is declared. The store's tests fail on any other type."""

import json

from pydantic import TypeAdapter

from rfifo.service.events.types import EVENT_TYPES, Event
from tests.support.history.every_event import every_event


def test_the_declared_types_are_logged_with_exactly_their_documented_fields(service, tmp_path):
    events, adapter = every_event(service, tmp_path), TypeAdapter(Event)
    for event in events:
        assert adapter.validate_json(json.dumps(event), strict=True).keys() == event.keys()
    assert {event["type"] for event in events} == {*EVENT_TYPES}
