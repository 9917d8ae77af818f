"""The checker that every page must pass can fail, and works under a strict content policy."""

import pytest

from tests.support.pages.accessibility import assert_accessible
from tests.support.pages.browser import chromium
from tests.support.programs import need_npm_package

browser = pytest.fixture(scope="module")(chromium)

PAGE = """<!doctype html><html lang="en"><title>Offer</title>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<main><p id="pay">$45</p><button id="accept">Accept</button></main>"""


def test_it_names_each_fault_and_its_element(browser):
    need_npm_package("axe-core")
    page = browser.new_page()
    page.set_content(PAGE)
    assert_accessible(page)

    page.evaluate("pay.style.color = '#ccc'; accept.textContent = ''")
    with pytest.raises(AssertionError) as failure:
        assert_accessible(page)

    assert failure.match(r"button-name: .*\n +#accept")
    assert failure.match(r"color-contrast: .*\n +#pay")
