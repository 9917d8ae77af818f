"""Headless Firefox. Selenium drives it, because Playwright needs a build of its own."""

import pytest
from selenium import webdriver

from tests.long.firefox.tab import Tab
from tests.support.programs import need_program

# With no names to resolve, Firefox can't call its maker's services.
_PREFERENCES = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "browser.download.folderList": 2,
}
_REPORT_VIOLATIONS = """() => addEventListener(
  "securitypolicyviolation", (event) => console.error(`Violated ${event.violatedDirective}`)
)"""


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module")
def firefox(downloads):
    options = webdriver.FirefoxOptions()
    options.binary_location = need_program("firefox-esr")
    options.add_argument("--headless")
    options.enable_bidi = True
    for name, value in (_PREFERENCES | {"browser.download.dir": str(downloads)}).items():
        options.set_preference(name, value)
    # Given both programs, Selenium fetches none.
    geckodriver = webdriver.FirefoxService(need_program("geckodriver"))
    with webdriver.Firefox(options, geckodriver) as browser:
        browser.script.add_preload_script(_REPORT_VIOLATIONS)
        yield browser


@pytest.fixture
def tab(firefox):
    """Fails its test on a policy violation or an error."""
    first, faults = firefox.current_window_handle, []
    errors = firefox.script.add_javascript_error_handler(faults.append)
    messages = firefox.script.add_console_message_handler(faults.append)
    firefox.switch_to.new_window("tab")
    yield Tab(firefox)
    firefox.script.remove_javascript_error_handler(errors)
    firefox.script.remove_console_message_handler(messages)
    firefox.close()
    firefox.switch_to.window(first)
    assert [fault.text for fault in faults] == []
