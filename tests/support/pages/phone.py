"""The driver's page on a phone. A test fails on an outside request, a policy violation or an error."""

from contextlib import contextmanager
from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.support.pages.accessibility import assert_accessible
from tests.support.pages.browser import watched_pages

INSIDE = {"latitude": 41.995, "longitude": -87.885}
OUTSIDE = {"latitude": 41.9, "longitude": -87.885}
FIGURES = {
    "drivers_per_minute": 8,
    "destinations": [
        {"name": name, "earnings": earnings, "trips_per_minute": rate}
        for name, earnings, rate in [("far", 75, 1), ("mid", 25, 6), ("near", 15, 3)]
    ],
}
_SKIP_A_SECOND = """() => {
  const now = performance.now.bind(performance);
  performance.now = () => now() + 1000;
}"""


@contextmanager
def phones(browser, width=390, height=740):
    """Yields a function that opens a tab on a service's page. Keyword arguments go into the address."""
    with watched_pages(browser, viewport={"width": width, "height": height}) as new_page:

        def open_page(service, prepare=None, prefix="", **route):
            page = new_page(service)
            if prepare:
                prepare(page)
            page.goto(f"{service.url}{prefix}/driver#{urlencode(route)}")
            return page

        yield open_page


def button(page, name):
    return page.get_by_role("button", name=name)


def press(page, *names):
    """Presses each in turn. The second in which a new screen takes no tap is skipped."""
    for name in names:
        button(page, name).wait_for()
        page.evaluate(_SKIP_A_SECOND)
        button(page, name).click()


def sees(page, text, **patience):
    expect(page.locator("main")).to_contain_text(text, use_inner_text=True, **patience)


def does_not_see(page, text):
    expect(page.locator("main")).not_to_contain_text(text, use_inner_text=True)


def shows(page, text, **patience):
    """A screen of its own kind, which is worth the time of the checks."""
    sees(page, text, **patience)
    assert_usable(page)


def sign_in(page, token):
    page.get_by_label("Access token").fill(token)
    page.locator("#token-form button").click()


def move(page, position, accuracy=10):
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({**position, "accuracy": accuracy})


def assert_usable(page):
    """Nothing lies beyond the screen's sides, and the main buttons are in sight and fit a thumb."""
    assert_accessible(page)
    size = page.viewport_size
    outside = """(width) => [...document.querySelectorAll("body *")]
        .filter((each) => each.getBoundingClientRect().right > width + 0.5).map((each) => each.outerHTML)"""
    assert page.evaluate(outside, size["width"]) == []
    for each in page.locator("#actions button").all():
        box = each.bounding_box()
        assert box["height"] >= 48 and box["y"] + box["height"] <= size["height"]
