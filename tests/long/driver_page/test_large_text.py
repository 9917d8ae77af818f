"""The smallest phone, with text at twice its size and long names."""

from tests.support.pages.phone import FIGURES, phones, press, shows

LONG_NAME = "Schaumburg-Convention-Center-North"


def test_a_stay_and_a_trip_fit_a_narrow_screen_in_large_dark_text(browser, service):
    queue = service.new_queue(
        **FIGURES, offer_seconds=600.0, live=False, break_seconds=600.0, products={"wheelchair": FIGURES}
    )
    with phones(browser, width=320, height=568) as phone:
        page = phone(service, queue=queue.name, driver=LONG_NAME)
        page.emulate_media(color_scheme="dark")
        page.evaluate("document.documentElement.style.fontSize = '200%'")
        shows(page, "Join as number 1")
        press(page, "Change floor or car")
        shows(page, "wheelchair")
        press(page, "Cancel", "Join the line")
        shows(page, "Number 1 of 1")

        queue.request(trip_id="t", destination=LONG_NAME, earnings=1250, pickup_zone=LONG_NAME)
        shows(page, "1,250.00")
        headline, bar = (page.locator(each).bounding_box() for each in ("#headline", "#bar"))
        assert headline["y"] + headline["height"] <= bar["y"]
        press(page, "Accept")
        shows(page, "Pick up at")
        press(page, "Start the trip")
        shows(page, "Is the rider in your car?")
        press(page, "Not yet")
        queue.post("/trips/t/cancel")
        shows(page, "Your trip was cancelled")
