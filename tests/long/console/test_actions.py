"""Each dialog says what will happen, shows that it is busy, and says what did happen."""

import re

from playwright.sync_api import expect

from tests.support.pages.accessibility import assert_accessible
from tests.support.pages.console import close_after, confirm, dialog_text, latest, press
from tests.support.waiting import until


def test_a_click_opens_a_driver_and_a_refusal_is_shown(console, service, queue):
    page = console(service, queue=queue.name)
    expect(page.locator(".band")).to_have_count(2)
    page.get_by_role("slider").click(position={"x": 10, "y": 5})
    expect(page.locator("#subject")).to_have_text("Driver a")

    queue.post("/drivers/a/leave")
    service.new_queue(airport=queue.name).join("a")
    page.get_by_role("button", name="Restore place").click()
    expect(page.locator("#confirm-error")).to_contain_text("stands in another queue")


def test_a_restore_that_comes_too_late_promises_no_place(console, service):
    queue = service.new_queue(retention_seconds=1.0, restore_seconds=0.0, release_seconds=0.0)
    queue.join("a")
    queue.post("/drivers/a/remove", reason="Touting", ban_seconds=3600)
    until(lambda: queue.get("/drivers/a/restore").json()["position"] is None)
    page = console(service, queue=queue.name, driver="a")

    press(page, "Restore place")
    expect(dialog_text(page)).to_contain_text("No place can come back")
    confirm(page, "Lift the ban", "Cleared")
    expect(page.locator("#confirm-title")).to_contain_text("read this")
    expect(dialog_text(page)).to_contain_text(re.compile("no place", re.IGNORECASE))
    assert (queue.line(), len(queue.events("ban_lifted"))) == ([], 1)


def test_an_action_that_would_change_nothing_is_not_offered(console, service, queue):
    page = console(service, queue=queue.name, driver="a")
    for button, words in (("Restore place", "nothing to restore"), ("Restore lost places", "no place lost")):
        press(page, button)
        expect(dialog_text(page)).to_contain_text(words)
        expect(page.locator("#confirm-yes")).to_be_hidden()
        page.keyboard.press("Escape")

    press(page, "Restore lost places")
    page.get_by_label("Places lost since").fill("2001-01-01T00:00")
    expect(dialog_text(page)).to_have_text("Choose a time within the last 24 hours.")


def test_removing_a_matched_driver_says_that_the_trip_stays_theirs(console, service, queue):
    queue.answer(queue.request(trip_id="t1")["offer"], "accept")
    page = console(service, queue=queue.name, driver="a")
    press(page, "Remove")
    expect(dialog_text(page)).to_contain_text("They keep trip t1.")
    expect(dialog_text(page)).not_to_contain_text("offer")
    confirm(page, "Remove", "Touting")
    close_after(page, "They keep trip t1.")
    assert queue.trip("t1")["driver_id"] == "a"


def test_a_slow_call_shows_as_busy_and_swallows_no_other(console, service, queue):
    page = console(service, queue=queue.name, driver="a")
    held = []
    page.route("**/remove", lambda route: held.append(route))
    press(page, "Remove")
    with page.expect_request("**/remove"):
        confirm(page, "Remove", "Touting")
    expect(page.locator("#confirm-yes")).to_have_text("Working…")
    page.keyboard.press("Escape")
    expect(page.locator("#outcomes")).to_have_text("Remove a: still working…")

    press(page, "Pause queue")
    confirm(page, "Pause")
    close_after(page, "The queue is paused.")
    (route,) = held
    route.continue_()
    expect(page.locator("#outcomes")).to_contain_text("Remove a: The driver is out of the line.")
    assert_accessible(page)
    press(page, "Dismiss")
    expect(page.locator("#outcome")).to_be_hidden()
    expect(page.locator("main")).to_be_focused()


def test_a_double_click_acts_once_and_leaves_the_outcome_on_show(console, service, queue):
    page = console(service, queue=queue.name, driver="a")
    press(page, "Remove", click_count=2)
    confirm(page, "Remove", "Touting")
    expect(page.locator("#confirm-title")).to_contain_text("done")
    # However late the second click comes, Close has taken the button's place.
    page.locator("#confirm-no").dispatch_event("click", {"detail": 2})
    close_after(page, "The driver is out of the line.")

    press(page, "Pause queue")
    confirm(page, "Pause", click_count=2)
    close_after(page, "The queue is paused.")
    assert len(queue.events("driver_removed", "queue_paused")) == 2


def test_it_asks_before_it_shortens_a_ban(console, service, queue):
    page = console(service, queue=queue.name, driver="a")
    press(page, "Remove")
    page.get_by_label("Ban from joining").select_option(label="For an hour")
    month = queue.post("/drivers/a/remove", reason="Touting", ban_seconds=29 * 86_400).json()["banned_until"]
    confirm(page, "Remove", "Parked badly")
    expect(dialog_text(page)).to_contain_text("would end that sooner")
    expect(dialog_text(page)).to_be_focused()
    assert queue.driver("a")["banned_until"] == month

    confirm(page, "Shorten the ban")
    close_after(page, "in place of")
    expect(page.locator("#events")).to_contain_text("It replaced a ban that had 29 days left.")


def test_a_second_tab_is_asked_before_it_changes_the_first_ones_pause(console, service, queue):
    first, second = (console(service, queue=queue.name) for _ in range(2))
    press(second, "Pause queue")
    expect(dialog_text(second)).to_contain_text("No new offer is made")
    press(first, "Pause queue")
    first.get_by_label("Freeze time away").check()
    confirm(first, "Pause", "Snow")
    close_after(first, "The queue is paused.")

    confirm(second, "Pause", "A crash")
    expect(second.locator("#confirm-error")).to_contain_text("nothing was done")
    expect(dialog_text(second)).to_contain_text(re.compile("paused already.*“Snow”.*would replace"))
    assert queue.get().json()["pause_reason"] == "Snow"
    confirm(second, "Change the pause")
    expect(first.locator("#paused")).to_contain_text("“A crash”. Time away is frozen.")
    expect(latest(first).first).to_have_text("An operator changed the pause: “A crash”, in place of “Snow”.")


def test_a_trip_that_ends_while_its_dialog_is_open_is_not_cancelled(console, service):
    queue = service.new_queue(offer_seconds=600.0, complete_trips=True)
    queue.join("a")
    queue.request(trip_id="t1")
    page = console(service, queue=queue.name, trip="t1")
    press(page, "Cancel trip")
    expect(dialog_text(page)).to_contain_text("The search ends")
    queue.answer(queue.trip("t1")["offer"], "accept")
    queue.post("/trips/t1/complete")

    confirm(page, "Cancel the trip", "No rider")
    expect(dialog_text(page)).to_have_text("This trip has ended, so there is nothing to cancel.")
    assert queue.trip("t1")["status"] == "matched"


def test_trying_again_after_a_lost_reply_changes_nothing_more(console, service, queue):
    def lose_the_reply(route):
        route.fetch()
        route.abort()

    page = console(service, queue=queue.name, driver="a")
    page.route("**/remove", lose_the_reply, times=1)
    press(page, "Remove")
    confirm(page, "Remove", "Parked badly")
    expect(page.locator("#confirm-error")).to_contain_text("trying again is safe")
    queue.join("a")
    confirm(page, "Remove")
    expect(page.locator("#confirm-title")).to_contain_text("Remove a: ")
    assert queue.line() == list("bcdea")
