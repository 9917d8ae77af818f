"""What a person does in a tab. Each step waits until it can be taken."""

from selenium.common import (
    ElementClickInterceptedException,
    ElementNotInteractableException,
    StaleElementReferenceException,
    TimeoutException,
)
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

_PATIENCE_SECONDS = 30
_NOT_YET = (ElementClickInterceptedException, ElementNotInteractableException, StaleElementReferenceException)


class Tab:
    def __init__(self, browser):
        self.browser = browser

    def open(self, url, width, height):
        viewport = {"width": width, "height": height}
        self.browser.browsing_context.set_viewport(self.browser.current_window_handle, viewport)
        self.browser.get(url)

    def stand_at(self, origin, position):
        self.browser.permissions.set_permission("geolocation", "granted", origin)
        self.browser.emulation.set_geolocation_override(
            {**position, "accuracy": 10}, contexts=[self.browser.current_window_handle]
        )

    def sees(self, text, within="body"):
        self._until(lambda: text in self._text(within), f"No {text!r} in {within}")

    def no_longer_sees(self, text):
        self._until(lambda: text not in self._text("body"), f"Still {text!r}")

    def press(self, *names):
        for name in names:
            self._use(By.XPATH, f'(//button | //a)[normalize-space() = "{name}"]', lambda it: it.click())

    def type(self, field, text):
        self._use(By.CSS_SELECTOR, field, lambda it: it.send_keys(text))

    def enter(self, field, text):
        self.type(field, text + Keys.ENTER)

    def assert_fits(self):
        root = self.browser.find_element(By.TAG_NAME, "html")
        assert root.get_property("scrollWidth") <= root.get_property("clientWidth")

    def _text(self, within):
        return self.browser.find_element(By.CSS_SELECTOR, within).get_property("innerText")

    def _use(self, by, selector, action):
        def use_if_ready():
            # An open dialog comes last in the page, and covers the rest.
            for each in reversed(self.browser.find_elements(by, selector)):
                if each.is_displayed():
                    is_ready = each.is_enabled() and each.get_dom_attribute("aria-disabled") != "true"
                    if is_ready:
                        action(each)
                    return is_ready
            return False

        self._until(use_if_ready, f"Can't use {selector}")

    def _until(self, condition, complaint):
        try:
            WebDriverWait(self.browser, _PATIENCE_SECONDS, 0.1, _NOT_YET).until(lambda _: condition())
        except TimeoutException:
            raise AssertionError(f"{complaint}. The page says:\n{self._text('body')}") from None
