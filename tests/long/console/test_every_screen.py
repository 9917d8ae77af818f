"""Each screen and dialog is accessible, and fits a desk, a phone and large text."""

import pytest
from playwright.sync_api import expect

from tests.support.pages.accessibility import assert_accessible
from tests.support.pages.console import EXAMPLE, press

LONG_ID = "W" * 128
PHONE = {"viewport": {"width": 320, "height": 640}, "has_touch": True}
TOO_WIDE = """() => [document.documentElement, ...document.querySelectorAll("dialog[open], .card, .timeline")]
    .filter((node) => node.scrollWidth > node.clientWidth + 1).map((node) => node.id || node.tagName)"""


@pytest.fixture(scope="module")
def busy(service):
    queue = service.new_queue(**EXAMPLE, offer_seconds=600.0, products={"xl": {}})
    queue.join("a", "b", LONG_ID)
    queue.post(f"/drivers/{LONG_ID}/rejoin")
    queue.request(destination="W" * 200, trip_id=LONG_ID, pickup_zone="T2")
    service.http.patch(queue.path, json={"capacity": 500})
    queue.post("/pause", reason="W" * 200, freeze=True)
    return queue


@pytest.mark.parametrize(
    ("device", "text_size"),
    [({}, "100%"), (PHONE | {"color_scheme": "dark"}, "100%"), (PHONE, "200%")],
    ids=["desk", "dark phone", "large text"],
)
def test_each_screen_and_dialog(console, service, busy, device, text_size):
    page = console(service, device, queue=busy.name, driver=LONG_ID)
    page.evaluate("(size) => { document.documentElement.style.fontSize = size; }", text_size)

    def check():
        assert page.evaluate(TOO_WIDE) == []
        assert_accessible(page)

    def check_dialogs(*buttons):
        for button in buttons:
            press(page, button)
            expect(page.get_by_role("dialog")).not_to_contain_text("Checking…")
            check()
            page.keyboard.press("Escape")
            expect(page.get_by_role("button", name=button, exact=True)).to_be_focused()

    expect(page.locator("#standing")).to_contain_text("Waiting at place 3")
    expect(page.locator("#subject")).to_be_in_viewport()
    expect(page.locator("#lanes")).to_contain_text("offer 1")
    expect(page.locator("#acceptance")).to_be_visible()
    check()
    check_dialogs("Remove", "Restore place", "Download CSV", "Resume queue", "Change the pause")

    page.get_by_role("link", name="Trips", exact=True).click()
    page.locator("#trip-list a").first.click()
    expect(page.locator("#standing")).to_contain_text("From T2")
    check()
    check_dialogs("Cancel trip", "Restore lost places")

    page.get_by_role("link", name="Plan and rules").click()
    expect(page.locator("#revision-list table")).to_be_visible()
    expect(page.locator("#bin-results")).to_be_visible()
    check()
    check_dialogs("Reset the plan")

    page.goto(f"{service.url}/console#queue=missing")
    expect(page.locator("#no-queue")).to_be_visible()
    check()
