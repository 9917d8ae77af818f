"""Ways of calling the service: at the same moment, again until it answers, and all through a failure."""

import itertools
import secrets
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from rfifo.audit.auditor import audit
from tests.support.waiting import until

OFFER_ENDS = ("offer_accepted", "offer_declined", "offer_expired", "offer_withdrawn")


def at_once(*calls):
    start = threading.Barrier(len(calls))

    def on_the_signal(call):
        start.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as threads:
        return list(threads.map(on_the_signal, calls))


def new_key():
    return {"Idempotency-Key": secrets.token_hex(8)}


def answered(call):
    """The first reply that is not a 503."""
    return until(lambda: (reply := call()).status_code != 503 and reply, 60)


@contextmanager
def steady_joins(queue):
    """Drivers join in turn. At the end, checks that calls recovered and that all kept their order."""
    joined, done = [], threading.Event()

    def join_in_turn():
        for number in itertools.takewhile(lambda _: not done.wait(0.005), itertools.count()):
            path, key = f"/drivers/d{number}/join", new_key()
            reply = answered(lambda: queue.post(path, key))  # noqa: B023
            assert (reply.status_code, reply.json().get("position")) == (201, number + 1), reply.text
            joined.append(f"d{number}")

    def await_more():
        enough = len(joined) + 10
        until(lambda: len(joined) >= enough or joining.done(), 60)

    with ThreadPoolExecutor(1) as thread:
        joining = thread.submit(join_in_turn)
        try:
            await_more()
            yield await_more
            await_more()
        finally:
            done.set()
        joining.result()
    assert queue.line() == joined
    assert [event["driver_id"] for event in queue.events("driver_joined")] == joined
    assert audit(queue.events()).violations == []
