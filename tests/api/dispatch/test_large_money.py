"""Queues whose fares have many digits."""

import pytest

from rfifo.audit.auditor import audit
from rfifo.config.queue.keys import QueueConfig
from tests.support.waiting import until


def destinations(scale=1):
    return [
        {"name": name, "trips_per_minute": 0.1, "earnings": fare * scale, "duration_minutes": 37}
        for name, fare in (("near", 185_000), ("far", 420_000))
    ]


@pytest.mark.parametrize("scale", [1, 2000])
@pytest.mark.parametrize("mechanism", ["randomized_fifo", "direct_fifo"])
def test_a_floor_is_exact_and_the_audit_is_clean(service, mechanism, scale):
    queue = service.new_queue(
        mechanism=mechanism,
        destinations=destinations(scale),
        drivers_per_minute=1,
        driver_cost_per_hour=50_000 * scale,
        earnings_step=5000 * scale,
    )
    assert queue.get().json()["warnings"] == []
    worth = (420_000 - 50_000 * 37 / 60) * scale
    queue.join("a", min_net_earnings=worth, auto_floor=True)
    queue.join("b", min_net_earnings=worth + 0.001)
    queue.request(destination="far", earnings=None)
    offer = queue.driver("a")["offer"]
    assert offer["net_earnings"] == queue.driver("a")["min_net_earnings"] == pytest.approx(worth, rel=1e-13)
    assert queue.answer(offer, "accept")["status"] == "matched"

    queue.request(destination="far", earnings=None)
    assert [event["reason"] for event in queue.events("offer_declined", driver_id="b")] == ["floor"]
    queue.join(*"cdef", auto_floor=True)
    queue.request(destination="near", earnings=None)
    assert audit(queue.events()).violations == []


def test_defaults_are_out_of_scale_with_a_product_in_rupiah():
    product = {"destinations": destinations(), "drivers_per_minute": 1}
    cost, step = QueueConfig(products={"xl": product}).warnings()
    assert cost.startswith(
        "products.xl: driver_cost_per_hour of 20 is out of scale with fares of about 185,000"
    )
    assert step.endswith("Try 6,000.")


def test_learnt_fares_are_judged_too(service):
    queue = service.new_queue(replan_seconds=0.1)
    assert queue.get().json()["warnings"] == []
    queue.request(earnings=185_000)
    until(lambda: queue.get().json()["warnings"])
    assert "20 is out of scale with fares of about 185,000" in queue.get().json()["warnings"][0]
