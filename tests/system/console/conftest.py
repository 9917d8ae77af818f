"""The console in headless Chromium, and a queue to show in it."""

from urllib.parse import urlencode

import pytest

from tests.support.browser import chromium, watched_pages

browser = pytest.fixture(scope="module")(chromium)


@pytest.fixture
def console(browser):
    """Opens the console of a service. Keyword arguments go into the address."""
    with watched_pages(browser, viewport={"width": 1280, "height": 900}) as new_page:

        def open_console(service, **route):
            page = new_page(service)
            page.goto(f"{service.url}/console#{urlencode(route)}")
            return page

        yield open_console


@pytest.fixture
def queue(service):
    """Five drivers, a to e. The first offer goes to the head, and the second to one of places 3 to 5."""
    made = service.new_queue(bins=[[1, 1], [3, 5]], offer_seconds=600.0)
    made.join(*"abcde")
    return made
