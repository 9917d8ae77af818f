"""Overlapping offers, floors and estimates in the console."""

import pytest
from playwright.sync_api import expect

from tests.support.pages.console import EXAMPLE, expect_dots


@pytest.fixture
def queue(service):
    """A trip is offered at once to a, b and c."""
    made = service.new_queue(bins=[[1, 1], [2, 2], [3, 3]], overlap=True, offer_seconds=600.0)
    made.join(*"abcd")
    return made


def test_a_held_yes_is_shown_until_an_earlier_offer_wins(console, service, queue):
    first, _, third = queue.request(trip_id="t1")["offers"]
    page = console(service, queue=queue.name, trip="t1")
    lane = page.locator("#lanes li", has_text="loop")
    expect(lane).to_contain_text("offer 3, place 3, 2 open ahead")
    expect(lane.locator(".stops .open")).to_have_count(2)

    queue.answer(third, "accept")
    expect(lane).to_contain_text("yes held at place 3, 2 open ahead")
    expect_dots(page, "held", 1)
    expect_dots(page, "offered", 2)
    expect(page.locator("#standing")).to_contain_text(
        "driver b. Offer 3 is with driver c, whose yes is held."
    )
    page.locator("#standing").get_by_role("link", name="c", exact=True).click()
    expect(page.locator("#standing")).to_contain_text("Said yes to trip t1, and the yes is held")

    queue.answer(first, "accept")
    expect(lane).to_contain_text("matched at place 1")
    expect(lane.locator(".stops i")).to_have_count(0)
    expect(page.locator("#events")).to_contain_text(
        "The held yes of driver c to trip t1 was withdrawn: a driver with an earlier offer said yes"
    )
    expect(page.locator("#acceptance tbody .share")).to_have_text(["100%", "–", "–", "–"])


def test_an_attempt_that_is_given_back_is_drawn_once(console, service, queue):
    _, second, _ = queue.request(trip_id="t1")["offers"]
    queue.answer(second, "accept")
    queue.post("/drivers/b/leave").raise_for_status()
    again = queue.trip("t1")["offers"][-1]
    page = console(service, queue=queue.name, trip="t1")

    expect(page.locator("#lanes")).to_contain_text(f"offer 3, place {again['position']}, 1 open ahead")
    expect(page.locator("#lanes .stops i")).to_have_class(["open", "passed"])
    expect(page.locator("#events")).to_contain_text(
        "The held yes of driver b to trip t1 was withdrawn: they left"
    )
    expect(page.locator("#events")).to_contain_text("It is expected to be taken in bin 3.")


def test_a_driver_has_floors_and_estimates_and_none_of_the_latter_in_a_pause(console, service):
    queue = service.new_queue(**EXAMPLE)
    queue.join("a")
    joined = queue.join("b", auto_floor=True)
    page = console(service, queue=queue.name, driver="b")
    standing = page.locator("#standing")

    expect(standing).to_contain_text("Estimated wait: 2 min.")
    expect(standing).to_contain_text(f"Automatic floor: {joined['suggested_min_net_earnings']:.2f}.")
    expect(page.locator("#events")).to_contain_text("joined at place 2, with an automatic floor.")

    queue.post("/pause").raise_for_status()
    page.goto(f"{service.url}/console#queue={queue.name}&driver=a")
    expect(standing).to_contain_text("No estimate of the wait for now. Suggested floor: ")
