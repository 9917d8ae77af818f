"""Takes a URL and a queue."""

import sys

import openapi_client as api

url, queue = sys.argv[1:]
with api.ApiClient(api.Configuration(host=url)) as client:
    queues = api.QueuesApi(client)
    cursor = queues.list_queues().next or "last-page"
    [(product, rules)] = queues.get_queue(queue).rules.products.items()
    assert isinstance(rules, api.Product)
    both = api.Heartbeats(items=[api.Heartbeat(driver_id="bob"), api.Heartbeat(driver_id="nobody")])
    bob, nobody = (each.actual_instance for each in api.DriversApi(client).heartbeats(queue, both).items)
    events = [each.actual_instance for each in queues.list_events(queue).items]
    [accepted] = [event for event in events if isinstance(event, api.OfferAccepted)]
    print(cursor, product, bob.status, nobody.code, accepted.driver_id)
