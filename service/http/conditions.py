"""The ETag of a queue's rules, and If-Match (RFC 9110)."""

from rfifo.config.live.queue import LiveQueue
from rfifo.service.problems import Problem


def etag_of(queue: LiveQueue) -> str:
    """It is a digest of the rules, which an older replica's changes keep true too."""
    return f'"{queue.revision}"'


def check_if_match(header: str | None, queue: LiveQueue | None) -> None:
    if header is None:
        return
    if queue is None:
        raise Problem("precondition_failed", "There is no such queue. Leave out If-Match to create it.")
    tags = [tag.strip(" \t") for tag in header.split(",")]
    if tags == ["*"] or etag_of(queue) in tags:
        return
    if not any(tag.startswith('"') for tag in tags):
        raise Problem("precondition_failed", "If-Match needs the ETag with its quotes, and with no W/.")
    raise Problem("precondition_failed")
