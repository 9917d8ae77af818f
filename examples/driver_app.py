"""A driver who waits for a trip worth a given amount: python examples/driver_app.py DRIVER_ID AMOUNT"""

import sys
import threading
import time
from urllib.parse import quote

from client import Refused, follow, post

HEARTBEAT_SECONDS = 15


def send_heartbeats(path: str) -> None:
    while True:
        time.sleep(HEARTBEAT_SECONDS)
        # Where the queue has a lot, send latitude and longitude here and with the join.
        post(f"{path}/heartbeat")


def drive(driver_id: str, least_worth: float) -> None:
    path = f"/drivers/{quote(driver_id)}"
    print("Joined at place", post(f"{path}/join")["position"], flush=True)
    threading.Thread(target=send_heartbeats, args=[path], daemon=True).start()

    answered = None
    for driver in follow(path):
        offer = driver["offer"]
        if driver["status"] in ("matched", "left"):
            print(f"{driver['status'].capitalize()}: {driver['trip_id'] or driver['reason']}")
            return
        if offer and offer["offer_id"] != answered:
            answered = offer["offer_id"]
            answer = "accept" if offer["net_earnings"] >= least_worth else "decline"
            print(f"Offered {offer['destination']}, worth {offer['net_earnings']:.2f}: {answer}", flush=True)
            try:
                post(f"/offers/{answered}/{answer}")
            except Refused as refusal:
                print("Too late:", refusal)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    drive(sys.argv[1], float(sys.argv[2]))
