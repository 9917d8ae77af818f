"""A quote says what a join then says."""

import pytest

from rfifo.dispatch.mechanism.table import MECHANISMS
from tests.support.service import bearer, refusal

TRIPS = [
    {"name": "far", "trips_per_minute": 0.1, "earnings": 40},
    {"name": "town", "trips_per_minute": 0.3, "earnings": 30},
    {"name": "near", "trips_per_minute": 0.4, "earnings": 28},
]
# No new plan comes between a quote and its join.
RULES = {"destinations": TRIPS, "live": False, "products": {"xl": {"destinations": TRIPS[1:]}}}
LOT = {"type": "Polygon", "coordinates": [[[1.0, 1.0], [1.01, 1.0], [1.01, 1.01], [1.0, 1.0]]]}


def quote(queue, headers=None, **query):
    reply = queue.get("/quote", headers, **query)
    assert reply.status_code == 200, reply.text
    return reply.json()


def figures(place):
    return place["position"], place["estimated_wait_seconds"]


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_each_products_quote_is_the_place_and_wait_that_a_join_gives(service, mechanism):
    queue = service.new_queue(**RULES, mechanism=mechanism)
    for number, products in enumerate([["standard"], ["xl"], ["standard", "xl"]] * 3):
        quoted = {product: figures(quote(queue, product=product)) for product in products}
        places = queue.join(f"d{number}", products=products)["places"]
        assert quoted == {product: figures(place) for product, place in places.items()}
        assert all(wait for _, wait in quoted.values())
    # The line now reaches every kind of trip.
    assert quote(queue)["usual_net_earnings"] == pytest.approx((4 + 9 + 11.2) / 0.8)
    assert quote(queue, product="xl")["usual_net_earnings"] == pytest.approx((9 + 11.2) / 0.7, abs=0.01)


@pytest.mark.parametrize(
    ("rules", "at_head", "at_place_9"),
    [
        ({}, 40, 30.25),
        ({"bins": [[2, 4], [12, 20]]}, 32.5, 32.5),
        ({"mechanism": "strict_fifo", "patience": 4}, 40, 32.5),
        ({"mechanism": "strict_fifo", "decline_limit": 1}, 30.25, 30.25),
    ],
)
def test_usual_earnings_are_those_of_the_trips_taken_up_to_the_place(service, rules, at_head, at_place_9):
    queue = service.new_queue(destinations=TRIPS, live=False, **rules)
    assert quote(queue)["usual_net_earnings"] == at_head
    queue.join(*"abcdefgh")
    assert quote(queue)["usual_net_earnings"] == at_place_9


def test_with_no_plan_there_is_only_a_place_and_nothing_is_stored(guarded, shared_redis):
    queue = guarded.new_queue(lot=LOT)
    log = queue.events()
    for role in ("driver", "rider", "platform", "viewer", "operator"):
        assert quote(queue, bearer(role, "asker")) == {
            "product": "standard",
            "position": 1,
            "products": ["standard"],
            "needs_position": True,
            **dict.fromkeys(["estimated_wait_seconds", "usual_net_earnings", "pause"]),
            "full": False,
            "closed": False,
            "banned_until": None,
            "in_another_queue": None,
        }
    assert (queue.events(), shared_redis.ask("KEYS", "*asker*")) == (log, [])
    assert refusal(queue.get("/quote", product="xl")) == (422, "invalid_request")
    assert refusal(queue.get("/quote", prodcut="xl")) == (422, "invalid_request")


def test_a_pause_shows_without_its_operator_and_leaves_no_wait(guarded):
    queue = guarded.new_queue(**RULES)
    queue.post("/pause", bearer("operator", "olga"), reason="Storm")
    quoted = quote(queue)
    assert quoted["pause"].pop("since") == queue.get("/stats").json()["pause"]["at"]
    assert (quoted["pause"], quoted["closed"]) == (
        {"reason": "Storm", "close": False, "freeze": False},
        False,
    )
    assert figures(quoted) == figures(queue.join("a")) == (1, None)


def test_a_closed_line_is_closed_only_to_newcomers(guarded):
    queue = guarded.new_queue(**RULES)
    queue.join("a")
    queue.post("/pause", close=True)
    for driver_id, status in (("a", 200), ("b", 409)):
        quoted = quote(queue, bearer("driver", driver_id))
        assert (quoted["closed"], quoted["pause"]["close"]) == (status == 409, True)
        assert queue.post(f"/drivers/{driver_id}/join").status_code == status


def test_a_full_line_is_not_full_for_a_driver_who_keeps_their_place_in_it(guarded):
    queue = guarded.new_queue(**RULES, capacity=3)
    queue.join("a")
    queue.join("b", "c", products=["xl"])
    assert quote(queue, bearer("driver", "late"))["full"]
    assert refusal(queue.post("/drivers/late/join")) == (409, "queue_full")
    # A rider may have the same id as a driver.
    assert quote(queue, bearer("rider", "b"))["full"]

    own = bearer("driver", "b", products=["xl"])
    quoted = {product: quote(queue, own, product=product) for product in ("standard", "xl")}
    places = queue.join("b", products=["standard", "xl"])["places"]
    for product, place in places.items():
        assert (figures(quoted[product]), quoted[product]["full"]) == (figures(place), False)


def test_a_driver_learns_of_their_own_ban_products_and_other_queue(guarded):
    queue = guarded.new_queue(**RULES)
    other = guarded.new_queue(airport=queue.name)
    queue.join("a")
    until = queue.post("/drivers/a/remove", reason="Test", ban_seconds=60).json()["banned_until"]
    other.join("b")

    def told(headers):
        quoted = quote(queue, headers)
        return quoted["banned_until"], quoted["in_another_queue"], quoted["products"]

    assert told(bearer("driver", "a")) == (until, None, ["standard"])
    assert told(bearer("driver", "b", products=["xl", "van"])) == (None, other.name, ["standard", "xl"])
    assert told(bearer("platform", "a")) == (None, None, ["standard", "xl"])
    assert refusal(queue.post("/drivers/b/join")) == (409, "in_another_queue")
