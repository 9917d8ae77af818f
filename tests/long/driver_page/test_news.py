"""The page says what the service says has happened, until the driver has seen it."""

from playwright.sync_api import expect

from tests.support.pages.phone import button, does_not_see, press, sees, shows
from tests.support.waiting import until

# A headless browser has no speaker, motor or screen, so the calls to them are counted.
COUNT_SIGNALS = """
window.signals = { notes: 0, vibrations: 0, locks: 0 };
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (when) { signals.notes++; start.call(this, when); };
navigator.vibrate = () => signals.vibrations++;
navigator.wakeLock.request = async () => {
  signals.locks++;
  return Object.assign(new EventTarget(), { release: () => signals.locks-- });
};
"""


def test_a_second_tab_tells_what_the_first_did(phone, service):
    queue = service.new_queue(offer_seconds=600.0)
    here, there = (phone(service, queue=queue.name, driver="me") for _ in range(2))
    sees(there, "Join as number 1")
    press(here, "Join the line")
    queue.request(earnings=12)
    sees(there, "12.00 to loop")
    press(here, "Decline")
    shows(there, "You declined the offer of 12.00 to loop")
    does_not_see(there, "ahead")

    queue.request()
    press(here, "Accept", "Start the trip", "Yes, the rider is aboard")
    shows(there, "Trip under way")


def test_a_limit_on_declines_is_told_before_and_after_it_costs_the_place(phone, service):
    queue = service.new_queue(mechanism="strict_fifo", decline_limit=1, offer_seconds=600.0)
    queue.join("me", "b", "c", "d")
    queue.request()
    page = phone(service, queue=queue.name, driver="me")
    shows(page, "If you decline or miss this one, you go to the back of the line")
    press(page, "Decline")
    sees(page, "Number 4 of 4")
    shows(page, "moved to the back of the line")
    does_not_see(page, "keep your place")


def test_a_release_names_who_made_it_and_a_new_join_is_no_place_back(phone, service):
    queue = service.new_queue(offer_seconds=600.0)
    queue.join("me")
    queue.answer(queue.request(trip_id="t")["offer"], "accept")
    page = phone(service, queue=queue.name, driver="me")
    sees(page, "The trip is yours")
    queue.post("/trips/t/release", driver_id="me")
    shows(page, "Your platform took your trip back")
    queue.post("/trips/t/cancel")

    press(page, "Join the line")
    sees(page, "You are in line")
    expect(page.locator("#news")).to_be_empty()


def test_a_cancel_outlasts_heartbeats_and_a_reload_until_it_is_seen(phone, service):
    queue = service.new_queue(offer_seconds=600.0, away_after_seconds=4.0)
    page = phone(service, queue=queue.name, driver="me")
    queue.request(trip_id="t")
    press(page, "Join the line", "Accept")
    sees(page, "The trip is yours")
    queue.post("/trips/t/cancel")
    news = "Your trip was cancelled, and you got your place back"
    shows(page, news)
    with page.expect_response("**/heartbeat"):
        page.reload()
    sees(page, news)

    press(page, "OK")
    page.reload()
    sees(page, "You are in line")
    does_not_see(page, news)


def test_a_lost_yes_stays_beside_the_next_offer(phone, service):
    queue = service.new_queue(bins=[[1, 1], [2, 2]], overlap=True, offer_seconds=600.0)
    queue.join("a", "me")
    ahead = queue.request(earnings=90)["offer"]
    page = phone(service, queue=queue.name, driver="me")
    page.get_by_text("Why you?").click()
    shows(page, "This is offer 2, for place 2. That place is yours.")
    press(page, "Accept")
    shows(page, "Your yes is in")
    expect(page.get_by_role("timer")).to_be_hidden()

    queue.request(trip_id="next", earnings=12)
    queue.answer(ahead, "accept")
    sees(page, "12.00 to loop")
    shows(page, "You said yes to 90.00 to loop, but it went to a driver ahead of you")
    queue.post("/trips/next/cancel")
    sees(page, "The offer of 12.00 to loop was cancelled")
    sees(page, "You said yes to 90.00")


def test_an_offer_that_ran_out_is_named_and_the_driver_can_come_back(phone, service):
    queue = service.new_queue(offer_seconds=1.0, missed_offer_limit=1, patience=1)
    queue.join("me", min_net_earnings=5)
    queue.request()
    page = phone(service, queue=queue.name, driver="me")
    shows(page, "You missed too many offers in a row")
    sees(page, "The offer of 30.00 to loop ran out")
    press(page, "I am ready for offers")
    sees(page, "You are in line")
    assert queue.driver("me")["min_net_earnings"] == 5


def test_an_offer_rings_and_vibrates_and_the_screen_stays_on_in_line(phone, service):
    queue = service.new_queue(offer_seconds=600.0)
    queue.join("me")
    page = phone(service, lambda page: page.add_init_script(COUNT_SIGNALS), queue=queue.name, driver="me")
    press(page, "Sound is off")
    expect(button(page, "Sound is off")).to_be_hidden()
    assert page.evaluate("signals") == {"notes": 0, "vibrations": 0, "locks": 1}

    queue.request()
    expect(page).to_have_title("Offer: 30.00 to loop")
    until(lambda: page.evaluate("signals.notes > 0 && signals.vibrations > 1"))
    press(page, "Accept")
    until(lambda: page.evaluate("signals.locks === 0"))
