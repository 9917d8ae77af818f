"""The driver's page, as a driver uses it. One module, so that all share a browser."""

import re

from playwright.sync_api import expect

from tests.support.lots import OHARE, polygon
from tests.support.service import token

MARKUP = "<img src=x onerror=alert(1)>"
INSIDE = {"latitude": 41.995, "longitude": -87.885}
OUTSIDE = {"latitude": 41.9, "longitude": -87.885}
FIGURES = {
    "drivers_per_minute": 8,
    "destinations": [
        {"name": name, "earnings": earnings, "trips_per_minute": rate}
        for name, earnings, rate in [("far", 75, 1), ("mid", 25, 6), ("near", 15, 3)]
    ],
}


def press(page, name):
    page.get_by_role("button", name=name).click()


def sees(page, text):
    expect(page.locator("main")).to_contain_text(text, use_inner_text=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_a_driver_signs_in_joins_sets_a_floor_and_drives_a_trip_across_a_reload(phone, guarded):
    queue = guarded.new_queue(**FIGURES, offer_seconds=600.0, live=False, products={"xl": FIGURES})
    secret, urls = token("driver", "d #1?", products=["xl"]), []
    page = phone(guarded, lambda page: page.on("request", lambda request: urls.append(request.url)))
    page.get_by_label("Access token").fill(secret)
    sees(page, "Your platform gives you this")
    press(page, "Sign in")
    page.get_by_label("Queue").select_option(queue.name)
    page.get_by_label("Driver id").fill("d #1?")
    sees(page, "Who is driving?")
    press(page, "Continue")
    page.get_by_label("xl").check()
    page.get_by_label("Plate").fill("AB 123")
    sees(page, "You will join at the tail")
    press(page, "Join the line")
    sees(page, re.compile(r"for standard\s+Place\s+1 of 1.*About 60 s.*Any time now.*worth\s+74.00", re.S))

    page.get_by_label("Automatic").check()
    page.get_by_label("My own floor").fill("20")
    press(page, "Save floor")
    sees(page, "Trips below 20.00 or below what your place is worth are declined")
    (driver,) = queue.items("/drivers")
    assert (driver["min_net_earnings"], driver["auto_floor"]) == (20, True)
    assert (driver["products"], driver["metadata"]) == (["standard", "xl"], {"plate": "AB 123"})

    queue.request(trip_id="t", destination=MARKUP, earnings=80, metadata={MARKUP: {"door": MARKUP}})
    sees(page, "This is offer 1, for place 1. That place is yours.")
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"^5\d\d s to answer"))
    press(page, "Accept")
    sees(page, "The trip is yours")
    page.reload()
    sees(page, f'{{"door":"{MARKUP}"}}')
    press(page, "Start")
    sees(page, "Trip under way")

    assert queue.trip("t")["started_at"]
    assert len(queue.events("driver_joined")) == 1
    assert [url for url in [*urls, page.url] if secret in url] == []


def test_offers_are_declined_held_taken_ahead_won_and_backed_out_of(phone, service):
    queue = service.new_queue(bins=[[1, 1], [2, 2]], overlap=True, offer_seconds=600.0)
    queue.join("a", "b", "me")
    queue.request(trip_id="busy", exclude_drivers=["b"])
    page = phone(service, queue=queue.name, driver="me")
    sees(page, "for place 2. Nobody there could be asked, and you, at place 3, were the nearest")
    press(page, "Decline")
    sees(page, "You are in line")
    expect(page.locator("#news")).to_be_hidden()
    queue.post("/trips/busy/cancel")

    ahead = queue.request(exclude_drivers=["b"])["offer"]
    sees(page, "Offer: loop")
    queue.answer(ahead, "accept")
    sees(page, "That trip went to a driver ahead of you")

    ahead = queue.request()["offer"]
    press(page, "Accept")
    sees(page, "Your yes is held")
    expect(page.get_by_role("timer")).to_be_hidden()
    queue.answer(ahead, "accept")
    sees(page, "A driver with an earlier offer took that trip")

    queue.join("c")
    queue.request(trip_id="won")
    press(page, "Accept")
    press(page, "Back out")
    sees(page, "You backed out of your trip")
    queue.answer(queue.trip("won")["offer"], "accept")
    page.reload()
    press(page, "Join the line")
    sees(page, "You are in line")
    expect(page.locator("#trip")).to_be_hidden()
    press(page, "Leave the line")
    sees(page, "You left the line")


