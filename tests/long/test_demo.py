"""`rfifo demo`, as a newcomer runs it."""

import random
import signal
import sys
import tempfile
import time
from pathlib import Path

import pytest

from rfifo.audit.auditor import audit
from rfifo.config.live.plan import configured_plan
from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.files import load_one_queue
from rfifo.config.queue.keys import warnings_of
from rfifo.demo.airport import Traffic, demo_rules, with_large_cars
from rfifo.dispatch.mechanism.bins import place_value
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.traffic.decisions import PlanFollowers
from tests.support.history.copying import archived_events
from tests.support.programs import Program, rfifo
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service
from tests.support.waiting import until

WITHOUT_EXTRAS = """
import sys
sys.modules.update(dict.fromkeys(["aiohttp", "duckdb", "matplotlib", "tomli_w"]))
from rfifo.cli.main import main
main()
"""
DEMO = (sys.executable, "-c", WITHOUT_EXTRAS, "demo")
CONFIG = with_large_cars(load_one_queue(None)[1])


@pytest.fixture(scope="module")
def demo(tmp_path_factory, service, shared_redis):
    """Started with the variables of a real service."""
    folder = tmp_path_factory.mktemp("demo")
    (folder / "queues.toml").write_text("[queues.real]\n")
    real = {"config": folder / "queues.toml", "archive": folder / "real", "signing_key": folder / "real.pem"}
    with Service(folder, command=(*DEMO, "--archive", "own"), redis_url=shared_redis.url, **real) as running:
        yield running


def test_it_starts_with_a_full_line_and_a_past(demo):
    stats = demo.queue("ord").get("/stats").json()

    assert stats["length"] == pytest.approx(PlanFollowers(CONFIG).settled_length, rel=0.2)
    assert stats["trips"]["matched"] > 40
    assert demo.http.get("/console").status_code == 200


def test_its_first_drivers_are_imported_with_the_waits_of_a_settled_line(demo):
    drivers = PlanFollowers(CONFIG)
    waits = [e["waited_seconds"] for e in demo.queue("ord").events("driver_joined") if e.get("imported")]

    assert len(waits) == drivers.settled_length
    assert waits == sorted(waits, reverse=True)
    assert waits[0] / 60 == pytest.approx(len(waits) / drivers.arrivals_per_minute, rel=0.01)


def test_drivers_take_just_the_trips_that_are_worth_their_place(demo):
    bins = {product: configured_plan(own).bins for product, own in CONFIG.by_product.items()}
    events = demo.queue("ord").events()
    products = {e["trip_id"]: e.get("product", "standard") for e in events if e["type"] == "trip_requested"}
    offers = {event["offer_id"]: event for event in events if event["type"] == "offer_made"}

    def gains(answer):
        # An automatic floor follows the live plan, and is no answer of the driver's.
        answered = (
            offers[e["offer_id"]] for e in events if e["type"] == answer and e.get("reason") != "floor"
        )
        return [
            o["net_earnings"]
            - place_value(bins[products[o["trip_id"]]], CONFIG.cost_per_minute, o["position"])
            for o in answered
        ]

    assert min(gains("offer_accepted") + gains("offer_held")) > -0.01
    assert max(gains("offer_declined")) < 0


def test_offers_overlap_and_some_drivers_have_automatic_floors(demo):
    queue = demo.queue("ord")
    stats = queue.get("/stats").json()

    assert all(queue.get().json()["rules"][key] for key in ("live", "auto_margin", "learn_cost"))
    assert min(stats["overlap"].values()) > 0
    assert {driver["auto_floor"] for driver in queue.get("/drivers").json()["items"]} == {True, False}
    assert "floor" in {event.get("reason") for event in queue.events("offer_declined")}


def test_large_cars_serve_a_second_product(demo):
    queue = demo.queue("ord")
    standard, large = (queue.get("/plan", product=name).json() for name in ("standard", "xl"))
    drivers = list(queue.items("/drivers"))
    request = next(event for event in queue.events("trip_requested") if event.get("product") == "xl")
    trip = queue.trip(request["trip_id"])
    fare = load_one_queue(None)[1].destination_by_name[trip["destination"]].earnings

    assert (standard["trips_per_minute"], large["trips_per_minute"]) == pytest.approx((10.8, 1.2), rel=0.2)
    assert {tuple(driver["products"]) for driver in drivers} == {("standard",), ("standard", "xl")}
    assert request["earnings"] == pytest.approx(1.5 * fare, abs=0.01)
    assert (set(trip["metadata"]), set(drivers[0]["metadata"])) == ({"door"}, {"plate", "seats"})


