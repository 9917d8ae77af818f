"""The real service in a process of its own, and a queue as its callers see it."""

import json
import secrets
import time
from contextlib import contextmanager

import httpx
import jwt
from prometheus_client.parser import text_string_to_metric_families

from tests.support.programs import RFIFO, Program, free_port
from tests.support.waiting import until

SECRET = "a secret for tests, long enough for any algorithm that they try with it"


def token(role, subject, seconds=3600, secret=SECRET, **claims):
    return jwt.encode({"role": role, "sub": subject, "exp": time.time() + seconds, **claims}, secret)


def bearer(role, subject, **options):
    return {"Authorization": f"Bearer {token(role, subject, **options)}"}


def as_variables(settings):
    return {f"RFIFO_{name.upper()}": value for name, value in settings.items()}


class ServiceApi:
    """A service with these settings, on a free port. `http` calls it, as an operator where access is on."""

    def __init__(self, settings):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        headers = bearer("operator", "tests") if settings.get("auth_secret") == SECRET else {}
        self.http = httpx.Client(base_url=self.url, headers=headers, timeout=20, trust_env=False)

    def is_ready(self):
        try:
            return self.http.get("/readyz").status_code == 200
        except httpx.TransportError:
            return False

    def queue(self, name):
        return QueueApi(self.http, name)

    def new_queue(self, name=None, **rules):
        queue = self.queue(name or f"q-{secrets.token_hex(4)}")
        reply = queue.put(**rules)
        assert reply.status_code == 201, reply.text
        return queue

    def delete_queues(self):
        """Those of the queue file stay."""
        for queue in _ok(self.http.get("/v1/queues"))["items"]:
            self.http.delete(self.queue(queue["name"]).path, params={"force": True})

    def metric(self, name, **labels):
        """The sum of the series with these labels, or None if there are none."""
        families = text_string_to_metric_families(self.http.get("/metrics").text)
        samples = [sample for family in families for sample in family.samples if sample.name == name]
        values = [sample.value for sample in samples if labels.items() <= sample.labels.items()]
        return sum(values) if values else None


class Service(Program, ServiceApi):
    """`rfifo serve`. Keyword arguments are settings."""

    def __init__(self, folder, *, command=(*RFIFO, "serve"), **settings):
        ServiceApi.__init__(self, settings)
        variables = as_variables({"port": self.port, "data_dir": folder / "data", **settings})
        Program.__init__(self, command, folder / f"service-{self.port}.log", **variables)

    def __exit__(self, *_):
        self.http.close()
        self.stop()

    def start(self):
        self.spawn()
        until(self.is_ready, 60)

    def is_ready(self):
        assert self.running, self.log
        return super().is_ready()


class QueueApi:
    """`get`, `post` and `put` return the reply. The others expect success, and return its JSON."""

    def __init__(self, http, name):
        self.http = http
        self.name = name
        self.path = f"/v1/queues/{name}"

    def get(self, path="", headers=None, **query):
        return self.http.get(self.path + path, headers=headers, params=query)

    def post(self, path, headers=None, **body):
        return self.http.post(self.path + path, headers=headers, json=body or None)

    def put(self, **rules):
        return self.http.put(self.path, json=rules)

    def join(self, *driver_ids, **body):
        return [_ok(self.post(f"/drivers/{driver_id}/join", **body)) for driver_id in driver_ids][-1]

    def request(self, **body):
        return _ok(self.post("/trips", **{"destination": "loop", "earnings": 30, **body}))

    def answer(self, offer, answer):
        return _ok(self.post(f"/offers/{offer['offer_id']}/{answer}"))

    def driver(self, driver_id):
        return _ok(self.get(f"/drivers/{driver_id}"))

    def trip(self, trip_id):
        return _ok(self.get(f"/trips/{trip_id}"))

    def line(self):
        return [driver["driver_id"] for driver in self.items("/drivers")]

    def events(self, *types, **query):
        return [event for event in self.items("/events", **query) if not types or event["type"] in types]

    def items(self, path, **query):
        query = {"limit": 1000, **query}
        while True:
            page = _ok(self.get(path, **query))
            yield from page["items"]
            if page["next"] is None:
                return
            query["cursor"] = page["next"]

    @contextmanager
    def stream(self, path, headers=None):
        """Yields an iterator over the states that the stream sends."""
        with self.http.stream("GET", f"{self.path}{path}/events", headers=headers) as reply:
            assert reply.status_code == 200, reply.read()
            yield (json.loads(line[6:]) for line in reply.iter_lines() if line.startswith("data: "))


def _ok(reply):
    assert reply.is_success, reply.text
    return reply.json()


def refusal(reply):
    """The status and code of a problem+json reply."""
    assert reply.headers["content-type"] == "application/problem+json", reply.text
    return reply.status_code, reply.json()["code"]
