"""Old data is called old, and is never shown under a new name."""

import re

from playwright.sync_api import expect

from tests.support.pages.accessibility import assert_accessible
from tests.support.pages.console import latest, look_up, press, sentences
from tests.support.service import token

SET_HIDDEN = """(hidden) => {
    Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
}"""


def test_a_network_cut_marks_the_data_old_and_a_new_name_clears_it(console, service, queue):
    other = service.new_queue()
    page = console(service, queue=queue.name, driver="a")
    expect(page.locator("#standing")).to_contain_text("Waiting at place 1")
    expect(page.locator("#length .figure")).to_have_text("5")

    page.context.set_offline(True)
    expect(page.locator("#status")).to_contain_text(re.compile("Can't tell.*does not answer.*is old"))
    expect(page.locator("#length .figure")).to_have_text("5")
    assert_accessible(page)
    press(page, "Remove")
    expect(page.locator("#confirm-error")).to_contain_text("Nothing was changed.")
    page.keyboard.press("Escape")

    look_up(page, "b")
    expect(page.locator("#lookup-note")).to_contain_text("The search failed.")
    expect(page.locator("#history")).to_be_hidden()
    page.get_by_label("Queue", exact=True).select_option(other.name)
    expect(page.locator("#verdict")).to_have_text(f"Can't tell whether {other.name} is well.")
    expect(page.locator("#board")).to_be_hidden()
    expect(page.locator("#pause")).to_be_hidden()

    page.context.set_offline(False)
    expect(page.locator("#length .figure")).to_have_text("0")
    expect(page.locator("#verdict")).to_have_text(f"{other.name} is well.")


def test_it_names_an_outage_of_redis_and_recovers_even_after_a_reload(console, own_redis, own_service):
    queue = own_service.new_queue()
    queue.join("a")
    page = console(own_service, queue=queue.name, driver="a")
    expect(page.locator("#standing")).to_contain_text("Waiting at place 1")

    own_redis.kill()
    expect(page.locator("#why")).to_contain_text("can't reach Redis")
    page.reload()
    expect(page.locator("#why")).to_contain_text("can't reach Redis")
    expect(page.locator("#board")).to_be_hidden()

    own_redis.start()
    expect(page.locator("#standing")).to_contain_text("Waiting at place 1")
    expect(page.locator("#verdict")).to_have_text(f"{queue.name} is well.")


def test_a_queue_that_is_made_anew_while_the_service_is_down_keeps_nothing(console, own_service):
    queue = own_service.new_queue()
    queue.join("old", "older")
    page = console(own_service, queue=queue.name, driver="old")
    expect(sentences(page)).to_have_count(1)

    own_service.kill()
    expect(page.locator("#why")).to_contain_text("does not answer")
    # So that it never sees the queue missing.
    page.context.set_offline(True)
    own_service.start()
    own_service.delete_queues()
    own_service.new_queue(queue.name).join("new")
    page.context.set_offline(False)

    expect(page.locator("#standing")).to_have_text("The queue has no record of this driver now.")
    expect(page.locator("#remove")).to_be_hidden()
    expect(sentences(page)).to_have_count(0)
    expect(latest(page).filter(has_text="joined")).to_have_text(["Driver new joined at place 1."])


def test_a_sign_in_that_expires_goes_on_where_it_was(console, guarded, queue):
    page = console(guarded, queue=queue.name, driver="b")
    page.locator("#token").fill(token("operator", "olga"))
    page.keyboard.press("Enter")
    press(page, "Remove")
    page.evaluate(
        "(old) => sessionStorage.setItem('rfifo-token', old)", token("operator", "olga", seconds=-1)
    )

    expect(page.locator("#token-error")).to_contain_text("Your sign-in has expired.")
    expect(page.locator("#board")).to_be_hidden()
    expect(page.locator("#token")).to_be_focused()
    page.keyboard.insert_text(f"Bearer {token('operator', 'olga')}")
    page.keyboard.press("Enter")
    expect(page.locator("#standing")).to_contain_text("Waiting at place 2")


def test_a_call_that_hangs_makes_the_data_stale_too(console, service, queue):
    page = console(service, queue=queue.name)
    expect(page.locator("#verdict")).to_contain_text("is well.")
    expect(page.locator("#length .figure")).to_have_text("5")

    held = []
    page.route("**/stats", lambda route: held.append(route))
    page.clock.set_fixed_time("2100-01-01")
    expect(page.locator("#why")).to_contain_text("The service has not answered yet. What you see is old")
    for route in held:
        route.abort()


def test_a_hidden_tab_makes_no_calls(console, service, queue):
    page = console(service, queue=queue.name)
    page.clock.install()
    page.reload()
    expect(page.locator("#verdict")).to_contain_text("is well.")
    expect(page.locator("#length .figure")).to_have_text("5")

    page.evaluate(SET_HIDDEN, True)
    page.evaluate("""() => {
        const send = window.fetch;
        window.polls = 0;
        window.fetch = (url, options) => ((window.polls += url.includes("v1/")), send(url, options));
    }""")
    page.clock.run_for(60_000)
    assert page.evaluate("window.polls") == 0

    queue.join("f")
    page.evaluate(SET_HIDDEN, False)
    expect(page.locator("#length .figure")).to_have_text("6")
