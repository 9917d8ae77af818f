"""What a support agent, who never read the paper, does in the console."""

import csv
import re
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from tests.support.pages.browser import watched_pages
from tests.support.pages.console import (
    look_up,
    press,
    save_file,
    sentences,
)
from tests.support.service import token

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "  =A1", "\u200b=A1", "\u3000\uff1dA1", "\uff20A1"]
LIKE_VALUES = ["007", "1e5", "1" * 20, "1/2", "MAR1", "1-Jan", "5%", "3:30 pm", "TRUE", "#N/A"]
GUARDED = [*FORMULAS, *LIKE_VALUES, "'a"]
UNTOUCHED = ["driver-7", "O'Hare", 'a "b", c', "7f3a-11", "2030-01-31T08:00:00Z", "Zürich", "1800000000000-0"]
BROKEN_UP = {"a;=A1": "a;'=A1", "\t=A1": "'\t'=A1", "a\n +A1": "a\n' +A1"}


def test_a_phone_searches_by_part_of_an_id_and_taps_a_term(browser, service, queue):
    queue.request(trip_id="trip-Anna", rider_id="anna-77")
    queue.request(trip_id="other", rider_id="bo")
    with watched_pages(browser, viewport={"width": 375, "height": 667}, has_touch=True) as new_page:
        page = new_page(service)
        page.goto(f"{service.url}/console#queue={queue.name}")
        expect(page.get_by_role("search")).to_be_in_viewport(ratio=1)

        page.get_by_role("button", name="Drivers' wait").tap()
        expect(page.get_by_text("How long a driver stood in line")).to_be_in_viewport(ratio=1)
        page.keyboard.press("Escape")
        expect(page.get_by_text("How long a driver stood in line")).to_be_hidden()

        look_up(page, "zz")
        expect(page.locator("#lookup-note")).to_contain_text("No driver, trip or rider")
        look_up(page, "ANN")
        expect(page.locator("#found a")).to_have_text(["Trip trip-Anna", "Rider anna-77"])
        page.locator("#found a").last.tap()
        expect(page.locator("#subject")).to_be_in_viewport()
        expect(page.locator("#standing a")).to_have_text(["trip-Anna"])

        queue.post("/trips/other/cancel")
        queue.request(trip_id="next", rider_id="anna-77")
        expect(page.locator("#standing a")).to_have_text(["next", "trip-Anna"])
        expect(page.locator("#events")).not_to_contain_text("other")


def test_a_viewer_reads_the_rules_and_the_pause_and_can_change_nothing(console, guarded, service):
    rules = {"bins": [[1, 1], [3, 4]], "offer_seconds": 150.0, "products": {"xl": {"patience": 5}}}
    queue = service.new_queue(**rules)
    queue.join(*"abcde")
    queue.post("/pause", reason="Snow")
    page = console(guarded, queue=queue.name, driver="a")
    page.get_by_label("Viewer or operator token").fill(token("viewer", "agent"))
    page.keyboard.press("Enter")

    expect(page.locator("#standing")).to_contain_text("Waiting at place 1")
    expect(page.locator("#paused")).to_contain_text("Snow")
    expect(page.locator("button:not(.term):visible")).to_have_text(
        ["Sign out", "Look up", "Download CSV", "Download history"]
    )
    expect(page.locator("#outside-bins")).to_contain_text("2 of 5 drivers are in no bin")
    expect(page.locator("#first-bin")).to_contain_text("Declining costs them nothing")
    page.locator("#history-terms").get_by_role("button", name="Bin").press("Enter")
    expect(page.get_by_text("A stretch of places in the line")).to_be_in_viewport(ratio=1)

    page.keyboard.press("Escape")
    page.get_by_role("link", name="Plan and rules").click()
    expect(page.locator("#rules")).to_contain_text(
        re.compile("150 seconds to answer.*after 12 offers.*1, 3.4")
    )
    expect(page.get_by_role("button", name="Reset the plan")).to_be_hidden()
    page.get_by_role("combobox", name="Product").select_option("xl")
    expect(page.locator("#rules")).to_contain_text("after 5 offers")
    expect(page.locator("#rules")).not_to_contain_text(re.compile("pinned|undefined|null|NaN"))


def test_today_is_the_viewers_own_day_and_holds_what_came_before_the_page(browser, service, queue):
    queue.answer(queue.request()["offer"], "accept")
    with watched_pages(browser, timezone_id="Asia/Kathmandu") as new_page:
        page = new_page(service)
        page.goto(f"{service.url}/console#queue={queue.name}")
        with page.expect_request(re.compile(r"/stats\?since=.*00\.000Z")) as asked:
            page.locator("#period").select_option("today")
        assert parse_qs(urlsplit(asked.value.url).query)["since"][0].endswith("T18:15:00.000Z")

        page.locator("#period").select_option("hour")
        expect(page.locator("#counted-since")).to_contain_text(
            re.compile("nearest that the service has|queue was made")
        )
        expect(page.locator("#matched .note")).to_contain_text("1 of 1")
        expect(page.locator("#driver-wait .note")).to_have_text("Mean; 9 in 10 within 60 s")


def test_the_csv_has_every_page_of_the_filtered_events_and_text_stays_text(console, service, queue):
    queue.join("007")
    queue.post("/drivers/007/remove", reason="=1+1")
    for _ in range(3):
        queue.post("/drivers/a/rejoin")
    page = console(service, queue=queue.name)
    # Small pages stand in for a long log.
    page.route(
        re.compile(r"/events\?.*limit=1000"),
        lambda route: route.continue_(url=route.request.url.replace("limit=1000", "limit=2")),
    )

    def saved(button, which):
        press(page, button)
        page.get_by_label("Which events").select_option(label=which)
        return save_file(page)[1]

    logged = [str(event["seq"]) for event in queue.events() if event["type"] != "checkpoint"]
    assert [row["seq"] for row in saved("Download CSV", "All")] == logged
    look_up(page, "00")
    expect(page.locator("#subject")).to_have_text("Driver 007")
    (row,) = saved("Download history", "Pauses, rules, resets, removals and restores")
    assert (row["driver_id"], row["reason"]) == ("'007", "'=1+1")
    assert row["description"] == "An operator removed driver 007: “=1+1”."

    written = page.evaluate(
        """async (values) => {
            const { csvFile } = await import("./console/actions/csv.js");
            return csvFile(values.map((value) => ({ value })), []).text();
        }""",
        [*GUARDED, *UNTOUCHED, *BROKEN_UP, -2.5],
    )
    cells = [row["value"] for row in csv.DictReader(written.splitlines(keepends=True))]
    assert cells == [*(f"'{text}" for text in GUARDED), *UNTOUCHED, *BROKEN_UP.values(), "-2.5"]
    assert written.endswith("\r\n-2.5\r\n")


def test_a_long_history_comes_a_page_at_a_time(console, service, queue):
    for _ in range(100):
        queue.post("/drivers/a/rejoin")
    page = console(service, queue=queue.name, driver="a")
    expect(sentences(page)).to_have_count(100)

    page.get_by_role("button", name="Show earlier").click()
    expect(sentences(page).last).to_have_text("Driver a joined at place 1.")
