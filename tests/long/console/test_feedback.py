"""How the plan fares, in the console."""

from playwright.sync_api import expect

from tests.support.learning import ONE_FARE
from tests.support.pages.console import (
    close_after,
    confirm,
    latest,
)


def test_a_bins_shares_show_until_the_plan_is_reset(console, service):
    queue = service.new_queue(**ONE_FARE, overlap=True, auto_margin=True)
    queue.join("a")
    queue.answer(queue.request()["offer"], "accept")
    page = console(service, queue=queue.name, screen="rules")
    cells = page.locator("#bin-results tbody tr").first.locator("td")
    expect(page.locator("#cost-in-force")).to_have_text(
        "The configured cost is in force. None has been learned yet."
    )
    expect(cells.nth(2)).to_have_text("100%")
    expect(cells.last).to_have_text("1")

    page.get_by_role("button", name="Reset the plan").click()
    expect(page.locator("#confirm-text")).to_contain_text("for every product")
    assert queue.events("plan_reset") == []
    confirm(page, "Reset")
    close_after(page, "now plans from the figures in its rules")

    expect(cells).to_have_text([*"–––––", "1"])
    page.get_by_role("link", name="Overview").click()
    expect(latest(page).filter(has_text="reset")).to_contain_text("An operator reset the plan")


def test_a_cost_and_a_warning_that_come_with_a_plan_are_shown(console, service):
    queue = service.new_queue(**ONE_FARE, learn_cost=True)
    page = console(service, queue=queue.name, screen="rules")
    expect(page.locator("#costs dd")).to_have_text(["20.00", "–"])

    def reply_with(path, **fields):
        page.route(f"**{queue.path}{path}", lambda route: route.fulfill(json=route.fetch().json() | fields))

    # Learning that far takes several half-lives.
    reply_with("/plan", learned_cost_per_hour=45.5, cost_per_hour=45.5)
    reply_with("", warnings=["Set driver_cost_per_hour = 46."])
    queue.post("/plan/reset")

    expect(page.locator("#costs dd")).to_have_text(["20.00", "45.50"])
    expect(page.locator("#cost-in-force")).to_contain_text("The learned cost is in force")
    expect(page.locator("#warnings")).to_have_text("Set driver_cost_per_hour = 46.")
    expect(page.locator("#warning-count")).to_have_text("1 warning")
    page.unroute_all(behavior="ignoreErrors")


def test_an_offer_below_an_automatic_floor_says_why_it_rang(console, service):
    queue = service.new_queue(**ONE_FARE, live=False)
    queue.join("a", auto_floor=True)
    queue.request(trip_id="t", earnings=5)
    page = console(service, queue=queue.name, trip="t")

    expect(page.locator("#events")).to_contain_text("It is below their automatic floor, but is shown")
