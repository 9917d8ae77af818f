"""A phone in headless Chromium."""

import pytest

from tests.support.pages.browser import chromium
from tests.support.pages.phone import phones

browser = pytest.fixture(scope="module")(chromium)


@pytest.fixture
def phone(browser):
    with phones(browser) as open_page:
        yield open_page
