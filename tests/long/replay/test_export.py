"""Made-up trips reach the webhook only when they are asked to."""

import json

import pytest

from tests.support.programs import rfifo
from tests.support.servers.receiver import Receiver
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service
from tests.support.waiting import until


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as running:
        yield running


@pytest.fixture(scope="module")
def posting(tmp_path_factory, receiver):
    folder = tmp_path_factory.mktemp("posting")
    with RedisServer(folder) as redis, Service(folder, redis_url=redis.url, **receiver.settings) as running:
        yield running


def kept_queue(service, trips_file, *flags):
    result = rfifo("replay", trips_file, "--url", service.url, "--speed", 2000, "--keep", "--json", *flags)
    assert "Warning: the service" not in result.stderr
    return service.queue(json.loads(result.stdout)["queues"][0])


def test_a_replay_is_posted_only_with_the_flag(posting, receiver, trips_file):
    private, exported = kept_queue(posting, trips_file), kept_queue(posting, trips_file, "--export")

    until(lambda: any(event["type"] == "offer_made" for event in receiver.events(exported.name)))
    assert private.events("offer_made") and receiver.tries(private.name) == []
    assert posting.metric("rfifo_webhook_lag_seconds", queue=private.name) == 0


def test_a_queue_that_stops_exporting_is_not_behind_and_later_goes_on(posting, receiver):
    queue, other = posting.new_queue(), posting.new_queue()

    def joins_posted(of):
        return [event["driver_id"] for event in receiver.events(of.name) if event["type"] == "driver_joined"]

    queue.join("a")
    until(lambda: joins_posted(queue) == ["a"])
    assert queue.put(export=False).status_code == 200
    queue.join("b")
    other.join("c")
    until(lambda: joins_posted(other) == ["c"])
    assert (joins_posted(queue), posting.metric("rfifo_webhook_lag_seconds", queue=queue.name)) == (["a"], 0)

    assert queue.put().status_code == 200
    until(lambda: joins_posted(queue) == ["a", "b"])
