"""The counts of a period, and the search by part of an id."""

import pytest

from tests.support.waiting import until


def found(queue, contains, **query):
    reply = queue.get("/ids", contains=contains, **query).json()
    return [f"{each['kind']} {each['id']}" for each in reply["items"]], reply["more"]


def test_the_service_samples_by_itself_and_says_when_its_counts_start(service):
    queue = service.new_queue()
    queue.join("a")
    queue.answer(queue.request()["offer"], "accept")

    assert queue.get("/stats").json()["since"] is None
    whole = queue.get("/stats", since="2001-01-01T00:00:00+02:00").json()
    assert (whole["since"], whole["trips"]["matched"]) == (queue.events()[0]["at"], 1)
    until(lambda: queue.get("/stats", since="2999-01-01T00:00:00Z").json()["since"])


def test_ids_are_found_by_any_part_and_a_whole_one_comes_first(service):
    queue = service.new_queue(offer_seconds=600.0)
    queue.join("ab", "x-AB-1", 'q"%.é')
    queue.request(trip_id="cab", rider_id="Abe", destination="abbey")
    for _ in range(510):
        queue.post("/drivers/x-AB-1/rejoin")

    assert found(queue, "ab") == (["driver ab", "driver x-AB-1", "trip cab", "rider Abe"], False)
    assert found(queue, "ab", limit=1) == (["driver ab"], True)
    assert found(queue, "ab", kind="rider") == (["rider Abe"], False)
    assert found(queue, '"%.é') == (['driver q"%.é'], False)
    assert found(queue, "abbey") == found(queue, "driver_id") == ([], False)


@pytest.mark.parametrize(
    ("path", "query", "field"),
    [
        ("/stats", {"since": "1700000000"}, "since"),
        ("/ids", {}, "contains"),
        ("/ids", {"contains": ""}, "contains"),
        ("/ids", {"contains": "a", "kind": "car"}, "kind"),
    ],
)
def test_a_bad_query_names_its_field(service, path, query, field):
    reply = service.new_queue().get(path, **query)
    assert reply.status_code == 422
    assert field in reply.json()["detail"]
