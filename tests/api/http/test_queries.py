"""A dry run changes nothing, and no query that matters is ignored."""

import pytest

from tests.support.samples.lots import OHARE, SWAPPED, polygon
from tests.support.service import refusal

FARES = [
    {"name": "near", "trips_per_minute": 3, "earnings": 12},
    {"name": "far", "trips_per_minute": 1, "earnings": 60},
]
NEWEST_FORMAT = {"destinations": FARES, "drivers_per_minute": 3, "products": {"xl": {}}, "learn_cost": True}


def dry_run(queue, **rules):
    return queue.http.put(f"{queue.path}?dry_run=true", json=rules)


def fault(reply):
    assert refusal(reply) == (422, "invalid_request")
    return reply.json()["detail"]


def test_a_dry_run_makes_no_queue(service, shared_redis):
    queue = service.queue("only-tried")
    tried = dry_run(queue, **NEWEST_FORMAT)
    assert (tried.status_code, refusal(queue.get())) == (200, (404, "unknown_queue"))
    assert not shared_redis.client.keys("*only-tried*")
    assert not shared_redis.client.hexists("rfifo:queues", queue.name)
    assert tried.json() == queue.put(**NEWEST_FORMAT).json() | {
        "dry_run": {"creates": True, "changes": [], "defined_by_file": False}
    }


@pytest.mark.parametrize("rules", [NEWEST_FORMAT, {"live": False}], ids=["new rules", "the same"])
def test_a_dry_run_answers_as_the_put_would_and_changes_nothing(service, shared_redis, rules):
    queue = service.new_queue(live=False)
    queue.join("ana", "ben")
    queue.post("/pause", reason="Snow")
    (key,) = shared_redis.client.keys(f"rfifo:{{{queue.name}}}:{queue.name}:??????")

    def state():
        stored = shared_redis.client.hmget(key, "config", "rules", "plan_version")
        return queue.get().json(), queue.events(), stored

    before = state()
    tried = dry_run(queue, **rules).json()
    assert state() == before
    assert (tried.pop("dry_run")["creates"], tried) == (False, queue.put(**rules).json())
    assert bool(tried["bins"]) == ("destinations" in rules)


def test_a_dry_run_is_refused_as_the_put_would_be(service):
    queue = service.new_queue(lot=polygon(OHARE))
    queue.join("ana", latitude=41.9995, longitude=-87.885)
    assert refusal(dry_run(queue, patience=0)) == (422, "invalid_request")
    assert refusal(dry_run(queue, airport="other")) == (409, "airport_fixed")
    assert refusal(dry_run(queue, lot=polygon(SWAPPED))) == (409, "lot_moved")


@pytest.mark.parametrize(
    ("query", "detail"),
    [
        ("dryRun=All", "dryRun: unknown parameter; did you mean dry_run?"),
        ("dry-run=true", "dry-run: unknown parameter; did you mean dry_run?"),
        ("dry_run=true&dry_run=false", "dry_run: is given twice"),
        ("dry_run", "dry_run: "),
    ],
)
def test_a_put_whose_query_is_unclear_is_not_applied(service, query, detail):
    queue = service.queue("unclear")
    assert fault(service.http.put(f"{queue.path}?{query}", json={})).startswith(detail)
    assert queue.get().status_code == 404


def test_no_other_change_is_made_when_a_dry_run_is_asked_for(service):
    queue = service.new_queue(live=False, offer_seconds=600)
    queue.join("ana")
    ids = {"driver_id": "ana", "trip_id": "t", "offer_id": queue.request(trip_id="t")["offer"]["offer_id"]}
    paths = service.http.get("/openapi.json").json()["paths"]
    changes = [(method, path) for path in paths for method in paths[path] if method in ("post", "delete")]
    before = queue.events()
    for method, template in changes:
        path = template.format(queue=queue.name, **ids)
        well_spelt = [] if template.endswith("{queue}/restore") else [{"params": "dry_run=true"}]
        for asked in (*well_spelt, {"params": "dryRun"}, {"json": {"dry_run": True}}):
            assert "dry" in fault(service.http.request(method, path, **asked)), (path, asked)
    assert (len(changes) > 15, queue.events()) == (True, before)


@pytest.mark.parametrize(
    ("path", "meant"),
    [
        ("/stats?sinc=x", "since"),
        ("/events?driverId=ana", "driver_id"),
        ("/events/stream?types=offer_made", "type"),
        ("/drivers?limt=1", "limit"),
        ("/ids?contain=a", "contains"),
        ("/plan?prodcut=xl", "product"),
    ],
)
def test_a_misspelt_name_is_refused_with_the_nearest(service, path, meant):
    assert fault(service.http.get(f"/v1/queues/ord{path}")).endswith(f"did you mean {meant}?")


def test_apps_may_still_add_names_of_their_own(service):
    queue, own = service.new_queue(), "?_=1700000000&app=%E9&dry_run=false"
    assert service.http.post(f"{queue.path}/drivers/ana/join{own}").status_code == 201
    assert service.http.put(f"{queue.path}{own}", json={}).status_code == 200
    assert fault(queue.get("/stats", app="x")) == "app: unknown parameter; this route takes since"
    for path in ("", "/plan", "/drivers/ana"):
        assert service.http.get(f"{queue.path}{path}{own}").status_code == 200
