"""Gives a queue of a running service enough answers to learn a cost from."""

from tests.support.waiting import until

ONE_FARE = {
    "destinations": [{"name": "loop", "trips_per_minute": 0.01, "earnings": 30.0}],
    "patience": 20,
    "offer_seconds": 600.0,
    "replan_seconds": 0.2,
}


def await_a_fresh_plan(queue):
    """Waits for a plan that knows all that has happened. The next one may be in the making already."""
    version = queue.get("/plan").json()["version"]
    until(lambda: queue.get("/plan").json()["version"] > version + 1)


def teach_a_cost(queue, product="standard"):
    """Twenty drivers decline six poor trips each, and leave. It needs a fare, and a patience of 20."""
    drivers = [f"teacher-{number}" for number in range(20)]
    queue.join(*drivers, products=[product])
    # A plan that has seen nobody counts no answers.
    await_a_fresh_plan(queue)
    for _ in range(6):
        trip_id = queue.request(product=product, earnings=10)["trip_id"]
        while offer := queue.trip(trip_id)["offer"]:
            queue.answer(offer, "decline")
    for driver_id in drivers:
        queue.post(f"/drivers/{driver_id}/leave")
    until(lambda: queue.get("/plan", product=product).json()["learned_cost_per_hour"])
