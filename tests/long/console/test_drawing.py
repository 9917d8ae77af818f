"""The line and the figures, in queues of every size."""

import asyncio
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from rfifo.config.live.catalog import Catalog
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from tests.support.pages.console import (
    EXAMPLE,
    expect_dots,
    press,
    sentences,
)


def test_figures_are_set_against_the_plan(console, service):
    queue = service.new_queue(**EXAMPLE)
    queue.join(*"abc")
    queue.answer(queue.request()["offer"], "accept")
    page = console(service, queue=queue.name)

    expect(page.locator("#equilibrium")).to_have_text("358 under the equilibrium of 360")
    expect(page.locator("#matched .note")).to_have_text("1 of 1; the plan expects 80%")
    expect(page.locator(".band .places")).to_have_text(["1", "181–360"])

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


def test_breaks_and_imports_are_told_apart(console, service):
    queue = service.new_queue(break_seconds=86_400.0)
    joined_at = (datetime.now(UTC) - timedelta(minutes=40)).isoformat()
    queue.post("/drivers/import", items=[{"driver_id": "a", "joined_at": joined_at}]).raise_for_status()
    queue.join("b")
    queue.post("/drivers/a/break").raise_for_status()
    page = console(service, queue=queue.name, driver="a")

    expect(page.locator("#standing")).to_contain_text("they are on a break. It can last another 2")
    expect(sentences(page)).to_have_text(
        [
            "Driver a began a break of up to 24 h, and keeps their place.",
            "Driver a was imported at place 1, having waited 40 min.",
        ]
    )
    expect(page.locator("#length .note")).to_have_text("1 on a break")
    expect_dots(page, "resting", 1)
    expect_dots(page, "away", 0)


def test_a_long_list_of_trips_comes_a_page_at_a_time_and_keeps_to_its_product(console, service):
    queue = service.new_queue(products={"xl": {}})
    queue.request(trip_id="large", product="xl")
    for _ in range(51):
        queue.request()
    page = console(service, queue=queue.name, screen="trips", product="standard")
    rows = page.locator("#trip-list li")
    expect(rows).to_have_count(50)
    press(page, "Show more")
    expect(rows).to_have_count(51)

    page.locator("#products").select_option("xl")
    expect(rows).to_contain_text(["large (xl): Waiting"])
    expect(page.locator("#trips-waiting")).to_contain_text("1 rider waiting")
