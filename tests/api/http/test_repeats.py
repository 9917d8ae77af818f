"""On every route that takes an idempotency key, a repeat gets the first reply."""

from datetime import UTC, datetime, timedelta

from tests.support.samples.lots import OHARE, polygon

RULES = {
    "live": False,
    "offer_seconds": 600,
    "mechanism": "strict_fifo",
    "break_seconds": 60,
    "complete_trips": True,
}


def test_a_repeat_gets_the_first_reply_whatever_has_happened_since(service):
    queue = service.new_queue(**RULES)
    calls = []

    def post(template, body=None, **ids):
        path, key = template.format(**ids), {"Idempotency-Key": f"key-{len(calls)}"}
        reply = queue.post(path, key, **body or {})
        assert reply.is_success, reply.text
        calls.append((template, path, key, body or {}, reply))
        return reply.json()

    post("/pause", {"reason": "Snow"})
    post("/resume")
    post("/plan/reset")
    for driver_id in ("ana", "ben", "cleo"):
        post("/drivers/{driver_id}/join", driver_id=driver_id)
    post("/drivers/{driver_id}/heartbeat", driver_id="ana")
    post("/heartbeats", {"items": [{"driver_id": "ben"}, {"driver_id": "dee"}]})
    offer = post("/trips", {"trip_id": "t", "destination": "loop", "earnings": 30})["offer"]
    post("/offers/{offer_id}/decline", **offer)
    post("/offers/{offer_id}/accept", **queue.trip("t")["offer"])
    post("/trips/{trip_id}/release", trip_id="t")
    post("/offers/{offer_id}/accept", **queue.trip("t")["offer"])
    post("/trips/{trip_id}/start", trip_id="t")
    assert post("/drivers/{driver_id}/restore", {"reason": "Why not"}, driver_id="cleo")["warnings"]
    post("/trips/{trip_id}/cancel", trip_id="t")
    queue.answer(queue.request(trip_id="u")["offer"], "accept")
    post("/trips/{trip_id}/complete", trip_id="u")
    earlier = (datetime.now(UTC) - timedelta(minutes=5)).isoformat()
    post("/drivers/import", {"items": [{"driver_id": "eve", "joined_at": earlier}]})
    post("/drivers/{driver_id}/break", driver_id="eve")
    post("/restore", {"since": earlier, "reason": "Why not"})
    queue.join("ana")
    post("/drivers/{driver_id}/rejoin", driver_id="ana")
    post("/drivers/{driver_id}/leave", driver_id="ana")
    post("/drivers/{driver_id}/remove", {"reason": "Why"}, driver_id="cleo")
    paths = service.http.get("/openapi.json").json()["paths"]
    assert {f"/v1/queues/{{queue}}{call[0]}" for call in calls} == {
        each for each in paths if "post" in paths[each]
    }

    queue.join("dee", "ana")
    assert queue.put(**RULES, patience=2, lot=polygon(OHARE)).is_success
    for change in ("/resume", "/pause"):
        queue.post(change)
        events = queue.events()
        for _, path, key, body, first in calls:
            again = queue.post(path, key, **body)
            assert (again.status_code, again.text) == (first.status_code, first.text), path
        assert queue.events() == events


def test_a_kept_reply_still_expires(service, shared_redis):
    queue = service.new_queue(retention_seconds=60)
    queue.post("/pause", {"Idempotency-Key": "key"})
    (key,) = shared_redis.client.keys(f"*{queue.name}*:once:*")
    assert 0 < shared_redis.client.ttl(key) <= 60
