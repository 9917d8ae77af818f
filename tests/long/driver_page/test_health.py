"""The page says when offers can't come, keeps trying, and clears what has passed."""

from tests.support.pages.phone import does_not_see, press, sees, shows
from tests.support.waiting import until

# A stream that no message wakes learns of an outage at its next round, in up to 15 seconds.
A_ROUND_MS = 60_000


def test_an_open_tab_and_a_reloaded_one_tell_of_a_redis_outage_and_recover(phone, own_service, own_redis):
    queue = own_service.new_queue(offer_seconds=600.0)
    queue.join("me")
    tabs = left_open, reloaded = [phone(own_service, queue=queue.name, driver="me") for _ in range(2)]
    for page in tabs:
        sees(page, "Number 1 of 1")
    with own_redis.killed():
        reloaded.reload()
        for page in tabs:
            shows(page, "The queue's service is down", timeout=A_ROUND_MS)
        sees(left_open, "This may have changed")

    until(lambda: queue.post("/trips", trip_id="t", destination="loop", earnings=30).is_success)
    for page in tabs:
        sees(page, "30.00 to loop")
        does_not_see(page, "is down")
        does_not_see(page, "This may have changed")


def test_an_offer_made_during_a_network_cut_shows_after_it(phone, service):
    queue = service.new_queue(offer_seconds=600.0)
    queue.join("me")
    page = phone(service, queue=queue.name, driver="me")
    sees(page, "Number 1 of 1")
    page.context.set_offline(True)
    shows(page, "No connection, so offers can't reach you")
    queue.request()
    page.context.set_offline(False)
    sees(page, "30.00 to loop")
    does_not_see(page, "No connection")


def test_a_deleted_queue_shows_no_place_and_can_be_joined_once_it_is_back(phone, service):
    queue = service.new_queue()
    queue.join("me")
    page = phone(service, queue=queue.name, driver="me")
    sees(page, "Number 1 of 1")
    service.http.delete(queue.path, params={"force": True})
    shows(page, "This queue is not there")
    does_not_see(page, "1 of 1")
    queue.put()
    sees(page, "Join as number 1")


def test_a_call_keeps_its_key_and_waits_for_retry_after(phone, service):
    queue, keys = service.new_queue(), []

    def busy_then_lost_then_through(route):
        keys.append(route.request.headers["idempotency-key"])
        if len(keys) == 1:
            route.fulfill(status=503, headers={"Retry-After": "600"}, body="No JSON")
        elif len(keys) == 2:
            route.abort()
        else:
            route.continue_()

    page = phone(service, lambda page: page.clock.install(), queue=queue.name, driver="me")
    page.route("**/join", busy_then_lost_then_through)
    press(page, "Join the line")
    sees(page, "The queue's service is down")
    page.clock.run_for(5000)
    assert len(keys) == 1
    page.clock.fast_forward(600_000)
    sees(page, "You are in line")
    assert keys == [keys[0]] * 3


def test_a_silent_stream_is_replaced_under_a_path_prefix(phone, service):
    queue, streams = service.new_queue(offer_seconds=600.0), []
    queue.join("me")
    queue.request()

    def proxy(route):
        url = route.request.url
        assert url.startswith(f"{service.url}/airport/")
        if url.endswith("/events"):
            streams.append(route)
        if route not in streams[:1]:
            route.continue_(url=url.replace("/airport/", "/", 1))

    def prepare(page):
        page.clock.install()
        page.route("**/*", proxy)

    page = phone(service, prepare, "/airport", queue=queue.name, driver="me")
    until(lambda: page.title() and streams)
    page.clock.fast_forward(21_000)
    sees(page, "30.00 to loop")
    assert len(streams) == 2
