"""What an operator does in the console."""

import re
from datetime import UTC, datetime
from urllib.parse import quote

from playwright.sync_api import expect

from rfifo.dispatch.mechanism.table import MECHANISMS
from rfifo.service.events.types import EVENT_TYPES
from tests.support.history.every_event import every_event
from tests.support.pages.accessibility import assert_accessible
from tests.support.pages.console import (
    MARKUP,
    confirm,
    latest,
    look_up,
    press,
    sentences,
)
from tests.support.service import token
from tests.support.waiting import until


def test_a_trips_history_reads_in_plain_words_and_grows(console, service, queue):
    queue.join("a", min_net_earnings=40)
    offer = queue.request(trip_id="t1")["offer"]
    holder, place = offer["driver_id"], offer["position"]
    page = console(service, queue=queue.name)

    look_up(page, "t1")
    expect(sentences(page)).to_have_text(
        [
            "Trip t1 was requested, to loop: earnings 30.00, net 30.00.",
            "Offer 1 of trip t1 went to driver a at place 1, the only place to draw from in bin 1.",
            "Driver a declined trip t1 at once: it is below their floor of 40.00.",
            "Offer 2 of trip t1 was drawn from places 3 to 5 (bin 2), among 3 eligible drivers: "
            f"it went to driver {holder} at place {place}.",
        ]
    )

    queue.answer(offer, "accept")
    expect(sentences(page).last).to_contain_text(f"{holder} accepted trip t1")
    expect(page.locator("#standing")).to_contain_text(f"Matched with driver {holder} at offer 2")

    page.locator("#standing a").click()
    expect(page.locator("#subject")).to_have_text(f"Driver {holder}")
    expect(sentences(page).last).to_have_text(f"Driver {holder} joined at place {place}.")

    for unknown in ("nobody", "..", "a/b"):
        page.goto(f"{service.url}/console#queue={queue.name}&driver={quote(unknown)}")
        expect(page.locator("#subject")).to_have_text(f"Driver {unknown}")
        expect(page.locator("#history-note")).to_contain_text("The log has nothing on this driver")


def test_every_event_of_an_eventful_day_makes_a_whole_sentence(console, service, tmp_path):
    rules = {"bins": [[1, 1], [2, 2]], "missed_offer_limit": 1, "patience": 3}
    queue = service.new_queue(**rules, offer_seconds=600.0)
    queue.request(trip_id="waits")
    queue.join("a", "b", "c", min_net_earnings=1)
    queue.request(trip_id="behind")
    queue.post("/drivers/a/rejoin")
    queue.post("/drivers/b/leave")
    queue.post("/trips/behind/cancel")
    queue.answer(queue.trip("waits")["offer"], "accept")
    queue.post("/trips/waits/release")
    queue.post("/trips/waits/cancel")
    queue.join("b", "c")
    queue.post("/drivers/a/heartbeat", min_net_earnings=None)
    queue.answer(queue.request(trip_id="undone")["offer"], "accept")
    queue.post("/trips/undone/cancel")
    queue.put(**rules, offer_seconds=0.05)
    queue.request(trip_id="missed")
    until(lambda: queue.events("trip_unfulfilled"))
    queue.join("a")
    now = datetime.now(UTC).isoformat()
    queue.post("/drivers/import", items=[{"driver_id": "moved", "joined_at": now}]).raise_for_status()
    for pause in ({"close": True}, {"freeze": True, "close": False}, {"reason": "Snow"}, {"reason": "Ice"}):
        queue.post("/pause", **pause).raise_for_status()
    events = queue.events() + every_event(service, tmp_path)

    page = console(service, queue=queue.name)
    worded = page.evaluate(
        """async (events) => {
            const { eventWords } = await import("./console/wording/words.js");
            const text = (part) => (typeof part === "object" ? `${part.text ?? part.id}` : part);
            return events.map((event) => eventWords(event).map(text).join(""));
        }""",
        events,
    )
    assert {event["type"] for event in events} == {*EVENT_TYPES}
    assert [words for words in worded if "an event of type" in words] == []
    assert [words for words in worded if re.search(r"undefined|null|NaN|false|,,|_|  |[^.]$", words)] == []


def test_the_pages_table_of_mechanisms_agrees_with_the_dispatchers(console, service):
    page = console(service, queue=service.new_queue().name)
    for name, mechanism in MECHANISMS.items():
        traits = page.evaluate(
            'async (name) => (await import("./console/mechanisms.js")).traitsOf(name)', name
        )
        assert traits["caption"].startswith(mechanism.title)
        assert traits["rule"] and traits["whyYou"]
        assert traits.get("hasBins", False) == ("overlapCaption" in traits) == mechanism.has_bins


def test_callers_text_is_shown_as_text(console, service):
    queue = service.new_queue(offer_seconds=600.0)
    driver_id, trip_id = f"{MARKUP}?#&driver=%41", f"{MARKUP}\"'"
    destination = f"<script>alert(1)</script>{MARKUP}"
    queue.join(quote(driver_id))
    queue.request(destination=destination, trip_id=trip_id)
    page = console(service, queue=queue.name)

    page.locator("#lanes a", has_text=destination).click()
    expect(page.locator("#subject")).to_have_text(f"Trip {trip_id}")
    expect(page.locator("#standing")).to_contain_text(destination)

    page.locator("#standing").get_by_role("link", name=driver_id).click()
    page.get_by_role("button", name="Remove").click()
    expect(page.locator("#confirm-title")).to_have_text(f"Remove {driver_id}?")
    confirm(page, "Remove", MARKUP)
    expect(sentences(page).first).to_have_text(f"An operator removed driver {driver_id}: “{MARKUP}”.")
    expect(page.locator("#injected, main img, body script")).to_have_count(0)


def test_only_an_operators_token_opens_a_guarded_console(console, guarded, queue):
    page = console(guarded, queue=queue.name)

    def sign_in(text):
        expect(page.get_by_label("Operator token")).to_be_focused()
        page.keyboard.insert_text(text)
        page.keyboard.press("Enter")

    for text, complaint in (
        ("“quoted”", "not a token"),
        ("nonsense", "That is not a token"),
        (token("operator", "a", secret="another service's secret, " * 3), "not made for this service"),
        (token("driver", "a"), "not an operator's"),
        (token("operator", "night-shift", seconds=-1), "expired"),
    ):
        sign_in(text)
        expect(page.locator("#token-error")).to_contain_text(complaint)
        expect(page.locator("#board")).to_be_hidden()

    assert_accessible(page)

    sign_in(token("operator", "night-shift"))
    press(page, "Pause queue")
    confirm(page, "Pause")
    expect(latest(page).first).to_have_text("Operator night-shift paused the queue.")

    page.reload()
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_label("Operator token")).to_be_visible()
    assert page.evaluate("sessionStorage.length + localStorage.length") == 0
