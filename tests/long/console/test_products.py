"""Products, metadata, bans and the life of a trip in the console."""

from playwright.sync_api import expect

from tests.support.pages.console import (
    BOTH,
    MARKUP,
    close_after,
    confirm,
    dialog_text,
    sentences,
)


def test_a_product_has_its_own_line_bins_and_lanes(console, service, mixed):
    mixed.request(destination="ordinary")
    mixed.request(destination="large", product="xl", trip_id="t1", exclude_drivers=["e"])
    page = console(service, queue=mixed.name, driver="c")
    lanes = page.locator("#lanes bdi")
    expect(lanes).to_have_text(["ordinary"])
    expect(page.locator("#length .figure")).to_have_text("5")
    expect(page.locator("#fields dt")).to_have_text([*BOTH, "In line since"])
    expect(page.locator("#fields dd")).to_contain_text(["place 3 of 5, in bin 2", "place 1 of 2, in bin 1"])
    expect(sentences(page).last).to_contain_text("place 3 of the whole line. They serve standard, xl.")

    page.locator("#products").select_option("xl")
    expect(lanes).to_have_text(["large"])
    expect(page.locator("#length .figure")).to_have_text("2")
    expect(page.locator(".band")).to_have_count(1)
    expect(page.locator("#standing")).to_contain_text("At place 1 of 2, in bin 1, for xl")

    lanes.click()
    page.reload()
    expect(page.locator("#line-title")).to_have_text("The line for xl")
    expect(sentences(page).first).to_contain_text("Trip t1 was requested for xl")
    expect(sentences(page).first).to_contain_text("It is never offered to driver e.")
    mixed.join("c", products=["standard"])
    expect(page.locator("#events")).to_contain_text("Driver c declined trip t1 by dropping its product.")
    expect(page.locator("#acceptance tbody tr").first.locator("td").nth(2)).to_have_text("1")


def test_a_product_that_is_taken_away_gives_way_to_the_plain_queue(console, service, mixed):
    page = console(service, queue=mixed.name, product="xl")
    expect(page.locator("#length .figure")).to_have_text("2")

    assert mixed.put(offer_seconds=600.0).status_code == 200
    expect(page.locator("#no-product")).to_contain_text("no product named xl")
    expect(page.get_by_role("slider")).to_have_attribute("aria-valuemax", "5")
    expect(page.locator("#products")).to_be_hidden()
    expect(page.locator("#length h2")).to_have_text("Drivers in line")


def test_a_started_trip_shows_metadata_as_text_and_a_restore_warns_of_it(console, service, queue):
    queue.join("a", metadata={MARKUP: MARKUP})
    queue.answer(queue.request(trip_id="t1", metadata={"door": [1, {"x": None}]})["offer"], "accept")
    queue.post("/trips/t1/start")
    page = console(service, queue=queue.name, trip="t1")
    expect(page.locator("#standing")).to_contain_text("The rider was picked up at")
    expect(page.locator("#fields dd")).to_contain_text(['door: [1,{"x":null}]', f"{MARKUP}: {MARKUP}"])
    expect(page.locator("#injected, main img")).to_have_count(0)

    page.locator("#standing a").click()
    page.get_by_role("button", name="Restore place").click()
    expect(page.locator("#confirm-text")).to_contain_text("matched with trip t1, and that trip stays theirs")
    assert queue.driver("a")["status"] == "matched"
    confirm(page, "Restore anyway", "A mistake")
    expect(dialog_text(page)).to_contain_text(f"Trip t1 in {queue.name} is still matched to this driver")
    expect(sentences(page).first).to_contain_text("They are still matched with trip t1.")


def test_a_ban_and_a_pause_show_with_their_reasons(console, service, queue):
    page = console(service, queue=queue.name, driver="b")
    page.get_by_role("button", name="Remove").click()
    page.get_by_label("Ban from").select_option("For a week")
    confirm(page, "Remove", "Fraud")
    close_after(page, "They are banned until")
    expect(sentences(page).first).to_have_text("An operator removed driver b, with a ban of 7 days: “Fraud”.")
    expect(page.locator("#fields dt")).to_have_text(["Banned until"])
    assert queue.post("/drivers/b/join").status_code == 403

    page.get_by_role("button", name="Restore place").click()
    expect(page.locator("#confirm-text")).to_contain_text("Their ban is lifted.")
    confirm(page, "Restore", "Cleared")
    close_after(page, "The driver is at place 2 of 5.")
    expect(sentences(page).nth(1)).to_have_text("An operator lifted the ban on driver b: “Cleared”.")
    expect(page.locator("#fields dt")).to_have_text(["In line since"])

    page.get_by_role("button", name="Pause queue").click()
    confirm(page, "Pause", MARKUP)
    expect(page.locator("#paused")).to_contain_text(f"“{MARKUP}”")


def test_a_driver_on_the_way_back_is_told_apart(console, service):
    square = [[10, 10], [10.01, 10], [10.01, 10.01], [10, 10.01], [10, 10]]
    queue = service.new_queue(lot={"type": "Polygon", "coordinates": [square]}, away_after_seconds=600.0)
    queue.join("a", latitude=10.005, longitude=10.005)
    queue.answer(queue.request(trip_id="t1")["offer"], "accept")
    queue.post("/trips/t1/cancel")

    page = console(service, queue=queue.name, driver="a")
    expect(page.locator("#standing")).to_contain_text("they are not yet seen in the lot")
