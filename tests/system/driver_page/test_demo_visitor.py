"""The demo's trip for a visitor, on a real line."""

import pytest

from rfifo.config.live.plan import configured_plan
from rfifo.config.queue.keys import QueueConfig
from rfifo.demo.visitor import trip_for

RULES = {
    "live": False,
    "overlap": True,
    "drivers_per_minute": 1.0,
    "driver_cost_per_hour": 60.0,
    "destinations": [
        {"name": name, "earnings": earnings, "trips_per_minute": 0.25}
        for name, earnings in [("far", 60), ("mid", 40), ("near", 20)]
    ],
}


@pytest.mark.parametrize(("place", "destination"), [(1, "far"), (3, "far"), (8, "mid"), (18, "near")])
def test_the_trip_reaches_a_visitor_in_a_bin_or_between_bins(service, place, destination):
    queue, config = service.new_queue(**RULES), QueueConfig(**RULES)
    line = [f"d{number}" for number in range(1, 21)]
    queue.join(*line)

    aimed = trip_for(f"d{place}", line, config, configured_plan(config).bins)
    trip = queue.post("/trips", **aimed._asdict()).json()

    assert (trip["destination"], trip["offers"][-1]["position"]) == (destination, place)
