"""The series that say how a plan fares, and those from which the alerts get demand and drivers' arrivals."""

from tests.support.learning import ONE_FARE, teach_a_cost
from tests.support.waiting import until


def test_the_learned_cost_is_missing_until_there_is_one(service):
    queue = service.new_queue(**ONE_FARE, products={"xl": {"driver_cost_per_hour": 30.0}})

    def costs(kind):
        name = f"rfifo_{kind}_cost_per_hour"
        return [service.metric(name, queue=queue.name, product=each) for each in ("standard", "xl")]

    assert (costs("configured"), costs("learned")) == ([20, 30], [None, None])
    teach_a_cost(queue)
    standard, large = costs("learned")
    assert (5 <= standard <= 20, large) == (True, None)


def test_a_bins_shares_say_where_its_trips_were_taken(service):
    queue = service.new_queue(**ONE_FARE)

    def share(fate):
        return service.metric(
            "rfifo_bin_trips_ratio", queue=queue.name, product="standard", bin="1", fate=fate
        )

    assert share("there") is None
    queue.join("a", "b")
    trip = queue.request()
    queue.answer(trip["offer"], "decline")
    queue.answer(queue.trip(trip["trip_id"])["offer"], "accept")
    until(lambda: share("later"))
    assert [share(fate) for fate in ("earlier", "there", "later", "not_taken")] == [0, 0, 1, 0]


def test_a_trip_is_abandoned_only_if_its_rider_waited_and_had_no_driver(service):
    queue = service.new_queue(offer_seconds=600.0, products={"xl": {}})
    queue.join("a")
    queue.answer(queue.request(trip_id="matched")["offer"], "accept")
    queue.request(trip_id="quick")
    queue.request(trip_id="abandoned", product="xl")
    queue.post("/trips/quick/cancel")
    queue.put(offer_seconds=0.05, restore_seconds=0.0, products={"xl": {}})
    queue.join("b")
    queue.request()
    until(lambda: queue.events("offer_expired"))
    for trip_id in ("matched", "abandoned", "abandoned"):
        queue.post(f"/trips/{trip_id}/cancel")

    assert service.metric("rfifo_trips_total", queue=queue.name, outcome="cancelled") == 3
    assert _whole_standard_and_xl(service, queue, "abandoned_trips_total") == [1, 0, 1]


def test_a_departure_counts_once_in_each_product_and_a_match_is_none(service):
    queue = service.new_queue(offer_seconds=600.0, products={"xl": {}})
    queue.join("matched")
    queue.answer(queue.request()["offer"], "accept")
    queue.join("both", products=["standard", "xl"])
    queue.join("plain")
    for driver_id in ("matched", "both", "plain", "plain"):
        queue.post(f"/drivers/{driver_id}/leave")

    assert _whole_standard_and_xl(service, queue, "driver_departures_total") == [2, 2, 1]


def _whole_standard_and_xl(service, queue, name):
    own = (
        service.metric(f"rfifo_product_{name}", queue=queue.name, product=each) for each in ("standard", "xl")
    )
    return [service.metric(f"rfifo_{name}", queue=queue.name), *own]
