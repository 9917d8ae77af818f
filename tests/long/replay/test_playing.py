"""`rfifo replay` against the real service."""

import json
import time

import pytest

from rfifo.config.live.plan import configured_plan
from rfifo.config.queue.files import load_one_queue
from rfifo.load.scaling import sped_up
from rfifo.load.tally import Tally
from tests.support.programs import free_port, rfifo
from tests.support.service import SECRET


@pytest.mark.parametrize("speed", [0.5, 60, 5000])
def test_a_sped_up_queue_has_the_bins_of_real_time(speed):
    config = load_one_queue(None)[1].changed(relocation_minutes=20.0)
    real, fast = (configured_plan(each).bins for each in (config, sped_up(config, speed)))
    assert [(b.first, b.last) for b in fast] == [(b.first, b.last) for b in real]
    assert [b.min_net_earnings for b in fast] == pytest.approx([b.min_net_earnings for b in real])


def test_every_trip_of_every_copy_ends_and_the_audit_is_clean(guarded, trips_file):
    arguments = ("--url", guarded.url, "--speed", 800, "--queues", 2, "--keep", "--json")
    summary = json.loads(rfifo("replay", trips_file, *arguments, RFIFO_AUTH_SECRET=SECRET).stdout)
    assert (summary["trips"], summary["errors_by_kind"]) == (80, {})
    assert summary["matched"] + summary["unfulfilled"] == 80
    assert summary["latency_ms"]["p99"] >= summary["latency_ms"]["p50"] > 0

    queues = [guarded.queue(name) for name in summary["queues"]]
    assert sum(len(queue.events("offer_accepted")) for queue in queues) == summary["matched"] > 0
    assert all(queue.events("offer_declined") for queue in queues)
    assert guarded.metric(
        "rfifo_http_requests_total", route="/v1/queues/{queue}/drivers/{driver_id}/heartbeat"
    )
    audit = rfifo("audit", "--url", guarded.url, "--queue", queues[0].name, RFIFO_AUTH_SECRET=SECRET)
    assert audit.returncode == 0, audit.stdout


@pytest.mark.parametrize("speed", [800, 20_000])
def test_it_plays_the_recommended_set_up(service, trips_file, speed):
    flags = ("--overlap", "--auto-margin", "--learn-cost", "--keep", "--json")
    summary = json.loads(rfifo("replay", trips_file, "--url", service.url, "--speed", speed, *flags).stdout)
    queue = service.queue(summary["queues"][0])
    rules = queue.get().json()["rules"]

    assert (summary["matched"] + summary["unfulfilled"], summary["errors_by_kind"]) == (40, {})
    assert rules["live"] and rules["learn_cost"] and rules["auto_margin"]
    assert rfifo("audit", "--url", service.url, "--queue", queue.name).returncode == 0


def test_under_overlap_held_and_withdrawn_offers_are_no_errors_and_lose_no_driver(service, trips_file):
    arguments = ("--url", service.url, "--speed", 800, "--overlap", "--overlap-margin", 3, "--keep", "--json")
    summary = json.loads(rfifo("replay", trips_file, *arguments).stdout)
    assert (summary["matched"] + summary["unfulfilled"], summary["errors_by_kind"]) == (40, {})

    queue = service.queue(summary["queues"][0])
    assert queue.events("offer_held")
    losers = set()
    for event in queue.events("offer_withdrawn", "offer_accepted"):
        if event["type"] == "offer_withdrawn":
            losers.add(event["driver_id"])
        elif event["driver_id"] in losers:
            break
    else:
        pytest.fail("no driver who lost a trip went on to take another")
    assert rfifo("audit", "--url", service.url, "--queue", queue.name).returncode == 0


def test_each_trip_goes_to_a_driver_of_its_product_and_the_audit_is_clean(guarded, tmp_path):
    rows = [f"2030-05-01 08:{n:02}:07,{20 + n % 5},10,{'go' if n % 3 else 'XL'}" for n in range(30)]
    (file := tmp_path / "trips.csv").write_text("\n".join(["time,earnings,minutes,product", *rows]))
    arguments = ("--url", guarded.url, "--speed", 800, "--products", "--keep", "--json")
    summary = json.loads(rfifo("replay", file, *arguments, RFIFO_AUTH_SECRET=SECRET).stdout)
    assert (summary["matched"] + summary["unfulfilled"], summary["errors_by_kind"]) == (30, {})

    queue = guarded.queue(summary["queues"][0])
    trips = {each["trip_id"] for each in queue.events("trip_requested") if each.get("product") == "xl"}
    serving = {
        each["driver_id"] for each in queue.events("driver_joined") if "xl" in each.get("products", ())
    }
    takers = {each["driver_id"] for each in queue.events("offer_accepted") if each["trip_id"] in trips}
    assert len(trips) == 10
    assert takers
    assert takers <= serving
    audit = rfifo("audit", "--url", guarded.url, "--queue", queue.name, RFIFO_AUTH_SECRET=SECRET)
    assert audit.returncode == 0, audit.stdout


def test_a_margin_without_overlap_is_a_mistake_with_a_fix(service):
    result = rfifo("replay", "--url", service.url, "--overlap-margin", 1)
    assert (result.returncode, "Add --overlap" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("late", "slow", "blamed"), [(0.5, 0.1, True), (0.001, 0.5, False), (0.03, 2, False)]
)
def test_the_tester_says_when_it_was_the_bottleneck(late, slow, blamed):
    tally, now = Tally(), time.monotonic()
    tally.count_call(due=now - slow - late, sent=now - slow)
    assert tally.summary([], []).tester_was_bottleneck == blamed


def test_no_service_is_a_mistake_with_a_fix():
    result = rfifo("replay", "--url", f"http://127.0.0.1:{free_port()}")
    assert (result.returncode, result.stderr.count("\n"), "Check --url" in result.stderr) == (2, 1, True)
