"""Many heartbeats in one call do what they would do one by one."""

import itertools

import pytest

from rfifo.config.live.catalog import Catalog
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.service.routes.heartbeats import take_all
from rfifo.service.schemas.heartbeats import Heartbeat
from rfifo.service.schemas.position import Position, presences
from tests.support.service import bearer, refusal

LOT = "POLYGON ((10 10, 11 10, 11 11, 10 11, 10 10))"
INSIDE, OUTSIDE = {"latitude": 10.5, "longitude": 10.5}, {"latitude": 20, "longitude": 20}


def send(queue, items, headers=None):
    reply = queue.post("/heartbeats", headers, items=items)
    assert reply.status_code == 200, reply.text
    return reply.json()["items"]


def floors(count):
    return [{"driver_id": "ann", "min_net_earnings": floor} for floor in range(1, count + 1)]


def logged_floors(queue):
    return [event["min_net_earnings"] for event in queue.events("floor_set")]


def test_each_reply_is_the_driver_as_a_single_call_shows_them(service):
    queue = service.new_queue(lot=LOT, products={"xl": {}}, bins=[[1, 2]])
    queue.join("ann", "gone", min_net_earnings=5, metadata={"seats": []}, **INSIDE)
    queue.join("bob", products=["xl", "standard"], **INSIDE)
    queue.join("cy", products=["xl"], **INSIDE)
    queue.post("/drivers/gone/leave")
    items = [
        {"driver_id": "cy", **OUTSIDE},
        {"driver_id": "ann", "min_net_earnings": None, "auto_floor": True},
        {"driver_id": "gone", **INSIDE},
        {"driver_id": "bob", "min_net_earnings": 0, **INSIDE},
    ]
    replies = send(queue, items)
    alone = [queue.driver(item["driver_id"]) for item in items]
    assert replies[0].pop("grace_seconds_left") >= alone[0].pop("grace_seconds_left") > 0
    assert replies == alone
    assert [(each["status"], each["min_net_earnings"], each["auto_floor"]) for each in replies] == [
        *(("away", None, False), ("waiting", None, True), ("left", 5, False), ("waiting", 0, False))
    ]


@pytest.mark.parametrize(
    "lot",
    [
        None,
        "POLYGON ((-1 -1, 1 -1, 1 1, -1 1, -1 -1))",
        "POLYGON ((179.9 -1, -179.9 -1, -179.9 1, 179.9 1, 179.9 -1))",
    ],
)
def test_positions_in_bulk_are_judged_as_each_is_alone(lot):
    config = QueueConfig(lot=lot)
    spots = itertools.product([0, 0.5, 0.9999, 1, 1.0001, 2], [0, 0.5, 1, 179.95, -179.95], [None, 8, 5000])
    positions = [Position(), *(Position(latitude=y, longitude=x, accuracy_meters=off) for y, x, off in spots)]
    alone = [each.whereabouts(config).present for each in positions]
    assert presences(positions, config) == alone
    assert set(alone) == ({True, False, None} if lot else {True})
    assert presences([], config) == []


def test_a_bad_item_is_refused_alone_and_names_its_field(service):
    queue = service.new_queue()
    queue.join("ann")
    bad = [{"driver_id": "ann", **each} for each in ({"latitude": 1}, {"auto_floor": "yes"}, {"flor": 1})]
    *refused, unknown, ann = send(queue, [*bad, {}, 7, None, {"driver_id": "nobody"}, *floors(1)])
    fields = [each["errors"][0]["field"] for each in refused]
    assert fields == ["longitude", "auto_floor", "flor", "driver_id", "item", "item"]
    assert (unknown["status"], unknown["code"], ann["min_net_earnings"]) == (404, "unknown_driver", 1)


def test_the_limits_of_a_call(service):
    queue = service.new_queue()
    assert send(queue, []) == []
    assert len(send(queue, [{"driver_id": "é" * 128, **INSIDE}] * 500)) == 500
    assert refusal(queue.post("/heartbeats", items=floors(501))) == (422, "invalid_request")
    assert refusal(queue.post("/heartbeats", items=["x" * 520_000])) == (413, "body_too_large")
    assert refusal(service.queue("none").post("/heartbeats", items=[])) == (404, "unknown_queue")


def test_a_driver_may_not_send_them(guarded):
    queue = guarded.new_queue()
    assert refusal(queue.post("/heartbeats", bearer("driver", "ann"), items=floors(1))) == (403, "forbidden")
    assert send(queue, floors(1), bearer("platform", "backend"))[0]["code"] == "unknown_driver"


def test_drivers_who_come_back_get_the_waiting_trips_in_order(service):
    queue, names = service.new_queue(lot=LOT), ["cy", "ann", "bob"]
    queue.join(*sorted(names), **INSIDE)
    send(queue, [{"driver_id": name, **OUTSIDE} for name in names])
    trips = [queue.request()["trip_id"] for _ in range(2)]
    replies = send(queue, [{"driver_id": name, **INSIDE} for name in names])
    assert [each["offer"] and each["offer"]["trip_id"] for each in replies] == [*trips, None]


def test_a_repeat_with_its_key_changes_nothing(service):
    queue, key = service.new_queue(), {"Idempotency-Key": "one"}
    queue.join("ann")
    first = send(queue, floors(300), key)
    queue.put(patience=3)
    assert send(queue, floors(300), key) == first
    assert refusal(queue.post("/heartbeats", key, items=floors(2))) == (422, "idempotency_key_reused")
    assert logged_floors(queue) == list(range(1, 301))


async def test_new_rules_in_mid_call_judge_the_rest_and_repeat_nothing(service, shared_redis):
    queue = service.new_queue()
    queue.join("ann")

    class Interrupted(Catalog):
        async def use(self, name, action):
            result = await super().use(name, action)
            queue.put(lot=LOT)
            return result

    client = Client(Address.parse(shared_redis.url))
    try:
        await client.follow_primaries()
        items = [Heartbeat(**item, **OUTSIDE) for item in floors(200)]
        drivers = await take_all(Interrupted(client), queue.name, items, None)
    finally:
        await client.close()
    assert (drivers[0]["status"], drivers[-1]["status"]) == ("waiting", "away")
    assert logged_floors(queue) == list(range(1, 201))


def test_a_body_of_null_is_no_body(service):
    queue = service.new_queue()
    for action, status in (("drivers/ann/join", 201), ("drivers/ann/heartbeat", 200), ("pause", 200)):
        assert service.http.post(f"{queue.path}/{action}", content="null").status_code == status
