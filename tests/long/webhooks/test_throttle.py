"""The receiver says when it wants messages, and two replicas heed it for every queue."""

import time
from contextlib import ExitStack
from email.utils import formatdate

import pytest

from tests.support.servers.receiver import Receiver, as_sent
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service
from tests.support.waiting import until

SIGNED = "/a%2fb/%7E/../%41?sig=Zm9v%2FYmFy%3D&to=a%3Ab+c%20d&odd=%zz'[]|"


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as running:
        yield running


@pytest.fixture(scope="module")
def replicas(tmp_path_factory, receiver):
    folder = tmp_path_factory.mktemp("throttle")
    with ExitStack() as stack:
        redis_url = stack.enter_context(RedisServer(folder)).url
        settings = receiver.settings | {"webhook_url": receiver.url + SIGNED, "redis_url": redis_url}
        yield [stack.enter_context(Service(folder, **settings)) for _ in range(2)]


def await_delivery(receiver, *queues):
    until(lambda: all(receiver.events(queue.name) == as_sent(queue.events()) for queue in queues))


def test_the_address_is_sent_byte_for_byte(receiver, replicas):
    queue = replicas[0].new_queue()
    await_delivery(receiver, queue)
    assert receiver.tries(queue.name)[0].path == f"/hook{SIGNED}"


@pytest.mark.parametrize(
    ("status", "asked"), [(429, lambda: "6"), (503, lambda: formatdate(time.time() + 7, usegmt=True))]
)
def test_retry_after_holds_back_every_queue_on_every_replica(receiver, replicas, status, asked):
    with receiver.answering(status, retry_after=asked()):
        refused = replicas[0].new_queue()
        told_at = until(lambda: receiver.tries(refused.name))[0].at
        # The other replica has a second to hear of it.
        time.sleep(2)
    others = [replica.new_queue() for replica in replicas]
    await_delivery(receiver, refused, *others)

    assert len(receiver.tries(refused.name, status)) == 1
    assert min(receiver.tries(queue.name, 204)[0].at for queue in (refused, *others)) > told_at + 5


def test_delivery_starts_again_within_three_seconds_of_the_receiver(receiver, replicas):
    with receiver.answering(503):
        queue = replicas[0].new_queue()
        # Pauses that kept doubling would be over 6 seconds by now.
        until(lambda: len(receiver.tries(queue.name)) >= 8, 40)
    await_delivery(receiver, queue)
    assert receiver.tries(queue.name, 204)[0].at - receiver.tries(queue.name, 503)[-1].at < 3


def test_a_410_stops_every_replica_and_a_restart_of_one_delivers_all_that_waited(receiver, replicas):
    def stopped():
        return [replica.metric("rfifo_webhook_stopped") for replica in replicas]

    first, second = replicas
    with receiver.answering(410):
        refused = first.new_queue()
        until(lambda: receiver.tries(refused.name))
        time.sleep(2)
        assert len(receiver.tries(refused.name)) == 1
    until(lambda: stopped() == [1, 1])
    other = second.new_queue()
    refused.join("a")
    # This outlasts the lease on the refused message.
    until(lambda: first.metric("rfifo_webhook_lag_seconds", queue=refused.name) > 7)
    assert (len(receiver.tries(refused.name)), receiver.tries(other.name)) == (1, [])
    assert [replica.log.count("Restart any one replica") for replica in replicas] == [1, 1]

    second.stop()
    second.start()
    await_delivery(receiver, refused, other)
    until(lambda: stopped() == [0, 0])
