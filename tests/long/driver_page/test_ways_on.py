"""Each state has a true way on, and offers nothing that would be refused."""

import re

from playwright.sync_api import expect

from tests.support.pages.phone import FIGURES, button, does_not_see, press, sees, shows, sign_in
from tests.support.service import token
from tests.support.waiting import until

MARKUP = "<img src=x onerror=alert(1)>"


def matched(service, **rules):
    queue = service.new_queue(offer_seconds=600.0, **rules)
    queue.join("me")
    queue.answer(queue.request(trip_id="t", pickup_zone="Terminal 2")["offer"], "accept")
    return queue


def signed_in(phone, guarded, queue):
    page = phone(guarded, queue=queue.name)
    sign_in(page, token("driver", "me"))
    return page


def test_a_trip_is_driven_to_its_end(phone, guarded):
    queue = matched(guarded, complete_trips=True)
    page = signed_in(phone, guarded, queue)
    shows(page, "Pick up at Terminal 2")
    press(page, "Start the trip", "Yes, the rider is aboard", "Finish the trip")
    shows(page, "Have you dropped the rider off?")
    press(page, "Yes, the trip is over")
    shows(page, "Trip finished")
    assert queue.trip("t")["completed_at"]
    press(page, "Join the line")
    sees(page, "You are in line")


def test_a_trip_is_given_back(phone, guarded):
    queue = matched(guarded)
    page = signed_in(phone, guarded, queue)
    press(page, "Give the trip back")
    shows(page, "you do not get your place back")
    press(page, "Yes, give it back")
    sees(page, "You gave your trip back")
    assert queue.trip("t")["status"] == "searching"


def test_a_driver_whose_rider_never_came_joins_again_and_gets_the_place_back(phone, guarded):
    queue = matched(guarded, release_seconds=0.001)
    queue.join("other")
    page = signed_in(phone, guarded, queue)
    sees(page, "The trip is yours")
    expect(button(page, "Give the trip back")).to_have_count(0)
    press(page, "The rider did not come")
    shows(page, "Ask your platform to cancel")
    press(page, "Join the line again")
    shows(page, "Join as number 2")
    press(page, "Join the line")
    shows(page, "The trip to loop is still yours")

    queue.post("/trips/t/cancel")
    sees(page, "Number 1 of 2")
    does_not_see(page, "still yours")


def test_no_join_is_offered_while_it_would_be_refused(phone, guarded):
    queue = guarded.new_queue(capacity=1, airport="shared")
    other = guarded.new_queue(airport="shared")
    queue.join("me")
    page = signed_in(phone, guarded, queue)
    sees(page, "You are in line")

    def is_barred(words):
        shows(page, words)
        expect(button(page, "Join the line")).to_have_count(0)

    queue.post("/drivers/me/remove", reason="Touting", ban_seconds=600)
    is_barred("You are barred from this line")
    queue.post("/drivers/me/restore", reason="A mistake")
    sees(page, "The staff gave you your place back")
    queue.post("/drivers/me/leave")
    for change, words in [
        (lambda: queue.join("other"), "The line is full"),
        (lambda: queue.post("/pause", reason="Moving", close=True), "The line is closed"),
        (lambda: other.join("me"), f"You are in line at {other.name}"),
    ]:
        change()
        page.reload()
        is_barred(words)


def test_a_driver_whose_place_comes_back_after_an_outage_takes_it_up(phone, service):
    queue = service.new_queue(away_after_seconds=1.0, grace_seconds=0.0)
    since = queue.join("me")["joined_at"]
    until(lambda: queue.line() == [])
    queue.put()
    page = phone(service, queue=queue.name, driver="me")
    shows(page, "You were away for too long, and lost your place")
    queue.post("/restore", since=since, reason="The feed was down")
    shows(page, "Are you here?")
    press(page, "I am ready for offers")
    sees(page, "You are in line")


def test_signing_out_in_line_warns_and_can_leave_the_line(phone, guarded):
    queue = guarded.new_queue()
    queue.join("me")
    page = signed_in(phone, guarded, queue)
    sees(page, "You are in line")
    press(page, "Sign out")
    shows(page, "You are still in line")
    press(page, "Leave the line and sign out")
    sees(page, "Access token")
    assert queue.line() == []


def test_a_break_keeps_the_place_and_a_pause_is_explained(phone, service):
    queue = service.new_queue(**FIGURES, live=False, break_seconds=1230.0)
    queue.join("ahead", "me", "behind")
    page = phone(service, queue=queue.name, driver="me")
    press(page, "Leave the line")
    shows(page, "A break would keep your place for up to 20 min")
    press(page, "Stay", "Take a break")
    shows(page, re.compile(r"On a break.*min left.*2 of 3", re.S))
    assert queue.driver("me")["reason"] == "break"
    press(page, "End the break")
    shows(page, "Number 2 of 3")

    queue.post("/pause", reason=MARKUP, freeze=True)
    shows(page, f"Offers are paused: “{MARKUP}”")
    sees(page, "Time away does not count for now")
    does_not_see(page, "Next offer")
    queue.post("/resume")
    sees(page, "Next offer")
    does_not_see(page, "paused")
