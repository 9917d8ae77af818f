"""A client that has had a trip's final state is told not to connect again."""

import pytest

from tests.support.waiting import until


@pytest.mark.parametrize("status", ["cancelled", "unfulfilled"])
def test_only_a_client_that_has_had_the_final_state_gets_204(service, status):
    queue = service.new_queue(max_wait_seconds=0.05 if status == "unfulfilled" else 60)
    queue.request(trip_id="t")
    if status == "cancelled":
        queue.post("/trips/t/cancel")
    until(lambda: queue.trip("t")["status"] == status)

    state, last_id = queue.get("/trips/t/events").text.split("\n\n")[:2]
    assert (f'"status":"{status}"' in state, last_id[:4]) == (True, "id: ")
    assert queue.get("/trips/t/events", {"Last-Event-ID": last_id[4:]}).status_code == 204
    assert state in queue.get("/trips/t/events", {"Last-Event-ID": "another"}).text

    under_way = service.new_queue()
    under_way.request(trip_id="t")
    with under_way.stream("/trips/t", {"Last-Event-ID": last_id[4:]}) as states:
        assert next(states)["status"] == "searching"
