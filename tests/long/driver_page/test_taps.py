"""A tap does only what the driver saw and meant."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.support.pages.phone import button, does_not_see, press, sees, shows


@contextmanager
def in_one_instant(page):
    """Stops the clock by which a screen ages, so that the taps are quick on any machine."""
    page.evaluate("() => { const at = performance.now(); performance.now = () => at }")
    yield
    page.evaluate("delete performance.now")


def spot_of(page, name):
    expect(button(page, name)).to_be_enabled()
    box = button(page, name).bounding_box()
    return box["x"] + box["width"] * 0.75, box["y"] + box["height"] / 2


def calls_of(page):
    """The last word of each change that the page asks for from now on."""
    calls = []
    page.on("request", lambda sent: sent.method != "GET" and calls.append(sent.url.rpartition("/")[2]))
    return calls


@pytest.fixture
def queue(service):
    return service.new_queue(offer_seconds=600.0)


def test_no_run_of_taps_on_accept_starts_the_trip(phone, service, queue):
    queue.join("me")
    queue.request(trip_id="t")
    page = phone(service, queue=queue.name, driver="me")
    calls, spot = calls_of(page), spot_of(page, "Accept")
    with in_one_instant(page):
        page.mouse.dblclick(*spot)
        sees(page, "The trip is yours")
        page.mouse.click(*spot)
        shows(page, "Drive to your rider")

    for name, then in [("Start the trip", "Is the rider in your car?"), ("Not yet", "Drive to your rider")]:
        expect(button(page, name)).to_be_enabled()
        page.mouse.click(*spot)
        shows(page, then)
    assert (calls, queue.trip("t")["started_at"]) == (["accept"], None)


@pytest.mark.parametrize("first", ["Join the line", "Decline"])
def test_a_second_tap_does_not_answer_the_trip_that_the_first_brought(phone, service, queue, first):
    if first == "Decline":
        queue.join("me")
        queue.request(earnings=90)
    queue.request(earnings=12)
    page = phone(service, queue=queue.name, driver="me")
    calls, spot = calls_of(page), spot_of(page, first)
    with in_one_instant(page):
        page.mouse.click(*spot)
        sees(page, "12.00 to loop")
        page.mouse.click(*spot)

    expect(button(page, "Accept")).to_be_enabled()
    assert len(calls) == 1
    assert queue.driver("me")["offer"]["earnings"] == 12


def test_an_offer_that_is_swapped_under_the_thumb_takes_no_tap(phone, service, queue):
    queue.join("me")
    queue.request(trip_id="rich", earnings=90)
    queue.request(earnings=12)
    page = phone(service, queue=queue.name, driver="me")
    calls, spot = calls_of(page), spot_of(page, "Accept")
    page.mouse.move(*spot)
    page.mouse.down()
    with in_one_instant(page):
        queue.post("/trips/rich/cancel")
        sees(page, "12.00 to loop")
        page.mouse.up()
        page.mouse.click(*spot)

    expect(button(page, "Accept")).to_be_enabled()
    shows(page, "The offer of 90.00 to loop was cancelled")
    assert calls == []


def test_an_offer_gets_one_answer_across_a_network_cut(phone, service, queue):
    queue.join("me")
    queue.request(trip_id="t")
    page = phone(service, queue=queue.name, driver="me")
    calls, decline = calls_of(page), spot_of(page, "Decline")
    page.context.set_offline(True)
    press(page, "Accept")
    shows(page, "Sending your yes")
    sees(page, "No connection")
    expect(button(page, "Decline")).to_have_count(0)
    page.mouse.click(*decline)

    page.context.set_offline(False)
    sees(page, "The trip is yours")
    does_not_see(page, "No connection")
    assert (set(calls), queue.trip("t")["driver_id"]) == ({"accept"}, "me")
