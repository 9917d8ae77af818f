"""The public keys of the platform's token issuer, kept current as they rotate."""

import asyncio
import time
from collections.abc import Callable
from urllib.error import HTTPError

import jwt
import structlog

from rfifo.service.access.signing_keys import SigningKey, signing_keys
from rfifo.service.problems import Problem

REFRESH_SECONDS = 60.0
# Anyone can invent a key id, so that must not turn into a flood of fetches.
_MIN_GAP_SECONDS = 1.0
_FETCH_SECONDS = 3

log = structlog.get_logger()


class KeySet:
    """While the issuer can't be reached, the last keys stand."""

    def __init__(self, url: str, on_keys_withdrawn: Callable[[list[str | None]], None]) -> None:
        self._client = jwt.PyJWKClient(url, cache_jwk_set=False, timeout=_FETCH_SECONDS)
        self._on_keys_withdrawn = on_keys_withdrawn
        self._keys: list[SigningKey] = []
        self._reachable = True
        self._hint = ""
        self._fetched_at = float("-inf")
        self._fetch: asyncio.Task[None] | None = None

    @property
    def has_keys(self) -> bool:
        return bool(self._keys)

    async def find(self, key_id: object) -> SigningKey | None:
        if key := self._known(key_id):
            return key
        await self.refresh()
        if not self._reachable:
            raise Problem("keys_unavailable")
        return self._known(key_id)

    async def refresh(self) -> float:
        """Callers at the same time share one fetch. Returns the seconds until the next is due."""
        if self._fetch is None or self._fetch.done():
            self._fetch = asyncio.create_task(self._fetch_keys())
        await asyncio.shield(self._fetch)
        return REFRESH_SECONDS if self._keys else _MIN_GAP_SECONDS

    def _known(self, key_id: object) -> SigningKey | None:
        if key_id is None and len(self._keys) == 1:
            return self._keys[0]
        return next((key for key in self._keys if key.id == key_id), None)

    async def _fetch_keys(self) -> None:
        await asyncio.sleep(max(0, self._fetched_at + _MIN_GAP_SECONDS - time.monotonic()))
        try:
            keys = signing_keys(await asyncio.to_thread(self._client.fetch_data))
        except Exception as error:
            # The message could hold the URL, and the URL a credential.
            if (hint := _hint_for(error)) != self._hint or self._reachable:
                log.warning("The JWKS could not be fetched", error=type(error).__name__, cure=hint)
            self._hint = hint
            self._reachable = False
        else:
            if withdrawn := [old.id for old in self._keys if old not in keys]:
                self._on_keys_withdrawn(withdrawn)
            self._keys, self._reachable = keys, True
        self._fetched_at = time.monotonic()


def _hint_for(error: Exception) -> str:
    if isinstance(cause := error.__cause__, HTTPError):
        if 300 <= cause.code < 400:
            return "It redirects, and redirects are not followed. Set RFIFO_JWKS_URL to the final address."
        return f"The issuer answered {cause.code}. Check RFIFO_JWKS_URL."
    if isinstance(error, jwt.PyJWKClientConnectionError):
        return "Check that the host in RFIFO_JWKS_URL can be reached, and that its certificate is trusted."
    return "The reply holds no usable key. Set RFIFO_JWKS_URL to the issuer's jwks_uri."
