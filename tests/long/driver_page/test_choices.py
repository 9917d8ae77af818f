"""Floors, products and the plate: kept, shown as they are, and read as meant."""

import re

from playwright.sync_api import expect

from tests.support.pages.phone import FIGURES, does_not_see, press, sees, shows, sign_in
from tests.support.service import token

AMOUNTS = {
    **dict.fromkeys(["25,50", "25.50", " $25.5 ", "25,50 €", "２５.５"], 25.5),
    **dict.fromkeys(["1,250.50", "1.250,50", "1 250,50"], 1250.5),
    **dict.fromkeys(["2,550", "2.550", "1,250,50", "25 50", "1e3", "ten", "$"], "NaN"),
    "-5": -5,
    " ": None,
}


def choices(queue):
    driver = queue.driver("me")
    return [driver[name] for name in ("min_net_earnings", "auto_floor", "products", "metadata")]


def test_choices_outlast_a_reload_and_a_trip_and_can_change_in_line(phone, service):
    queue = service.new_queue(**FIGURES, offer_seconds=600.0, live=False, products={"xl": FIGURES})
    page = phone(service, queue=queue.name, driver="me")
    press(page, "Change floor or car")
    page.get_by_label("Decline trips below").fill("25,50")
    page.get_by_label("Plate").fill("AB 123")
    shows(page, "Trips that your car can take")
    press(page, "Save")
    page.reload()
    shows(page, re.compile(r"Join as number 1.*25\.50 after costs.*AB 123", re.S))
    press(page, "Join the line", "Change floor or car")
    page.get_by_label("Automatic floor").check()
    press(page, "Cancel")
    sees(page, "You are in line")
    does_not_see(page, "Automatic")
    assert choices(queue) == [25.5, False, ["standard"], {"plate": "AB 123"}]

    queue.join("behind")
    press(page, "Change floor or car")
    expect(page.get_by_label("Automatic floor")).not_to_be_checked()
    page.get_by_label("Automatic floor").check()
    page.get_by_label("xl").check()
    press(page, "Save")
    shows(page, "Standard, xl")
    assert queue.line() == ["me", "behind"]

    queue.request(trip_id="t", earnings=200)
    press(page, "Accept", "Start the trip", "Yes, the rider is aboard")
    press(page, "Back at the airport", "Join the line")
    sees(page, "Number 2 of 2")
    assert choices(queue) == [25.5, True, ["standard", "xl"], {"plate": "AB 123"}]


def test_an_amount_is_read_one_way_or_refused_in_a_drivers_words(phone, service):
    queue = service.new_queue()
    queue.join("me", min_net_earnings=20)
    page = phone(service, queue=queue.name, driver="me")
    read = """async (texts) => {
      const { readAmount } = await import("./driver/shift/choices.js");
      return texts.map(readAmount).map((amount) => (Number.isNaN(amount) ? "NaN" : amount));
    }"""
    assert dict(zip(AMOUNTS, page.evaluate(read, list(AMOUNTS)), strict=True)) == AMOUNTS

    press(page, "Change floor or car")
    for typed, words in [("2,550", "Type the floor as an amount"), ("9" * 20, "That floor is too large")]:
        page.get_by_label("Decline trips below").fill(typed)
        press(page, "Save")
        shows(page, words)
        expect(page.get_by_label("Decline trips below")).to_have_value(typed)
        assert choices(queue)[0] == 20

    page.get_by_label("Decline trips below").fill("")
    press(page, "Save")
    sees(page, re.compile(r"Your floor\s+None"))
    does_not_see(page, "too large")
    assert choices(queue)[0] is None


def test_a_driver_whose_only_product_is_gone_can_join_again(phone, service):
    queue = service.new_queue(products={"xl": {}})
    queue.join("me", products=["xl"])
    queue.post("/drivers/me/leave")
    queue.put()
    page = phone(service, queue=queue.name, driver="me")
    press(page, "Join the line")
    sees(page, "You are in line")
    assert queue.driver("me")["products"] == ["standard"]


def test_an_offer_is_compared_with_waiting_after_the_same_costs(phone, service):
    queue = service.new_queue(**FIGURES, offer_seconds=600.0, live=False)
    queue.join("me")
    queue.request(trip_id="t", earnings=80, duration_minutes=30)
    page = phone(service, queue=queue.name, driver="me")
    shows(page, re.compile(r"80\.00 to loop.*Waiting is likely to earn you more.*70\.00.*74\.00", re.S))

    queue.post("/trips/t/cancel")
    queue.post("/drivers/me/heartbeat", auto_floor=True)
    queue.request(earnings=5)
    sees(page, "Your automatic floor let this through")


def test_a_signed_in_driver_is_asked_only_what_the_token_does_not_say(phone, guarded):
    guarded.new_queue()
    queue = guarded.new_queue(products={"xl": {}, "wav": {}})
    page = phone(guarded)
    shows(page, "Your platform gives you this")
    sign_in(page, "nonsense")
    sees(page, "That sign-in is not valid")
    sign_in(page, token("driver", "me", products=["xl"]))
    shows(page, "Where are you waiting?")
    expect(page.get_by_label("Driver id")).to_be_hidden()
    page.get_by_label("Queue").select_option(queue.name)
    press(page, "Continue", "Change floor or car")
    expect(page.locator("#products label")).to_have_text(["Standard", "xl"])
