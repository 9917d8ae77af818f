"""A log stays clean while a published version plans and dispatches too."""

from rfifo.audit.auditor import audit
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import SECRET, Service


def rules(raised_by):
    """Raising every fare alike moves the automatic floors, and no bin."""
    fares = {"far": 40, "town": 30, "near": 20}
    destinations = [
        {"name": name, "earnings": fare + raised_by, "trips_per_minute": 0.3} for name, fare in fares.items()
    ]
    return {"live": False, "patience": 3, "drivers_per_minute": 1, "destinations": destinations}


def test_floors_that_an_old_replica_moves_or_applies_are_not_held_against_it(tmp_path, release):
    with RedisServer(tmp_path) as redis:
        settings = {"redis_url": redis.url, "auth_secret": SECRET}
        with (
            Service(tmp_path, command=release.serve, **settings) as old,
            Service(tmp_path, **settings) as new,
        ):
            ours, theirs = new.new_queue("shared", **rules(0)), old.queue("shared")
            for step, planner in enumerate((ours, theirs, ours, theirs)):
                assert planner.put(**rules(10 * step)).is_success
                for drivers in ("a", "ab"):
                    ours.join(*drivers, auto_floor=True)
                    theirs.join("a", min_net_earnings=step + 1)
                    for dispatcher in (ours, theirs):
                        trip = dispatcher.request(earnings=35 + 10 * step)
                        dispatcher.post(f"/trips/{trip['trip_id']}/cancel")
                ours.post("/drivers/b/leave")
            events = ours.events()
    offers = [event for event in events if event["type"] == "offer_made"]
    assert {"plan_logged" in each for each in offers} == {True, False}
    assert audit(events).violations == []
