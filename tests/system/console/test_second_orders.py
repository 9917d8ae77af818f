"""The console asks before an order undoes an earlier one."""

from playwright.sync_api import expect


def open_driver(console, service, queue):
    page = console(service, queue=queue.name)
    page.get_by_label("Id to look up").fill("a")
    page.get_by_role("button", name="Look up").click()
    return page


def test_it_asks_before_it_shortens_a_ban(console, service, queue):
    page = open_driver(console, service, queue)
    page.locator("#remove").click()
    # Another operator is quicker.
    month = queue.post("/drivers/a/remove", reason="Touting", ban_seconds=29 * 86_400).json()["banned_until"]
    page.get_by_label("Reason").fill("Parked badly")
    page.get_by_label("Ban from joining").select_option(label="For an hour")
    page.locator("#confirm-yes").click()
    expect(page.locator("#confirm-doubt")).to_contain_text("would end that sooner")
    expect(page.locator("#confirm-no")).to_be_focused()

    page.get_by_label("Ban from joining").select_option(label="For a day")
    expect(page.locator("#confirm-doubt")).to_be_hidden()
    page.locator("#confirm-yes").click()
    expect(page.locator("#confirm-yes")).to_have_text("Shorten the ban")
    assert queue.driver("a")["banned_until"] == month

    page.locator("#confirm-yes").click()
    expect(page.locator("#outcome")).to_contain_text("shortened the driver's ban")
    expect(page.locator("#events")).to_contain_text("It replaced a ban that had 29 days left.")


def test_it_asks_before_it_replaces_a_pauses_reason(console, service, queue):
    page = console(service, queue=queue.name)
    page.get_by_role("button", name="Pause queue").click()
    queue.post("/pause", reason="Snow")
    page.get_by_label("Reason").fill("A crash")
    page.keyboard.press("Enter")
    expect(page.locator("#confirm-doubt")).to_contain_text("paused already: “Snow”")
    assert queue.get().json()["pause_reason"] == "Snow"
    page.get_by_role("button", name="Replace the reason").click()
    expect(page.locator("#paused")).to_contain_text("A crash")


def test_trying_again_after_a_lost_reply_changes_nothing_more(console, service, queue):
    def lose_the_reply(route):
        route.fetch()
        route.abort()

    page = open_driver(console, service, queue)
    page.route("**/remove", lose_the_reply, times=1)
    page.locator("#remove").click()
    page.get_by_label("Reason").fill("Parked badly")
    page.keyboard.press("Enter")
    expect(page.locator("#confirm-error")).to_contain_text("trying again is safe")
    queue.join("a")
    page.locator("#confirm-yes").click()
    expect(page.locator("#confirm")).to_be_hidden()
    assert queue.line() == list("bcdea")
