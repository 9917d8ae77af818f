"""Headless Chromium, and a page that fails its test on an outside request, a policy violation or an error."""

from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.programs import need_program

_PATIENCE_MS = 20_000
_QUIET_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
_REPORT_VIOLATIONS = """
addEventListener("securitypolicyviolation", (event) => console.error(`Violated ${event.violatedDirective}`))
"""

expect.set_options(timeout=_PATIENCE_MS)


# Playwright keeps an event loop running in this thread, so it must stop before another module's async tests.
@pytest.fixture(scope="module")
def browser():
    program = need_program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET_FLAGS)


@pytest.fixture
def console(browser):
    """Opens the console of a service. Keyword arguments go into the address."""
    context = browser.new_context(viewport={"width": 1280, "height": 900})
    context.set_default_timeout(_PATIENCE_MS)
    context.add_init_script(_REPORT_VIOLATIONS)
    faults = []

    def open_console(service, **route):
        def check_request(request):
            if not request.url.startswith(f"{service.url}/"):
                faults.append(request.url)

        def check_message(message):
            # The browser logs each refusal and each lost connection, which tests cause on purpose.
            if message.type == "error" and not message.text.startswith("Failed to load resource"):
                faults.append(message.text)

        page = context.new_page()
        page.on("request", check_request)
        page.on("console", check_message)
        page.on("pageerror", faults.append)
        page.goto(f"{service.url}/console#{urlencode(route)}")
        return page

    yield open_console
    context.close()
    assert faults == []


@pytest.fixture
def queue(service):
    """Five drivers, a to e. The first offer goes to the head, and the second to one of places 3 to 5."""
    made = service.new_queue(bins=[[1, 1], [3, 5]], offer_seconds=600.0)
    made.join(*"abcde")
    return made
