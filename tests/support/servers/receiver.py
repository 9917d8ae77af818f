"""A platform's backend on loopback, which verifies each webhook, and can be made to fail or hang."""

import base64
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from standardwebhooks import Webhook, WebhookVerificationError

WEBHOOK_SECRET = "whsec_" + base64.b64encode(b"a secret for the tests' webhooks").decode()


@dataclass(frozen=True)
class Attempt:
    """`answer` is a status, or "hang". `at` is by `time.monotonic`."""

    path: str
    headers: dict
    body: bytes
    data: dict
    answer: int | str
    at: float


class Receiver(ThreadingHTTPServer):
    """`attempts` has each message that verified, and `unverified` the bodies of the others."""

    request_queue_size = 256

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        self.attempts, self.unverified = [], []
        self.answer = 204
        self.reply_headers = {}
        self.seconds_to_answer = 0
        self.recovered = threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    @property
    def settings(self):
        """For a `Service` that sends here."""
        return {"webhook_url": self.url, "webhook_secret": WEBHOOK_SECRET}

    @contextmanager
    def answering(self, answer, **headers):
        """With a status; or with "hang", which holds each call until the end, and then drops it."""
        self.recovered = threading.Event()
        self.reply_headers = {name.replace("_", "-"): text for name, text in headers.items()}
        self.answer = answer
        try:
            yield
        finally:
            self.answer = 204
            self.recovered.set()

    def tries(self, queue, answer=None):
        return [
            each for each in self.attempts if each.data["queue"] == queue and answer in (None, each.answer)
        ]

    def events(self, queue):
        """The events of the messages that it took, in their order of arrival, without repeats."""
        taken = (event for attempt in self.tries(queue, 204) for event in attempt.data["events"])
        return list({event["id"]: event for event in taken}.values())

    def handle_error(self, *_):
        """A replica that is killed resets its connections."""


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        receiver, size = self.server, int(self.headers["content-length"])
        body, headers = self.rfile.read(size), {name.lower(): text for name, text in self.headers.items()}
        if len(body) < size:
            return
        answer, recovered = receiver.answer, receiver.recovered
        try:
            data = Webhook(WEBHOOK_SECRET).verify(body, headers)["data"]
            receiver.attempts.append(Attempt(self.path, headers, body, data, answer, time.monotonic()))
        except WebhookVerificationError:
            receiver.unverified.append(body)
            answer = 401
        if answer == "hang":
            recovered.wait()
            self.close_connection = True
            return
        time.sleep(receiver.seconds_to_answer)
        self.send_response(answer)
        for name, text in receiver.reply_headers.items():
            self.send_header(name, text)
        self.send_header("location", "/elsewhere")
        self.send_header("content-length", "0")
        self.end_headers()

    def log_message(self, *_):
        pass


def as_sent(log):
    """What a webhook or a queue's stream carries of these events of `GET /events`."""
    events = (event for event in log if event["type"] != "checkpoint")
    return [
        {name: fact for name, fact in event.items() if name not in ("draws", "config")} for event in events
    ]
