"""A batch of events as a message. The same batch makes the same message on every worker."""

from dataclasses import dataclass
from datetime import UTC, datetime
from hashlib import blake2b
from typing import Any

import orjson
from standardwebhooks import Webhook

from rfifo.dispatch.store.keys import QueueKeys
from rfifo.dispatch.store.log.outbox import Batch
from rfifo.dispatch.store.views import moment


@dataclass(frozen=True, slots=True)
class Message:
    id: str
    body: bytes

    @classmethod
    def of(cls, queue: QueueKeys, batch: Batch) -> "Message":
        data: dict[str, Any] = {"queue": queue.name, "events": batch.events}
        if batch.missed:
            data["missed"] = batch.missed
        logged_at = moment(int(batch.last.partition("-")[0]))
        document = {"type": "queue.events", "timestamp": logged_at, "data": data}
        body = orjson.dumps(document, None, orjson.OPT_UTC_Z)
        digest = blake2b(f"{queue.queue} {batch.last} ".encode() + body, digest_size=16)
        return cls(f"msg_{digest.hexdigest()}", body)

    def headers(self, signers: list[Webhook]) -> dict[str, str]:
        """Each try is signed anew, because receivers refuse an old signature."""
        now = datetime.now(UTC).replace(microsecond=0)
        return {
            "content-type": "application/json",
            "webhook-id": self.id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": " ".join(signer.sign(self.id, now, self.body) for signer in signers),
        }
