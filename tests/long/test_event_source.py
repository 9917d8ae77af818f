"""A browser's own EventSource connects again whenever a stream ends, until a reply tells it to stop."""

import pytest

from tests.support.pages.browser import chromium

FOLLOW = """
(paths) => {
  window.followed = paths.map((path) => {
    const each = { source: new EventSource(path), statuses: [] };
    each.source.onmessage = (message) => each.statuses.push(JSON.parse(message.data).status);
    return each;
  });
}
"""
browser = pytest.fixture(scope="module")(chromium)


def test_it_gets_the_last_state_of_every_stream_that_ends_and_then_stops(service, browser):
    kept, deleted = service.new_queue(), service.new_queue()
    brief = service.new_queue(retention_seconds=0.5)
    kept.request(trip_id="finished"), kept.request(trip_id="under-way"), kept.post("/trips/finished/cancel")
    deleted.request(trip_id="t"), deleted.join("ana", min_net_earnings=99), brief.join("ana")
    expected = {
        f"{kept.path}/trips/finished/events": ["cancelled"],
        f"{kept.path}/trips/under-way/events": ["searching", "cancelled"],
        f"{brief.path}/drivers/ana/events": ["waiting", "left"],
        f"{deleted.path}/trips/t/events": ["searching"],
        f"{deleted.path}/drivers/ana/events": ["waiting"],
        f"{deleted.path}/events/stream": [],
    }
    page = browser.new_page()
    page.goto(f"{service.url}/healthz")
    page.evaluate(FOLLOW, list(expected))
    page.wait_for_function("followed.every((each) => each.source.readyState === 1 || each.statuses.length)")

    kept.post("/trips/under-way/cancel"), brief.post("/drivers/ana/leave")
    assert service.http.delete(deleted.path, params={"force": True}).is_success
    page.wait_for_function(
        "followed.every((each) => each.source.readyState === EventSource.CLOSED)", timeout=40_000
    )
    assert page.evaluate("followed.map((each) => each.statuses)") == list(expected.values())
    assert service.metric("rfifo_open_streams") == 0
