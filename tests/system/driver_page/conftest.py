"""A phone in headless Chromium. Its test fails on an outside request, a policy violation or an error."""

from urllib.parse import urlencode

import pytest

from tests.support.browser import chromium, watched_pages

browser = pytest.fixture(scope="module")(chromium)


@pytest.fixture
def phone(browser):
    """Opens a service's page for drivers. Keyword arguments go into the address."""
    with watched_pages(browser, viewport={"width": 375, "height": 667}) as new_page:

        def open_page(service, prepare=None, prefix="", **route):
            page = new_page(service)
            page.on("dialog", lambda dialog: dialog.accept())
            if prepare:
                prepare(page)
            page.goto(f"{service.url}{prefix}/driver#{urlencode(route)}")
            return page

        yield open_page
