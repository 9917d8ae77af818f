"""One try at posting a message, bounded in time and in what it reads."""

import asyncio
from contextlib import suppress

import aiohttp
import structlog
from yarl import URL

from rfifo import __version__
from rfifo.service.webhooks.answer import Answer, read_answer
from rfifo.service.webhooks.message import Message
from rfifo.service.webhooks.target import Target

_TIMEOUT_SECONDS = 10.0
_REPLY_SECONDS = 0.5
_MAX_REPLY_BYTES = 16 * 1024
# A receiver that is down fails every queue's every try.
_WARNING_SECONDS = 30.0
# A receiver may come back at another address.
_DNS_SECONDS = 1

log = structlog.get_logger()


class Sender:
    def __init__(self, target: Target) -> None:
        self._target = target
        self._url = URL(target.url, encoded=True)
        self._quiet_until = 0.0
        self._session = aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(ttl_dns_cache=_DNS_SECONDS),
            headers={"user-agent": f"rfifo/{__version__}"},
            timeout=aiohttp.ClientTimeout(total=_TIMEOUT_SECONDS),
            cookie_jar=aiohttp.DummyCookieJar(),
            auto_decompress=False,
        )

    async def close(self) -> None:
        await self._session.close()

    async def send(self, message: Message) -> Answer:
        headers = message.headers(self._target.signers)
        try:
            async with self._session.post(
                self._url, data=message.body, headers=headers, allow_redirects=False
            ) as reply:
                await _drain(reply)
        except (aiohttp.ClientError, OSError) as error:
            # Its text may hold the URL.
            self._warn(type(error).__name__)
            return Answer(taken=False)
        answer = read_answer(reply.status, reply.headers)
        if not answer.taken:
            self._warn(f"status {reply.status}")
        return answer

    def _warn(self, reason: str) -> None:
        now = asyncio.get_running_loop().time()
        if now >= self._quiet_until:
            self._quiet_until = now + _WARNING_SECONDS
            log.warning(
                "The webhook's receiver did not take a message. It will be sent again.", reason=reason
            )


async def _drain(reply: aiohttp.ClientResponse) -> None:
    """The body means nothing. A short one is read so that its connection can be used again."""
    with suppress(aiohttp.ClientError, OSError, asyncio.IncompleteReadError):
        async with asyncio.timeout(_REPLY_SECONDS):
            await reply.content.readexactly(_MAX_REPLY_BYTES)
