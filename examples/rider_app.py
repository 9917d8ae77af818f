"""A rider who requests a trip and waits for a driver: python examples/rider_app.py DESTINATION"""

import sys
import uuid

from client import Refused, follow, post


def ride(destination: str) -> None:
    # With an id of the app's own, the trip can be found again after a crash.
    trip_id = str(uuid.uuid4())
    post("/trips", {"trip_id": trip_id, "destination": destination})
    try:
        trip = next(state for state in follow(f"/trips/{trip_id}") if state["status"] != "searching")
    except KeyboardInterrupt:
        trip = post(f"/trips/{trip_id}/cancel")
    print(f"{trip['status'].capitalize()}: {trip['driver_id'] or trip['reason'] or trip_id}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        ride(sys.argv[1])
    except Refused as refusal:
        sys.exit(str(refusal))
