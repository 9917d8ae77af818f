"""A rider's token can store a pickup zone and a cancel's reason, so they must not shut an old replica out."""

from rfifo.audit.auditor import audit


def test_an_old_replica_serves_such_a_trip_and_keeps_its_fields(replicas):
    ours = replicas.new.new_queue("zones", mechanism="strict_fifo", offer_seconds=600)
    theirs = replicas.old.queue("zones")
    ours.join("a", "b")
    theirs.answer(ours.request(trip_id="t", pickup_zone="T2")["offer"], "decline")
    theirs.answer(theirs.trip("t")["offer"], "accept")
    assert ours.driver("b")["trip"]["pickup_zone"] == "T2"

    ours.post("/trips/t/cancel", reason="Diverted")
    assert theirs.post("/trips/t/cancel").json()["status"] == "cancelled"
    assert (ours.trip("t")["cancel_reason"], theirs.line()) == ("Diverted", ["a", "b"])
    assert audit(theirs.events()).violations == []


def test_a_request_that_an_old_replica_took_can_be_repeated_at_a_new_one(replicas):
    ours = replicas.new.new_queue("repeats", mechanism="strict_fifo", offer_seconds=600)
    ours.join("a")
    first = replicas.old.queue("repeats").request(trip_id="t")

    assert ours.request(trip_id="t")["offer"]["offer_id"] == first["offer"]["offer_id"]