def test_the_phones_position_decides_who_is_in_the_lot(phone, service):
    queue = service.new_queue(lot=polygon(OHARE), away_after_seconds=2.0, offer_seconds=600.0)
    page = phone(service, queue=queue.name, driver="me")
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation(OUTSIDE)
    press(page, "Join the line")
    sees(page, "You are outside the waiting lot")
    page.context.set_geolocation(INSIDE)
    press(page, "Join the line")
    sees(page, "You are in line")

    queue.request(trip_id="t")
    press(page, "Accept")
    sees(page, "Back out")
    page.context.set_geolocation(OUTSIDE)
    queue.post("/trips/t/cancel")
    sees(page, "Drive back to keep your place")
    page.context.set_geolocation(INSIDE)
    sees(page, "You are in line")
    page.context.set_geolocation(OUTSIDE)
    sees(page, "Your phone is outside the waiting lot")
    page.context.clear_permissions()
    sees(page, "Allow this page to use your location")


def test_missed_offers_a_pause_and_a_ban_are_explained(phone, service):
    queue = service.new_queue(offer_seconds=1.0, missed_offer_limit=1, patience=1)
    queue.join("me")
    queue.post("/pause", reason=MARKUP)
    page = phone(service, queue=queue.name, driver="me")
    sees(page, f"The queue is paused: “{MARKUP}”")
    queue.post("/resume")
    queue.request()
    page.reload()
    sees(page, "You missed too many offers in a row")
    press(page, "I am here")
    sees(page, "You are in line")

    queue.post("/drivers/me/remove", reason="Touting", ban_seconds=600)
    sees(page, "An operator has barred you until")
    press(page, "Join the line")
    sees(page, "You are barred from this queue for now")


def test_a_call_keeps_its_key_and_waits_for_retry_after(phone, service):
    queue, keys = service.new_queue(), []

    def busy_then_lost_then_through(route):
        keys.append(route.request.headers["idempotency-key"])
        if len(keys) == 1:
            route.fulfill(status=503, headers={"Retry-After": "20"}, body="No JSON")
        elif len(keys) == 2:
            route.fetch()
            route.abort()
        else:
            route.continue_()

    page = phone(service, lambda page: page.clock.install(), queue=queue.name, driver="me")
    page.route("**/join", busy_then_lost_then_through)
    press(page, "Join the line")
    sees(page, "No connection")
    page.clock.run_for(5000)
    page.wait_for_timeout(100)
    assert len(keys) == 1
    page.clock.fast_forward(16_000)
    sees(page, "You are in line")
    assert keys == [keys[0]] * 3


def test_a_silent_stream_is_replaced_under_a_path_prefix(phone, service):
    queue, streams = service.new_queue(offer_seconds=600.0), []
    queue.join("me")

    def proxy(route):
        url = route.request.url
        assert url.startswith(f"{service.url}/airport/")
        if url.endswith("/events"):
            streams.append(route)
        if route not in streams[:1]:
            route.continue_(url=url.replace("/airport/", "/", 1))

    def prepare(page):
        page.clock.install()
        page.route("**/*", proxy)

    page = phone(service, prepare, "/airport", queue=queue.name, driver="me")
    sees(page, "You are in line")
    queue.request()
    page.clock.fast_forward(30_000)
    expect(page.locator("#connection")).to_be_hidden()
    page.clock.fast_forward(15_000)
    sees(page, "Offer: loop")
    assert len(streams) == 2


def test_a_driver_whose_only_product_is_gone_can_join_again(service, phone):
    queue = service.new_queue(products={"xl": {}})
    queue.join("ana", products=["xl"])
    queue.post("/drivers/ana/leave")
    queue.put()

    page = phone(service, queue=queue.name, driver="ana")
    press(page, "Join the line")

    expect(page.locator("#headline")).to_have_text("You are in line")
    assert queue.driver("ana")["products"] == ["standard"]


def test_a_trip_that_rings_below_an_automatic_floor_is_explained(phone, service):
    queue = service.new_queue(**FIGURES, offer_seconds=600.0, live=False)
    queue.join("a", auto_floor=True)
    page = phone(service, queue=queue.name, driver="a")
    sees(page, "Missing that one does not count against you.")

    queue.request(earnings=5)
    sees(page, "this pays less. An automatic floor lets a trip through")
