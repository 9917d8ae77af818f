"""The main paths of the driver's page. tests/long/driver_page has the rest."""

import re

from playwright.sync_api import expect

from tests.support.pages.phone import FIGURES, assert_usable, press, sees, sign_in
from tests.support.service import token

MARKUP = "<img src=x onerror=alert(1)>"


def test_a_driver_signs_in_joins_and_drives_a_trip_across_a_reload(phone, guarded):
    queue = guarded.new_queue(**FIGURES, offer_seconds=600.0, live=False)
    secret, urls = token("driver", "d #1?"), []
    page = phone(
        guarded, lambda page: page.on("request", lambda sent: urls.append(sent.url)), queue=queue.name
    )
    sign_in(page, secret)
    sees(page, "Join as number 1")
    press(page, "Join the line")
    sees(page, re.compile(r"Number 1 of 1.*About 60 s.*Any time now.*From 74.00", re.S))

    queue.request(trip_id="t", destination=MARKUP, earnings=80, pickup_zone="T2", metadata={"door": [MARKUP]})
    sees(page, f"80.00 to {MARKUP}")
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"^(600|5\d\d) s to answer"))
    assert_usable(page)
    press(page, "Accept")
    sees(page, "Pick up at T2")
    page.reload()
    sees(page, f'["{MARKUP}"]')
    press(page, "Start the trip", "Yes, the rider is aboard")
    sees(page, "Trip under way")

    assert queue.trip("t")["started_at"]
    assert [event["driver_id"] for event in queue.events("driver_joined")] == ["d #1?"]
    assert [url for url in [*urls, page.url] if secret in url] == []


def test_a_driver_declines_is_told_of_a_cancel_and_leaves(phone, service):
    queue = service.new_queue(offer_seconds=600.0)
    queue.join("me")
    queue.request(earnings=12)
    page = phone(service, queue=queue.name, driver="me")
    press(page, "Decline")
    sees(page, "You declined the offer of 12.00 to loop")

    queue.request(trip_id="t", earnings=90)
    sees(page, "90.00 to loop")
    queue.post("/trips/t/cancel")
    sees(page, "The offer of 90.00 to loop was cancelled")
    press(page, "Leave the line", "Yes, leave")
    sees(page, "You left the line")
    assert queue.line() == []
