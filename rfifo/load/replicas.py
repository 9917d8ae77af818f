"""The service's replicas, and how one call is sent to one of them."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import aiohttp
import orjson
from yarl import URL

Headers = dict[str, str]

NETWORK_ERRORS = (aiohttp.ClientError, TimeoutError)
CALL_SECONDS = 30.0


class Reply(NamedTuple):
    url: str
    status: int
    body: bytes

    @property
    def code(self) -> str:
        return str(self._problem().get("code", f"http_{self.status}"))

    def blames(self, field: str) -> bool:
        """Whether it refuses the call for this field of its body."""
        return self.code == "invalid_request" and any(
            each["field"] == field for each in self._problem().get("errors", ())
        )

    def _problem(self) -> dict[str, Any]:
        try:
            problem = orjson.loads(self.body)
        except ValueError:
            return {}
        return problem if isinstance(problem, dict) else {}


class Replicas:
    def __init__(self, urls: Sequence[str]) -> None:
        self.urls = [f"{url}/v1/queues/" for url in urls]
        self._turns = itertools.cycle(range(len(urls)))
        self.session = aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(limit=0), cookie_jar=aiohttp.DummyCookieJar()
        )

    def in_turn(self) -> Iterator[str]:
        """Where the tries of one call go. Each call starts at the next replica, and so does each try."""
        return itertools.islice(itertools.cycle(self.urls), next(self._turns), None)

    async def send(
        self, method: str, url: str, headers: Headers, body: object = None, seconds: float = CALL_SECONDS
    ) -> Reply:
        data = None if body is None else orjson.dumps(body)
        headers = headers | {"Content-Type": "application/json"}
        timeout = aiohttp.ClientTimeout(total=seconds)
        exact = URL(url, encoded=True)
        async with self.session.request(method, exact, headers=headers, data=data, timeout=timeout) as reply:
            return Reply(url, reply.status, await reply.read())
