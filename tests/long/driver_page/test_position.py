"""The phone's position, by the browser's own emulation."""

from tests.support.pages.phone import INSIDE, OUTSIDE, does_not_see, move, press, sees, shows
from tests.support.samples.lots import OHARE, polygon
from tests.support.waiting import until

RULES = {"lot": polygon(OHARE), "away_after_seconds": 3.0, "offer_seconds": 600.0}
VAGUE_METERS = 3000


def test_a_join_is_told_what_is_wrong_with_its_position(phone, service):
    queue = service.new_queue(**RULES)
    page = phone(service, queue=queue.name, driver="me")
    page.context.grant_permissions([])
    press(page, "Join the line")
    shows(page, "This page may not use your location")
    for position, accuracy, words in [
        (OUTSIDE, 10, "Your phone was outside the waiting lot"),
        (INSIDE, VAGUE_METERS, "Your position is too vague"),
        (INSIDE, 10, "You are in line"),
    ]:
        move(page, position, accuracy)
        press(page, "Join the line")
        sees(page, words)
    does_not_see(page, "too vague")


def test_a_driver_in_line_is_told_why_they_are_away_and_comes_back(phone, service):
    queue = service.new_queue(**RULES)
    queue.join("me", **INSIDE)
    until(lambda: queue.driver("me")["reason"] == "silent")
    page = phone(service, lambda page: move(page, OUTSIDE), queue=queue.name, driver="me")
    shows(page, "Drive back into the lot")
    sees(page, "You lose your place in")
    move(page, INSIDE)
    sees(page, "You are in line")
    move(page, OUTSIDE)
    sees(page, "Drive back into the lot")
    move(page, INSIDE)
    sees(page, "You are in line")

    move(page, INSIDE, VAGUE_METERS)
    sees(page, "You are getting no offers")
    shows(page, "Turn on precise location")
    does_not_see(page, "silent")
    page.context.clear_permissions()
    page.context.grant_permissions([])
    shows(page, "This page may not use your location")
    move(page, INSIDE)
    sees(page, "You are in line")

    queue.request(trip_id="t")
    press(page, "Accept")
    sees(page, "The trip is yours")
    move(page, OUTSIDE)
    queue.post("/trips/t/cancel")
    shows(page, "Drive back to the lot")
    move(page, INSIDE)
    sees(page, "You are in line")


def test_a_place_that_was_lost_to_a_vague_position_says_so(phone, service):
    queue = service.new_queue(**RULES, grace_seconds=0.0)
    page = phone(service, lambda page: move(page, INSIDE), queue=queue.name, driver="me")
    press(page, "Join the line")
    sees(page, "You are in line")
    move(page, INSIDE, VAGUE_METERS)
    shows(page, "You lost your place, because your position was too vague")
