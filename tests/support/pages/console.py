"""The console in headless Chromium: fixtures for a conftest to import, and what its tests share."""

import csv
import re
from contextlib import ExitStack
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.support.pages.browser import chromium, watched_pages

MARKUP = "<img src=x onerror=alert(1)><b id=injected>"
EXAMPLE = {
    "live": False,
    "patience": 4,
    "max_bins": 2,
    "drivers_per_minute": 8.0,
    "destinations": [
        {"name": name, "trips_per_minute": rate, "earnings": earnings}
        for name, rate, earnings in [("far", 1.0, 75.0), ("loop", 6.0, 25.0), ("near", 3.0, 15.0)]
    ],
}
BOTH = ["standard", "xl"]

browser = pytest.fixture(scope="module")(chromium)


@pytest.fixture
def console(browser):
    """Opens a service's console. `device` has the browser's options, and the rest goes into the address."""
    with ExitStack() as stack:

        def open_console(service, device=None, **view):
            options = {"viewport": {"width": 1280, "height": 900}, **(device or {})}
            page = stack.enter_context(watched_pages(browser, **options))(service)
            page.goto(f"{service.url}/console#{urlencode(view)}")
            return page

        yield open_console


@pytest.fixture
def queue(service):
    """Five drivers, a to e. The first offer goes to the head, and the second to one of places 3 to 5."""
    made = service.new_queue(bins=[[1, 1], [3, 5]], offer_seconds=600.0)
    made.join(*"abcde")
    return made


@pytest.fixture
def mixed(service):
    """Drivers a to e, of whom c and e also serve xl."""
    made = service.new_queue(bins=[[1, 1], [3, 5]], offer_seconds=600.0, products={"xl": {"bins": [[1, 1]]}})
    for driver_id in "abcde":
        made.join(driver_id, products=BOTH if driver_id in "ce" else ["standard"])
    return made


def look_up(page, text):
    page.get_by_label("Id to look up").fill(text)
    page.keyboard.press("Enter")


def sentences(page):
    """The history of whoever is looked up."""
    return page.locator("#events li > span")


def latest(page):
    return page.locator("#latest-events li > span")


def expect_dots(page, kind, count):
    expect(page.locator(f"#lot .{kind}")).to_have_attribute("d", re.compile(f"^(M[^M]+){{{count}}}$"))


def press(page, name, **options):
    page.get_by_role("button", name=name, exact=True).click(**options)


def dialog_text(page):
    return page.locator("#confirm-text")


def confirm(page, verb, reason=None, **options):
    button = page.get_by_role("dialog").get_by_role("button", name=verb, exact=True)
    expect(button).to_be_visible()
    if reason is not None:
        page.get_by_label("Reason").fill(reason)
    button.click(**options)


def close_after(page, outcome):
    expect(page.locator("#confirm-title")).to_have_text(re.compile(": (done|read this)$"))
    expect(dialog_text(page)).to_contain_text(outcome)
    page.get_by_role("dialog").get_by_role("button", name="Close").click()


def save_file(page):
    """From the open dialog, which it closes. Returns the file's name and its rows."""
    with page.expect_download() as download:
        press(page, "Save file")
    page.keyboard.press("Escape")
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        return download.value.suggested_filename, list(csv.DictReader(file))