def test_trips_are_driven_from_a_terminal_to_their_end_and_some_drivers_take_breaks(demo):
    queue = demo.queue("ord")
    completed = queue.events("trip_completed")
    trip = queue.trip(completed[0]["trip_id"])
    breaks = [event for event in queue.events("driver_away") if event["reason"] == "break"]

    assert len(completed) > 20
    assert trip["pickup_zone"].startswith("Terminal ")
    assert trip["matched_at"] < trip["started_at"] < trip["completed_at"]
    assert 0 < len(queue.events("driver_returned")) < len(breaks)


def test_a_visitor_is_offered_a_trip_and_nobody_answers_for_them(demo):
    queue = demo.queue("ord")
    queue.join("visitor")
    offer = until(lambda: queue.driver("visitor")["offer"], 120)
    answers = ("offer_accepted", "offer_held", "offer_declined")

    assert f"{demo.url}/driver#queue=ord&driver=visitor" in demo.log
    assert offer["expires_in_seconds"] > 15
    # A simulated driver answers within 8 s.
    until(
        lambda: (queue.driver("visitor")["offer"] or {"expires_in_seconds": 0})["expires_in_seconds"] < 21, 60
    )
    assert queue.events(*answers, driver_id="visitor") == []


@pytest.mark.parametrize("told", [7.0, 60.0])
async def test_after_a_wrong_cost_the_bins_come_back_in_ten_minutes_and_a_low_one_is_warned_of(
    tmp_path, told
):
    rules = demo_rules(CONFIG)
    traffic = Traffic("ord", rules, random.Random(0))
    with RedisServer(tmp_path) as server:
        client = Client(Address.parse(server.url))
        await client.follow_primaries()
        await traffic.play_past(client)
        await traffic.catalog.put("ord", rules.changed(driver_cost_per_hour=told))
        _, before = await traffic.catalog.use("ord", LiveQueue.with_snapshot)
        await traffic.skip(600)
        queue, after = await traffic.catalog.use("ord", LiveQueue.with_snapshot)
        await client.close()

    def times_off(snapshot):
        ratio = snapshot.plan["bins"][-1]["last"] / PlanFollowers(CONFIG).settled_length
        return max(ratio, 1 / ratio)

    # Drivers who hold out for large cars' trips lower the learned cost, so a low one is no sign of a mistake.
    is_warned = any(
        "drivers answer as if" in each for each in warnings_of(queue.config, {"standard": after.plan})
    )
    assert is_warned == (told < CONFIG.driver_cost_per_hour)
    assert after.plan["cost_per_hour"] == pytest.approx(CONFIG.driver_cost_per_hour, rel=0.25)
    assert times_off(after) < 0.6 * times_off(before)


def test_it_leaves_the_data_of_serve_alone(demo, service):
    assert [queue["name"] for queue in demo.http.get("/v1/queues").json()["items"]] == ["ord"]
    assert service.queue("ord").get("/drivers/driver-1").status_code == 404
    assert until(lambda: archived_events(demo.log_file.parent / "own", "ord"))
    assert not any((demo.log_file.parent / name).exists() for name in ("data", "real"))


def test_traffic_goes_on_after_the_rules_change(demo):
    queue = demo.queue("ord")
    assert queue.put(**queue.get().json()["rules"] | {"offer_seconds": 20.0}).status_code == 200
    change = queue.events("queue_configured")[-1]

    assert until(lambda: queue.events("offer_accepted", "offer_declined", cursor=change["id"]), 90)


@pytest.mark.parametrize("numbers", [[signal.SIGINT], [signal.SIGINT] * 8, [signal.SIGTERM], [signal.SIGHUP]])
def test_it_ends_cleanly(tmp_path, monkeypatch, numbers):
    # Not under tmp_path, which is too long for a socket.
    with tempfile.TemporaryDirectory() as scratch:
        monkeypatch.setenv("TMPDIR", scratch)
        with Service(tmp_path, command=DEMO) as running:
            assert list(Path(scratch).iterdir())
            for number in numbers:
                running.process.send_signal(number)
                time.sleep(0.05)
            assert running.process.wait(20) == 0
        assert "Traceback" not in running.log
        [archive] = Path(scratch).iterdir()
        assert running.log.endswith(f"The archive is in {archive}\n")
        findings = audit(archived_events(archive, "ord"))
        assert (findings.first_seq, findings.violations) == (1, [])


def test_a_busy_port_gets_a_message(demo):
    result = rfifo("demo", "--port", demo.port)

    assert result.returncode == 2
    assert "Change --host or --port" in result.stderr
    assert "Traceback" not in result.stderr


def test_it_prints_no_link_to_port_0(tmp_path):
    with Program([*DEMO, "--port", 0, "--archive", tmp_path], tmp_path / "demo.log") as running:
        until(lambda: "Serving" in running.log, 120)
    assert "open /driver#queue=ord&driver=visitor at that address" in running.log
