"""Headless Chromium, and pages that fail their test on an outside request, a policy violation or an error."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.support.programs import need_program

_PATIENCE_MS = 20_000
_QUIET_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
_REPORT_VIOLATIONS = """
addEventListener("securitypolicyviolation", (event) => console.error(`Violated ${event.violatedDirective}`))
"""

expect.set_options(timeout=_PATIENCE_MS)


def chromium():
    """For a module's fixture: Playwright's event loop must stop before another module's async tests."""
    program = need_program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET_FLAGS)


@contextmanager
def watched_pages(browser, **options):
    """Yields a function that makes a blank page, which may call only the given service."""
    context = browser.new_context(**options)
    context.set_default_timeout(_PATIENCE_MS)
    context.add_init_script(_REPORT_VIOLATIONS)
    faults = []

    def new_page(service):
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
        return page

    yield new_page
    context.close()
    assert faults == []
