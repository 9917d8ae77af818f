"""Reading a plan and resetting it."""

import json

import redis

from rfifo.dispatch.store.keys import REGISTRY_KEY, QueueKeys
from tests.support.service import bearer, refusal
from tests.support.waiting import until

LOOP = {"name": "loop", "trips_per_minute": 6.0, "earnings": 30.0}
LEARNED_FIELDS = ("learned_cost_per_hour", "cost_per_hour", "bin_results", "reach")


def test_a_reset_forgets_what_every_product_has_learned_and_keeps_the_line(guarded):
    queue = guarded.new_queue(
        destinations=[LOOP], replan_seconds=0.1, products={"xl": {"destinations": [LOOP]}}
    )
    queue.join("a", "b", "c", products=["standard", "xl"])
    for product in ("standard", "xl"):
        queue.answer(queue.request(product=product)["offer"], "accept")
    until(lambda: queue.get("/plan", product="xl").json()["bin_results"][0])
    queue.put(**queue.get().json()["rules"] | {"replan_seconds": 600.0})
    assert queue.get("/plan").json()["bin_results"][0]["there"] == 1

    reply = queue.post("/plan/reset", bearer("operator", "dana"))

    assert reply.json() == queue.get().json()
    for product in ("standard", "xl"):
        plan = queue.get("/plan", product=product).json()
        assert (plan["source"], plan["trips_per_minute"], plan["bin_results"]) == ("configured", 6, [None])
    assert [event["by"] for event in queue.events("plan_reset")] == ["dana"]
    assert queue.line() == ["c"]


def test_a_repeated_reset_changes_nothing(service):
    queue, key = service.new_queue(destinations=[LOOP]), {"Idempotency-Key": "once"}
    first = queue.post("/plan/reset", key)
    version = queue.get("/plan").json()["version"]

    assert queue.post("/plan/reset", key).json() == first.json()
    assert (queue.get("/plan").json()["version"], len(queue.events("plan_reset"))) == (version, 1)
    assert refusal(queue.post("/pause", key))[1] == "idempotency_key_reused"
    assert refusal(service.queue("nowhere").post("/plan/reset")) == (404, "unknown_queue")


def test_a_plan_that_an_older_replica_made_has_every_field(service, shared_redis):
    queue = service.new_queue(destinations=[LOOP], driver_cost_per_hour=25.0, replan_seconds=600.0)
    whole = queue.get("/plan").json()
    with redis.Redis.from_url(shared_redis.url, decode_responses=True) as server:
        key = QueueKeys.from_registry(queue.name, server.hget(REGISTRY_KEY, queue.name)).queue
        stored = json.loads(server.hget(key, "plan"))
        server.hset(key, "plan", json.dumps({name: stored[name] for name in stored.keys() - LEARNED_FIELDS}))

    assert queue.get("/plan").json() == whole
    assert [whole[name] for name in LEARNED_FIELDS] == [None, 25, [None], []]
