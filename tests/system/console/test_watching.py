"""What the console shows of a queue."""

import asyncio
import re
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from rfifo.config.live.catalog import Catalog
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from tests.support.service import Service

EXAMPLE = {
    "live": False,
    "patience": 4,
    "max_bins": 2,
    "drivers_per_minute": 8.0,
    "destinations": [
        {"name": name, "trips_per_minute": rate, "earnings": earnings}
        for name, rate, earnings in [("far", 1.0, 75.0), ("loop", 6.0, 25.0), ("near", 3.0, 15.0)]
    ],
}
SET_HIDDEN = """(hidden) => {
    Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
}"""


def expect_dots(page, kind, count):
    expect(page.locator(f"#lot .{kind}")).to_have_attribute("d", re.compile(f"^(M[^M]+){{{count}}}$"))


def test_an_offer_moves_down_the_line_to_a_match(console, service, queue):
    trip = queue.request(trip_id="t1")
    page = console(service, queue=queue.name)
    lane = page.locator("#lanes li", has_text="loop")

    expect(page.locator(".band .places")).to_have_text(["1", "3–5"])
    expect(lane).to_contain_text("offer 1, place 1")
    expect(page.locator("#open .figure")).to_have_text("1")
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


def test_figures_are_set_against_the_plan_and_can_leave_out_the_past(console, service):
    queue = service.new_queue(**EXAMPLE)
    queue.join(*"abc")
    queue.answer(queue.request()["offer"], "accept")
    page = console(service, queue=queue.name)

    expect(page.locator("#length .note")).to_have_text("358 under the equilibrium of 360")
    expect(page.locator("#matched .note")).to_have_text("1 of 1; the plan expects 80%")
    expect(page.locator(".band .places")).to_have_text(["1", "181–360"])

    page.get_by_label("Period").select_option("recent")
    expect(page.locator("#matched .figure")).to_have_text("–")

    queue.put(**EXAMPLE, mechanism="strict_fifo")
    expect(page.locator("#mechanism")).to_contain_text("Strict FIFO")
    expect(page.locator(".band")).to_have_count(0)


def test_queues_are_picked_and_a_deleted_one_is_reported(console, service, queue):
    empty = service.new_queue()
    page = console(service, queue=queue.name)
    expect(page.locator("#length .figure")).to_have_text("5")

    page.get_by_label("Queue", exact=True).select_option(empty.name)
    expect(page.get_by_text("Nobody is in line.")).to_be_visible()
    expect(page.locator("#board")).not_to_contain_text(re.compile("NaN|undefined|null|Infinity"))

    service.http.delete(empty.path)
    expect(page.get_by_text(f"There is no queue named {empty.name}")).to_be_visible()


def test_data_is_marked_stale_until_the_service_is_back(console, tmp_path, shared_redis, queue):
    with Service(tmp_path, redis_url=shared_redis.url) as replica:
        page = console(replica, queue=queue.name)
        expect(page.locator("#connection")).to_have_text("Live")

        replica.kill()
        expect(page.get_by_role("alert").filter(has_text="This data is stale")).to_be_visible()
        expect(page.locator("#length .figure")).to_have_text("5")

        queue.join("f")
        replica.start()
        expect(page.locator("#length .figure")).to_have_text("6")
        expect(page.locator("#stale")).to_be_hidden()


def test_a_call_that_hangs_makes_the_data_stale_too(console, service, queue):
    page = console(service, queue=queue.name)
    expect(page.locator("#connection")).to_have_text("Live")

    held = []
    page.route("**/stats", lambda route: held.append(route))
    page.clock.set_fixed_time("2100-01-01")
    expect(page.locator("#stale")).to_contain_text("This data is stale")
    for route in held:
        route.abort()


def test_a_hidden_tab_makes_no_calls(console, service, queue):
    page = console(service, queue=queue.name)
    page.clock.install()
    page.reload()
    expect(page.locator("#connection")).to_have_text("Live")

    page.evaluate(SET_HIDDEN, True)
    page.evaluate("""() => {
        const send = window.fetch;
        window.polls = 0;
        window.fetch = (url, options) => ((window.polls += url.endsWith("/stats")), send(url, options));
    }""")
    page.clock.run_for(60_000)
    assert page.evaluate("window.polls") == 0

    queue.join("f")
    page.evaluate(SET_HIDDEN, False)
    expect(page.locator("#length .figure")).to_have_text("6")


def test_two_thousand_drivers_are_all_drawn_with_few_elements(console, service, shared_redis):
    queue = service.new_queue(bins=[[1, 1], [1500, 1500]], offer_seconds=600.0)

    async def fill():
        client = Client(Address.parse(shared_redis.url))
        await client.follow_primaries()
        commands = (await Catalog(client).load(queue.name)).commands
        for number in range(1, 2001):
            await commands.join(f"d{number}")
        await client.close()

    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, fill()).result()
    first_offer = queue.request()["offer"]
    page = console(service, queue=queue.name)
    expect_dots(page, "waiting", 1999)

    queue.answer(first_offer, "decline")
    expect(page.locator("#lanes")).to_contain_text("offer 2, place 1,500")
    assert page.locator("#line *").count() < 100

    page.get_by_role("slider").press("End")
    expect(page.locator("#pointed")).to_have_text("Place 2,000: d2000, waiting")


def test_nothing_is_wider_than_a_phone(console, service, queue):
    long_id = "W" * 128
    queue.join(long_id)
    queue.request(destination="W" * 200, trip_id=long_id)
    page = console(service, queue=queue.name, driver=long_id)
    page.set_viewport_size({"width": 320, "height": 640})

    expect(page.locator("#standing")).to_contain_text("Waiting at place 6")
    expect(page.locator("#lanes")).to_contain_text("offer 1")
    assert page.evaluate("document.documentElement.scrollWidth") == 320
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_role("dialog")).to_be_in_viewport(ratio=1)
