"""A queue's log as server-sent events. The log is the backlog: the stream holds one page at a time."""

from collections.abc import AsyncGenerator

from rfifo.dispatch.store.log.outbox import News, Outbox
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.service.streams.sse import KEEP_ALIVE, REFRESH_SECONDS, RETRY_SECONDS, Chunk, Stream, data_line


async def log_stream(outbox: Outbox, after: str | None, types: list[str] | None) -> Stream:
    """Reads the first page now, so that a refusal can still be the reply."""
    return Stream(outbox.channels, _chunks(outbox, after, types, await outbox.follow(after, types)))


async def _chunks(
    outbox: Outbox, after: str | None, types: list[str] | None, news: News
) -> AsyncGenerator[Chunk]:
    while True:
        yield Chunk(_text(news, after) or KEEP_ALIVE, min(news.wait_seconds, REFRESH_SECONDS))
        after = news.cursor
        while True:
            try:
                news = await outbox.follow(after, types)
                break
            except StoreUnavailable:
                yield Chunk(KEEP_ALIVE, RETRY_SECONDS)


def _text(news: News, after: str | None) -> bytes:
    parts = [b"event: trimmed\n" + data_line({"after": after})] if news.was_trimmed else []
    for event in news.events:
        after = event["id"]
        parts.append(b"id: %b\n" % event["id"].encode() + data_line(event))
    if news.cursor != after:
        # An id alone is no event, but a client resumes from it.
        parts.append(b"id: %b\n\n" % news.cursor.encode())
    return b"".join(parts)
