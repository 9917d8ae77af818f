"""Makes a replay's queues and removes them, through any replica that answers."""

import asyncio
from collections.abc import Callable
from itertools import islice

from rfifo.errors import UserError, refusal_message
from rfifo.load.replicas import CALL_SECONDS, NETWORK_ERRORS, Headers, Replicas, Reply

# Every version refuses these rules, so they make no queue. One that lacks `export` says that too.
_PROBE = {"export": False, "capacity": 0}
# At once, so that a balancer spreads them over its replicas.
_PROBES_PER_URL = 8
_SETTLE_SECONDS = 5.0
# How long each round of deleting waits for a reply. The service may still be working off the load.
_ROUNDS_SECONDS = (5.0, 10.0, 20.0)
_ROUND_PAUSE_SECONDS = 1.0


class Unanswered(UserError):
    def __init__(self, url: str, error: BaseException) -> None:
        super().__init__(
            f"No queue service answers at {url} ({str(error) or 'no reply in time'}). Check --url."
        )


class Queues:
    def __init__(self, replicas: Replicas, operator: Headers, report: Callable[[str], None]) -> None:
        # Those that may exist: a call that got no reply may still have made one.
        self.made: dict[str, None] = {}
        self._replicas = replicas
        self._operator = operator
        self._report = report
        self._puts: set[asyncio.Task[None]] = set()

    async def can_turn_export_off(self, unused_name: str) -> bool:
        """Whether every replica knows the key. An older one could not even list queues beside such a one."""
        urls = self._replicas.urls
        probes = (self._send("PUT", url + unused_name, _PROBE) for url in urls * _PROBES_PER_URL)
        results = await asyncio.gather(*probes, return_exceptions=True)
        replies = [each for each in results if isinstance(each, Reply)]
        failures = [each for each in results[: len(urls)] if isinstance(each, BaseException)]
        if not replies:
            raise failures[0]
        for failure in failures:
            self._report(f"Warning: {failure}")
        return not any(reply.blames("export") for reply in replies)

    async def put(self, name: str, rules: object) -> None:
        """It runs to its end even if its caller is cancelled, or it could overtake the queue's removal."""
        task = asyncio.create_task(self._put(name, rules))
        self._puts.add(task)
        await asyncio.shield(task)
        self._puts.discard(task)

    async def settle(self) -> None:
        """Waits a little for the calls that make queues."""
        if self._puts:
            await asyncio.wait(self._puts, timeout=_SETTLE_SECONDS)
        for task in self._puts:
            task.cancel()
        await asyncio.gather(*self._puts, return_exceptions=True)

    async def remove_all(self) -> None:
        """Those that can't be removed stay in `made`."""
        failure: UserError | None = None
        for seconds in _ROUNDS_SECONDS:
            if failure:
                await asyncio.sleep(_ROUND_PAUSE_SECONDS)
            for name in list(self.made):
                try:
                    await self._remove(name, seconds)
                except UserError as error:
                    failure = error
                    if isinstance(error, Unanswered):
                        break
            if not self.made:
                return
        self._report(str(failure))

    async def _put(self, name: str, rules: object) -> None:
        may_exist = name in self.made
        self.made[name] = None
        failures: list[UserError] = []
        for url in islice(self._replicas.in_turn(), len(self._replicas.urls)):
            try:
                reply = await self._send("PUT", url + name, rules)
            except Unanswered as error:
                failures.append(error)
                continue
            if reply.status < 300:
                return
            if reply.status < 500:
                if not (may_exist or failures):
                    del self.made[name]
                raise _refusal(reply)
            failures.append(_refusal(reply))
        raise failures[0]

    async def _remove(self, name: str, seconds: float) -> None:
        """All replicas are asked at once, so that one which hangs holds nothing up."""
        calls = [
            asyncio.create_task(self._send("DELETE", f"{url}{name}?force=true", seconds=seconds))
            for url in self._replicas.urls
        ]
        failures: list[UserError] = []
        try:
            for call in asyncio.as_completed(calls):
                try:
                    reply = await call
                except Unanswered as error:
                    failures.append(error)
                    continue
                if reply.status < 300 or reply.code == "unknown_queue":
                    del self.made[name]
                    return
                failures.insert(0, _refusal(reply))
            raise failures[0]
        finally:
            for each in calls:
                each.cancel()
            await asyncio.gather(*calls, return_exceptions=True)

    async def _send(self, method: str, url: str, body: object = None, seconds: float = CALL_SECONDS) -> Reply:
        try:
            return await self._replicas.send(method, url, self._operator, body, seconds)
        except NETWORK_ERRORS as error:
            raise Unanswered(url, error) from error


def _refusal(reply: Reply) -> UserError:
    return UserError(refusal_message(reply.url, reply.status, reply.body))
