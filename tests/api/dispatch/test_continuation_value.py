"""What a driver earns onward from a destination, as callers see it."""

import pytest

from tests.support.service import bearer

FAR = {"name": "far", "trips_per_minute": 1, "earnings": 60, "duration_minutes": 30}
LOOP = {"name": "loop", "trips_per_minute": 1, "earnings": 40}


@pytest.fixture
def queue(guarded):
    return guarded.new_queue(
        offer_seconds=600,
        destinations=[FAR | {"continuation_value": -20}, LOOP],
        products={"xl": {"destinations": [FAR | {"continuation_value": 5}]}},
    )


@pytest.mark.parametrize(
    ("request_", "net_earnings"),
    [
        ({"destination": "far"}, 30),
        ({"destination": "far", "earnings": 70}, 40),
        ({"destination": "far", "product": "xl"}, 55),
        ({"destination": "far", "continuation_value": 0}, 50),
        ({"destination": "loop", "continuation_value": -45.5}, -5.5),
        ({"destination": "unlisted", "earnings": 10, "continuation_value": 3}, 13),
    ],
)
def test_it_is_added_to_net_earnings_and_a_requests_own_comes_first(queue, request_, net_earnings):
    queue.post("/drivers/a/join", products=["standard", "xl"])
    queue.post("/trips", **request_)
    assert queue.get("/drivers/a").json()["offer"]["net_earnings"] == net_earnings


def test_the_plan_ranks_trips_by_it(queue):
    assert [each["min_net_earnings"] for each in queue.get("/plan").json()["bins"]] == [40, 30]


def test_a_floor_declines_a_trip_that_it_takes_below(queue):
    queue.post("/drivers/a/join", min_net_earnings=35)
    queue.post("/trips", destination="far")
    assert queue.get("/drivers/a").json()["offer"] is None


@pytest.mark.parametrize(("role", "status"), [("rider", 403), ("platform", 201), ("operator", 201)])
def test_a_riders_token_may_not_set_it(queue, role, status):
    reply = queue.post("/trips", bearer(role, "r"), destination="far", continuation_value=0)
    assert reply.status_code == status


@pytest.mark.parametrize(("again", "status"), [(-3, 200), (-3.0, 200), (-4, 409), (None, 409)])
def test_a_repeat_with_another_value_is_a_conflict(queue, again, status):
    trip = {"destination": "loop", "trip_id": "t"}
    queue.post("/trips", **trip, continuation_value=-3)
    assert queue.post("/trips", **trip, continuation_value=again).status_code == status
