"""Both pages in Chromium, with tokens from a real OpenID Connect server."""

import pytest
from playwright.sync_api import expect

from tests.long.sign_in.provider import as_header, new_key
from tests.support.pages.browser import chromium, watched_pages
from tests.support.pages.phone import phones, press, sees, sign_in

browser = pytest.fixture(scope="module")(chromium)

# Long enough for a busy machine to draw both pages.
_SHORT_SECONDS = 15


@pytest.fixture
def phone(browser, trusting, queue):
    with phones(browser) as open_page:
        yield open_page(trusting, queue=queue.name)


@pytest.fixture
def console(browser, trusting, queue):
    with watched_pages(browser) as new_page:
        page = new_page(trusting)
        page.goto(f"{trusting.url}/console#queue={queue.name}&driver=ana")
        yield page


def sign_in_to_console(page, token):
    page.locator("#token").fill(token)
    page.keyboard.press("Enter")


def expect_ana_first(phone, console):
    sees(phone, "Number 1 of 2")
    expect(console.locator("#standing")).to_contain_text("Waiting at place 1")


def test_each_page_takes_only_the_groups_that_it_is_for(provider, queue, phone, console):
    ana, sam = provider.sign_in("ana"), provider.token_of("sam")
    for token, complaint in ((ana["id_token"], "not valid"), (sam, "not a driver's")):
        sign_in(phone, token)
        sees(phone, complaint)
    sign_in(phone, ana["access_token"])
    press(phone, "Join the line")
    sees(phone, "Number 1 of 1")
    assert queue.line() == ["ana"]

    for token, complaint in (
        (ana["id_token"], "--auth-audience"),
        (ana["access_token"], "not an operator's"),
    ):
        sign_in_to_console(console, token)
        expect(console.locator("#token-error")).to_contain_text(complaint)
    sign_in_to_console(console, sam)
    expect(console.locator("#standing")).to_contain_text("Waiting at place 1")
    expect(console.locator("#read-only")).to_be_visible()

    console.get_by_role("button", name="Sign out").click()
    sign_in_to_console(console, provider.token_of("olga"))
    console.get_by_role("button", name="Pause queue").click()
    console.get_by_label("Reason").fill("Snow")
    console.locator("#confirm-yes").click()
    expect(console.locator("#paused")).to_contain_text("olga")
    sees(phone, "paused")


def test_tokens_run_out_and_both_go_on_where_they_were(provider, queue, phone, console):
    queue.join("ana", "behind")
    ana, olga = (provider.sign_in(user, seconds=_SHORT_SECONDS) for user in ("ana", "olga"))
    sign_in(phone, ana["access_token"])
    sign_in_to_console(console, olga["access_token"])
    expect_ana_first(phone, console)

    sees(phone, "Your sign-in has run out. You get no offers until you sign in again.")
    expect(phone.locator("#shift")).to_be_hidden()
    expect(console.locator("#token-error")).to_contain_text("Your sign-in has expired.")
    expect(console.locator("#board")).to_be_hidden()

    queue.request(trip_id="t", headers=as_header(provider.backend_token()))
    sign_in(phone, provider.renewed(ana))
    press(phone, "Accept")
    sign_in_to_console(console, provider.renewed(olga))
    expect(console.locator("#standing")).to_contain_text("Matched")
    assert queue.trip("t")["driver_id"] == "ana"


def test_a_new_key_disturbs_nobody_and_a_withdrawn_one_asks_for_a_sign_in(
    provider, trusting, queue, phone, console
):
    def sign_both_in():
        sign_in(phone, provider.token_of("ana"))
        sign_in_to_console(console, provider.token_of("olga"))

    def rotate_to(*keys):
        provider.use_keys(*keys)
        # The next call names an unknown key, which has the keys fetched.
        trusting.http.headers.update(as_header(provider.token_of("olga")))

    queue.join("ana")
    sign_both_in()
    sees(phone, "Number 1 of 1")
    rotate_to(new_key(), *provider.keys)
    queue.join("behind")
    expect_ana_first(phone, console)
    expect(console.locator("#length .figure")).to_have_text("2")

    rotate_to(new_key())
    queue.post("/drivers/ana/heartbeat", min_net_earnings=1).raise_for_status()
    sees(phone, "You get no offers until you sign in again.")
    expect(console.locator("#token-error")).to_contain_text("keys were changed")
    sign_both_in()
    expect_ana_first(phone, console)
