"""Audits a running service, through the same route as any operator."""

import http.client
import json
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator
from typing import Any
from urllib.parse import quote, urlencode

from rfifo.archive.period import ALL_TIME, Period
from rfifo.audit.auditor import Findings, audit
from rfifo.audit.model.queue import Event
from rfifo.errors import UserError, refusal_message

_PAGE = 1000
_TRIES = 5
# A checkpoint that is due is made by the next sweep.
_CHECKPOINT_SECONDS = 0.5
_TIMEOUT_SECONDS = 30


class _Overtaken(Exception):
    """The log was trimmed past the point that had been read."""


class RemoteLog:
    def __init__(self, url: str, queue: str, token: str | None) -> None:
        self._url = url
        self._events_url = f"{url}/v1/queues/{quote(queue, safe='')}/events"
        self._token = token
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def audit(self, on_page: Callable[[int], None], period: Period = ALL_TIME) -> Findings:
        for _ in range(_TRIES):
            try:
                findings = audit(self._events(on_page), period)
            except _Overtaken:
                continue
            if findings.first_seq is not None:
                return findings
            if period != ALL_TIME:
                raise UserError(
                    "Nothing was checked: the log has no event in that period after a checkpoint. "
                    "An older period needs --archive."
                )
            time.sleep(_CHECKPOINT_SECONDS)
        raise UserError(
            "The log is trimmed too fast to find a checkpoint in it. Raise the queue's log_length."
        )

    def _events(self, on_page: Callable[[int], None]) -> Iterator[Event]:
        page = self.page(limit=_PAGE)
        while True:
            yield from page["items"]
            on_page(len(page["items"]))
            if page["next"] is None:
                return
            last_seq = page["items"][-1]["seq"]
            page = self.page(limit=_PAGE, cursor=page["next"])
            has_gap = page["items"] and page["items"][0]["seq"] != last_seq + 1
            if has_gap and self.page(limit=1)["items"][0]["seq"] > last_seq:
                raise _Overtaken

    def page(self, **query: object) -> Any:
        request = urllib.request.Request(f"{self._events_url}?{urlencode(query)}")
        if self._token:
            request.add_unredirected_header("Authorization", f"Bearer {self._token}")
        try:
            with self._opener.open(request, timeout=_TIMEOUT_SECONDS) as reply:
                page = json.load(reply)
        except urllib.error.HTTPError as error:
            raise UserError(refusal_message(self._events_url, error.code, error.read())) from error
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise UserError(f"No queue service answers at {self._url} ({error}). Check --url.") from error
        if "abridged" in page:
            raise UserError(
                "A platform's token is shown no draws or checkpoints, so it can't read the whole log. "
                "Give a viewer's or an operator's token in RFIFO_TOKEN."
            )
        return page
