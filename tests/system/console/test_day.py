"""The console through a day: trips to their end, and an outage of heartbeats."""

import re

from playwright.sync_api import expect

from tests.support.pages.console import (
    close_after,
    confirm,
    dialog_text,
    latest,
    press,
    sentences,
)
from tests.support.waiting import until


def test_trips_are_listed_with_those_that_wait_first_and_one_is_cancelled(console, service):
    queue = service.new_queue(offer_seconds=600.0, complete_trips=True)
    for trip_id, driver_id in (("done", "a"), ("coming", "b")):
        queue.join(driver_id)
        queue.answer(queue.request(trip_id=trip_id, pickup_zone="T2")["offer"], "accept")
    queue.post("/trips/done/complete", earnings=41)
    queue.request(trip_id="first")
    queue.request(trip_id="second")
    page = console(service, queue=queue.name, screen="trips")
    rows = page.locator("#trip-list li > span")
    expect(rows).to_contain_text(
        [
            "first: Waiting for a free driver.",
            "second: Waiting for a free driver.",
            "coming: Matched with driver b at offer 1. From T2 to loop, for 30.00.",
            re.compile(r"done: Completed by driver a at .*\. From T2 to loop, for 41.00."),
        ]
    )

    page.get_by_label("Which trips").select_option(label="Matched")
    expect(rows).to_have_count(1)
    rows.get_by_role("link", name="coming").click()
    press(page, "Cancel trip")
    expect(dialog_text(page)).to_contain_text("The rider loses driver b.")
    confirm(page, "Cancel the trip", "Flight diverted")
    close_after(page, "The trip is cancelled.Now driver b is at place 1.")
    expect(sentences(page).filter(has_text="cancelled, after")).to_have_text(
        "Trip coming was cancelled, after driver b had accepted it: “Flight diverted”."
    )
    assert queue.trip("coming")["cancel_reason"] == "Flight diverted"
    expect(page.get_by_role("button", name="Cancel trip")).to_be_hidden()


def test_an_outage_is_frozen_and_everyone_is_restored_after_a_dry_run(console, service):
    queue = service.new_queue(away_after_seconds=0.2, grace_seconds=0.0)
    queue.join(*"abc")
    until(lambda: not queue.line())
    queue.put(away_after_seconds=600.0)
    queue.join("newcomer", "c")
    queue.post("/drivers/c/leave")
    page = console(service, {"timezone_id": "Asia/Kathmandu"}, queue=queue.name)

    press(page, "Pause queue")
    page.get_by_label("Close the line").check()
    page.get_by_label("Freeze time away").check()
    confirm(page, "Pause", "Heartbeats are down")
    close_after(page, "New drivers can't join.Nobody loses their place")
    expect(page.locator("#paused")).to_contain_text("The line is closed to new drivers. Time away is frozen.")
    expect(page.locator("#status")).to_contain_text(f"{queue.name} is paused. No offers are made.")

    press(page, "Restore lost places")
    expect(dialog_text(page)).to_contain_text("In their old order: a, b.Left out: 1 left by choice since.")
    assert queue.line() == ["newcomer"]
    confirm(page, "Restore 2 places", "Our fault")
    close_after(page, "2 drivers got their place back.")
    assert queue.line() == ["a", "b", "newcomer"]
    expect(latest(page).filter(has_text="restored driver a")).to_have_text(
        "An operator restored driver a to place 1, in a restore of all lost places: “Our fault”."
    )
