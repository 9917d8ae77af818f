"""Takes a trip to its match with the client that openapi-python-client generated. Takes a URL and a queue."""

import sys

from fifo_client import Client, models
from fifo_client.api.drivers import heartbeats, join
from fifo_client.api.offers import accept
from fifo_client.api.queues import list_events, list_revisions, patch_queue, put_queue
from fifo_client.api.trips import get_trip, request_trip

url, queue = sys.argv[1:]
with Client(url, raise_on_unexpected_status=True, httpx_args={"trust_env": False}) as client:
    made = put_queue.sync(queue, client=client, body=models.QueueConfig(patience=5))
    assert (made.rules.patience, made.rules.offer_seconds) == (5, 15)
    patch = models.QueuePatch(patience=None, capacity=9)
    assert patch_queue.sync(queue, client=client, body=patch, if_match="*").rules.patience == 12
    newest = list_revisions.sync(queue, client=client).items[0]
    assert (newest.revision, newest.config.capacity, newest.changes[0].before) == (2, 9, 5)
    assert join.sync(queue, "ann", client=client).position == 1

    both = models.Heartbeats([models.Heartbeat(driver_id="ann"), models.Heartbeat(driver_id="nobody")])
    ann, nobody = heartbeats.sync(queue, client=client, body=both).items
    assert (ann.status, nobody.code) == ("waiting", "unknown_driver")

    trip = request_trip.sync(queue, client=client, body=models.TripRequest(destination="loop", earnings=30))
    assert accept.sync(queue, trip.offer.offer_id, client=client).trip_id == trip.trip_id
    last = list_events.sync(queue, client=client).items[-1]
    assert isinstance(last, models.OfferAccepted)
    print(get_trip.sync(queue, trip.trip_id, client=client).status, last.driver_id)
