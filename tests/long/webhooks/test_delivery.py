"""Real replicas post to a real receiver, and both misbehave."""

import base64
import sys
from contextlib import ExitStack

import httpx
import pytest
from standardwebhooks import Webhook

from rfifo.service.webhooks.message import Message
from tests.support.programs import ROOT, Program, free_port
from tests.support.servers.receiver import WEBHOOK_SECRET, Receiver, as_sent
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service
from tests.support.waiting import until

NEXT_SECRET = "whsec_" + base64.b64encode(b"the secret that is being rotated in").decode()


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as running:
        yield running
        assert running.unverified == []


@pytest.fixture(scope="module")
def replicas(tmp_path_factory, receiver):
    folder = tmp_path_factory.mktemp("webhooks")
    with ExitStack() as stack:
        settings = {
            "redis_url": stack.enter_context(RedisServer(folder)).url,
            "webhook_url": f"{receiver.url}?key=in-the-url",
            "webhook_secret": f"{NEXT_SECRET}, {WEBHOOK_SECRET}",
        }
        yield [stack.enter_context(Service(folder, **settings)) for _ in range(2)]


def trade(queue):
    queue.join("a", "b")
    trip = queue.request()
    queue.answer(trip["offer"], "decline")
    queue.answer(queue.trip(trip["trip_id"])["offer"], "accept")


def await_delivery(receiver, queue):
    until(lambda: receiver.events(queue.name)[-1:] == as_sent(queue.events())[-1:])


def test_a_new_queue_is_delivered_whole_and_signed_with_each_secret(receiver, replicas):
    queue = replicas[0].queue("ord")
    trade(queue)
    await_delivery(receiver, queue)

    assert receiver.events("ord") == as_sent(queue.events())
    attempt = receiver.tries("ord")[-1]
    message = Webhook(NEXT_SECRET).verify(attempt.body, attempt.headers)
    assert (message["type"], message.keys()) == ("queue.events", {"type", "timestamp", "data"})
    assert message["data"].keys() == {"queue", "events"}


def test_a_redirect_is_a_failure_and_the_same_message_is_sent_again(receiver, replicas):
    with receiver.answering(307):
        queue = replicas[0].new_queue()
        until(lambda: receiver.tries(queue.name))
        queue.join("a")
        until(lambda: len(receiver.tries(queue.name)) >= 3)
        assert replicas[1].metric("rfifo_webhook_lag_seconds", queue=queue.name) > 0
    await_delivery(receiver, queue)

    tries = [*receiver.tries(queue.name, 307), receiver.tries(queue.name, 204)[0]]
    assert len({(each.path, each.headers["webhook-id"], each.body) for each in tries}) == 1
    until(lambda: replicas[1].metric("rfifo_webhook_lag_seconds", queue=queue.name) == 0)
    logs = "".join(replica.log for replica in replicas)
    assert "status 307" in logs
    assert "in-the-url" not in logs
    assert WEBHOOK_SECRET[6:] not in logs


def test_events_that_were_trimmed_are_counted_in_the_next_message_and_a_metric(receiver, replicas):
    with receiver.answering("hang"):
        queue = replicas[0].new_queue(log_length=10)
        until(lambda: receiver.tries(queue.name))
        queue.join(*(f"driver-{number}" for number in range(120)))
    await_delivery(receiver, queue)

    missed = receiver.tries(queue.name, 204)[0].data["missed"]
    assert missed == queue.events()[0]["seq"] - 1 > 0
    until(lambda: replicas[1].metric("rfifo_webhook_trimmed_events_total", queue=queue.name) == missed)


def test_every_event_arrives_in_order_while_replicas_die_and_the_receiver_fails(receiver, replicas):
    first, second = replicas
    second.kill()
    queue = first.new_queue(offer_seconds=600)
    with receiver.answering(500):
        trade(queue)
        until(lambda: len(receiver.tries(queue.name, 500)) >= 2)
    await_delivery(receiver, queue)

    with receiver.answering("hang"):
        trade(queue)
        until(lambda: receiver.tries(queue.name, "hang"))
        first.kill()
        second.start()
        trade(second.queue(queue.name))
        until(lambda: len(receiver.tries(queue.name, "hang")) >= 2)
        first.start()
        assert len({each.headers["webhook-id"] for each in receiver.tries(queue.name, "hang")}) == 1
        # It holds the lease, and wakes to find that the queue has gone on without it.
        with second.frozen():
            receiver.answer = 204
            trade(queue)
            await_delivery(receiver, queue)
    trade(second.queue(queue.name))
    await_delivery(receiver, queue)

    assert receiver.events(queue.name) == as_sent(queue.events())
    assert sum(event["type"] == "offer_accepted" for event in receiver.events(queue.name)) == 5


def test_the_example_receiver_verifies_and_drops_repeats(receiver, replicas, tmp_path):
    queue = replicas[0].new_queue()
    queue.join("ada")
    queue.request()
    await_delivery(receiver, queue)
    port = free_port()

    def post(attempt, secret=WEBHOOK_SECRET):
        headers = Message(attempt.headers["webhook-id"], attempt.body).headers([Webhook(secret)])
        url = f"http://127.0.0.1:{port}"
        return httpx.post(url, content=attempt.body, headers=headers, trust_env=False).status_code

    command = [sys.executable, "-u", ROOT / "examples/webhook_receiver.py", port]
    with Program(command, tmp_path / "log", RFIFO_WEBHOOK_SECRET=WEBHOOK_SECRET) as example:
        until(lambda: "Listening" in example.log)
        assert {post(attempt, NEXT_SECRET) for attempt in receiver.tries(queue.name)} == {401}
        assert "ada" not in example.log
        assert {post(attempt) for attempt in receiver.tries(queue.name) * 2} == {204}
        assert example.log.count("To ada: a trip to loop pays 30") == 1
