"""The main paths of the driver's page and of the console, in Firefox."""

import csv

from tests.support.pages.phone import FIGURES, INSIDE
from tests.support.samples.lots import OHARE, polygon
from tests.support.service import token
from tests.support.waiting import until

PHONE, DESK = (390, 740), (1280, 900)
MARKUP = "<img src=x onerror=alert(1)>"


def test_a_driver_signs_in_joins_from_the_lot_and_drives_a_trip_across_a_reload(tab, guarded):
    queue = guarded.new_queue(**FIGURES, offer_seconds=600.0, live=False, lot=polygon(OHARE))
    tab.stand_at(guarded.url, INSIDE)
    tab.open(f"{guarded.url}/driver#queue={queue.name}", *PHONE)
    tab.enter("#token", token("driver", "ana"))
    tab.sees("Join as number 1")
    tab.press("Join the line")
    tab.sees("Number 1 of 1")

    queue.request(trip_id="t", destination=MARKUP, earnings=80, pickup_zone="T2")
    tab.sees(f"80.00 to {MARKUP}")
    tab.assert_fits()
    tab.press("Accept")
    tab.sees("Pick up at T2")
    tab.browser.refresh()
    tab.press("Start the trip", "Yes, the rider is aboard")
    tab.sees("Trip under way")
    assert queue.trip("t")["started_at"]


def test_a_driver_declines_sets_a_floor_and_leaves(tab, service):
    queue = service.new_queue(offer_seconds=600.0)
    queue.join("ana")
    queue.request(trip_id="t", earnings=12)
    tab.open(f"{service.url}/driver#queue={queue.name}&driver=ana", *PHONE)
    tab.press("Decline")
    tab.sees("You declined the offer of 12.00 to loop")

    tab.press("Change floor or car")
    tab.type("#own-floor", "25,50")
    tab.press("Save")
    tab.sees("25.50 after costs")
    assert queue.driver("ana")["min_net_earnings"] == 25.5
    tab.press("Leave the line", "Yes, leave")
    tab.sees("You left the line")
    assert queue.line() == []


def test_both_pages_tell_of_a_redis_outage_and_recover(tab, own_service, own_redis):
    queue = own_service.new_queue()
    queue.join("ana")
    for page, well, down in (
        ("driver", "Number 1 of 1", "The queue's service is down"),
        ("console", "Waiting at place 1", "can't reach Redis"),
    ):
        tab.open(f"{own_service.url}/{page}#queue={queue.name}&driver=ana", *PHONE)
        tab.sees(well)
        with own_redis.killed():
            tab.sees(down)
            tab.assert_fits()
        tab.no_longer_sees(down)
        tab.sees(well)


def test_an_operator_signs_in_removes_restores_and_pauses(tab, guarded):
    queue = guarded.new_queue()
    queue.join(*"abc")
    tab.open(f"{guarded.url}/console#queue={queue.name}", *DESK)
    tab.enter("#token", token("operator", "olga"))
    tab.sees(f"{queue.name} is well.")
    tab.enter("#lookup-id", "b")
    tab.sees("Waiting at place 2")

    for action, line in (("Remove", "ac"), ("Restore place", "abc"), ("Pause queue", "abc")):
        tab.press(action)
        tab.enter("#confirm [name=reason]", MARKUP)
        tab.sees(": done", "#confirm-title")
        tab.press("Close")
        assert queue.line() == list(line)
    tab.sees(MARKUP, "#paused")
    assert queue.get().json()["paused"]


def test_an_operator_watches_a_trip_reads_each_screen_and_saves_the_log(tab, service, downloads):
    queue = service.new_queue(bins=[[1, 1], [3, 5]], offer_seconds=600.0)
    queue.join(*"abcde")
    tab.open(f"{service.url}/console#queue={queue.name}", *DESK)
    tab.sees("5", "#length .figure")
    offer = queue.request(trip_id="t1")["offer"]
    tab.sees("loop", "#lanes")
    tab.assert_fits()
    queue.answer(offer, "accept")
    tab.sees("accepted trip t1", "#latest-events")

    tab.press("Trips")
    tab.sees("t1", "#trip-list")
    tab.press("Plan and rules")
    tab.sees("10 minutes to answer", "#rules")

    tab.press("Download CSV", "Save file")
    saved = until(lambda: [file for file in downloads.glob("*.csv") if file.stat().st_size])[0]
    rows = csv.DictReader(saved.read_text("utf-8-sig").splitlines())
    assert [row["type"] for row in rows] == [event["type"] for event in queue.events()]
