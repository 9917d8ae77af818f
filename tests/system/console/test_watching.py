"""What the console shows of a queue."""

import re

from playwright.sync_api import expect

from tests.support.pages.accessibility import assert_accessible
from tests.support.pages.console import expect_dots, look_up, press, save_file


def test_an_offer_moves_down_the_line_to_a_match(console, service, queue):
    trip = queue.request(trip_id="t1")
    page = console(service, queue=queue.name)
    lane = page.locator("#lanes li", has_text="loop")

    expect(page.locator(".band .places")).to_have_text(["1", "3–5"])
    expect(lane).to_contain_text("offer 1, place 1")
    expect(page.locator("#waiting .note")).to_have_text("1 open offer")
    expect_dots(page, "offered", 1)
    expect_dots(page, "waiting", 4)

    queue.answer(trip["offer"], "decline")
    offer = queue.trip("t1")["offer"]
    expect(lane).to_contain_text(f"offer 2, place {offer['position']}")
    page.emulate_media(reduced_motion="reduce")
    band, marker = page.locator(".band").last.bounding_box(), lane.locator(".marker")
    marker.evaluate("(node) => Promise.allSettled(node.getAnimations().map((each) => each.finished))")
    assert band["x"] < marker.bounding_box()["x"] < band["x"] + band["width"]

    queue.answer(offer, "accept")
    expect(lane).to_contain_text(f"matched at place {offer['position']}")
    expect(page.locator("#length .figure")).to_have_text("4")
    expect(page.locator("#matched .figure")).to_have_text("100%")
    expect(page.locator("#match-time .figure")).to_have_text(re.compile(r"[\d.]+ s"))
    expect(page.locator("#acceptance tbody .share")).to_have_text(["0%", "100%", "–"])


def test_a_queue_that_serves_nobody_says_so_first_and_its_figures_agree(console, service):
    queue = service.new_queue(offer_seconds=600.0)
    queue.join("a")
    page = console(service, queue=queue.name)
    status = page.locator("#status")
    expect(status).to_contain_text(f"{queue.name} is well. 1 driver in line, and no rider waiting")

    queue.answer(queue.request()["offer"], "accept")
    for _ in range(40):
        queue.request()
    expect(status).to_contain_text("is failing. 40 riders are waiting, and no driver is in line.")
    expect(status).to_have_attribute("data-tone", "bad")
    expect(page).to_have_title(re.compile("is failing"))
    expect(page.locator("#waiting .figure")).to_have_text("40")
    expect(page.locator("#matched .figure")).to_have_text("2%")
    expect(page.locator("#match-time .note")).to_contain_text("still waiting")
    assert_accessible(page)


def test_the_address_gives_the_view_and_an_exact_id_opens_at_once(console, service, mixed):
    mixed.join("a1", "a2")
    page = console(service, queue=mixed.name)
    page.get_by_label("Product").first.select_option("xl")
    page.locator("#period").select_option("today")
    look_up(page, "a")
    expect(page.locator("#subject")).to_have_text("Driver a")
    expect(page.locator("#found a")).to_have_count(0)

    page.reload()
    expect(page.locator("#standing")).to_be_in_viewport(ratio=1)
    expect(page.locator("#subject")).to_be_focused()
    expect(page.locator("#period")).to_have_value("today")
    expect(page.locator("#length .figure")).to_have_text("2")
    expect(page.locator("#length .note")).to_contain_text("Whole line: 7")

    look_up(page, "nobody")
    expect(page.locator("#lookup-note")).to_contain_text("No driver, trip or rider")
    expect(page.locator("#history")).to_be_hidden()
    page.go_back()
    expect(page.locator("#subject")).to_have_text("Driver a")


def test_the_download_starts_from_what_is_on_screen(console, service, mixed):
    for product in ("standard", "xl", "standard"):
        mixed.answer(mixed.request(product=product)["offer"], "accept")
    page = console(service, queue=mixed.name, product="xl", driver="a")
    expect(page.locator("#matched .note")).to_contain_text("1 of 1")

    press(page, "Download history")
    name, rows = save_file(page)
    assert name == f"{mixed.name}-driver-a-events.csv"
    assert {(row["driver_id"], row["product"]) for row in rows} == {("a", "all products"), ("a", "standard")}

    press(page, "Download CSV")
    page.get_by_label("Which events").select_option(label="Matches")
    name, rows = save_file(page)
    assert name == f"{mixed.name}-xl-matches-hour.csv"
    assert [(row["driver_id"], row["product"]) for row in rows] == [("c", "xl")]
