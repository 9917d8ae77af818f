"""Who may do what."""

import time

import httpx
import jwt
import pytest

from tests.support.service import SECRET, bearer, refusal

LOOP = [{"name": "loop", "trips_per_minute": 1, "earnings": 30}]


@pytest.fixture
def queue(guarded):
    return guarded.new_queue(destinations=LOOP, mechanism="strict_fifo")


def test_every_route_but_the_probes_needs_a_token(guarded):
    with httpx.Client(base_url=guarded.url, trust_env=False) as anonymous:
        for path, methods in anonymous.get("/openapi.json").json()["paths"].items():
            for method in methods:
                reply = anonymous.request(method, path)
                if path.startswith("/v1"):
                    assert (reply.status_code, reply.headers["www-authenticate"]) == (401, "Bearer")
                else:
                    assert reply.status_code == 200


def signed(key=SECRET, algorithm="HS256", **changes):
    claims = {"sub": "s", "role": "operator", "exp": 4e9} | changes
    return jwt.encode({name: value for name, value in claims.items() if value is not None}, key, algorithm)


BAD_TOKENS = {
    "expired": signed(exp=1e9),
    "endless": signed(exp=None),
    "infinite": signed(exp=float("inf")),
    "not yet valid": signed(nbf=3e9),
    "no subject": signed(sub=None),
    "unknown role": signed(role="admin"),
    "list of roles": signed(role=["operator"]),
    "other secret": signed(key=SECRET[::-1]),
    "unsigned": signed(key=None, algorithm="none"),
    "garbage": "a.b.c",
}


@pytest.mark.parametrize("fault", BAD_TOKENS)
def test_a_bad_token_is_refused(guarded, fault):
    ord_ = guarded.queue("ord")
    assert ord_.get(headers={"Authorization": f"Bearer {signed()}"}).status_code == 200
    assert refusal(ord_.get(headers={"Authorization": f"Bearer {BAD_TOKENS[fault]}"})) == (
        401,
        "unauthorized",
    )


def test_each_role_reaches_only_what_is_its_own(guarded, queue):
    queue.join("a")
    offer = queue.request(trip_id="t", rider_id="r")["offer"]["offer_id"]
    callers = {
        "driver": bearer("driver", "a"),
        "other driver": bearer("driver", "r"),
        "rider": bearer("rider", "r"),
        "other rider": bearer("rider", "a"),
        "platform": bearer("platform", "backend"),
    }
    operators_only = ["/pause", "/resume", "/plan/reset", "/drivers/a/remove", "/drivers/a/restore"]
    allowed = [
        (callers.keys(), "GET", ["", "/plan", "/quote"]),
        (["driver", "platform"], "GET", ["/drivers/a", "/drivers/a/events"]),
        (["rider", "platform"], "GET", ["/trips/t", "/trips/t/events"]),
        (
            ["driver", "platform"],
            "POST",
            ["/drivers/a/join", "/drivers/a/heartbeat", f"/offers/{offer}/accept"],
        ),
        (["driver", "platform"], "POST", ["/trips/t/release", "/drivers/a/leave"]),
        (["rider", "platform"], "POST", ["/trips/t/cancel"]),
        ([], "POST", operators_only),
        (["platform"], "GET", ["/drivers", "/trips", "/events"]),
        ([], "GET", ["/events?type=checkpoint", "/revisions", "/stats", "/ids?contains=a"]),
        ([], "GET", ["/health", "/drivers/a/restore"]),
        ([], "PUT", [""]),
        ([], "DELETE", [""]),
    ]
    for names, method, paths in allowed:
        for path in paths:
            for name, headers in callers.items():
                with guarded.http.stream(method, queue.path + path, headers=headers) as reply:
                    assert reply.status_code == (200 if name in names else 403), (name, method, path)


def test_a_rider_sets_no_fare_and_sees_no_offer(queue):
    queue.join("a")
    rider = bearer("rider", "r")
    for field in ({"earnings": 99}, {"duration_minutes": 0}, {"rider_id": "other"}):
        assert refusal(queue.post("/trips", rider, destination="loop", **field)) == (403, "forbidden")
    trip = queue.post("/trips", rider, destination="loop", trip_id="t").json()
    assert (trip["rider_id"], trip["attempts"], trip["offer"]) == ("r", 1, None)
    with queue.stream("/trips/t", rider) as states:
        assert next(states)["offer"] is None


def test_a_driver_who_released_a_trip_does_not_see_who_has_it_now(queue):
    queue.join("a", "b")
    queue.answer(queue.request(trip_id="t")["offer"], "accept")
    assert queue.post("/trips/t/release", bearer("driver", "a")).json()["offer"] is None
    queue.answer(queue.driver("b")["offer"], "accept")
    assert queue.post("/trips/t/release", bearer("driver", "a")).json()["driver_id"] is None
    assert queue.trip("t")["driver_id"] == "b"


def test_idempotency_keys_are_each_callers_own(queue):
    key = {"Idempotency-Key": "1"}
    first, second, again = (
        queue.post("/trips", bearer("rider", name) | key, destination="loop").json() for name in "rsr"
    )
    assert (first["rider_id"], second["rider_id"], again) == ("r", "s", first)
    reused = queue.post("/trips", bearer("rider", "r") | key, destination="elsewhere")
    assert refusal(reused) == (422, "idempotency_key_reused")


def test_a_stream_ends_with_its_token(queue):
    queue.join("a")
    ends = time.time() + 2
    headers = bearer("driver", "a", exp=ends)
    with queue.stream("/drivers/a", headers) as states:
        assert len(list(states)) == 1
    assert time.time() >= ends
    assert refusal(queue.get("/drivers/a", headers)) == (401, "unauthorized")


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "evil.test"},
        {"Host": "127.0.0.1.evil.test"},
        {"Origin": "http://evil.test"},
        {"Origin": "null"},
    ],
)
def test_an_open_service_refuses_foreign_pages(service, headers):
    assert refusal(service.queue("ord").get(headers=headers)) == (403, "foreign_caller")


def test_an_open_service_serves_its_own_pages(service):
    assert service.queue("ord").get(headers={"Origin": service.url}).status_code == 200
    assert "http" not in service.http.get("/docs").text
