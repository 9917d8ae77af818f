"""Health, readiness and metrics. They need no token."""

import asyncio
from contextlib import suppress

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse, PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.registry import Collector

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.dispatch.store.server.health import check_format, serves_what_others_can, survey
from rfifo.errors import UserError
from rfifo.service.metrics.archive import ArchiveMetrics
from rfifo.service.metrics.store import StoreMetrics
from rfifo.service.metrics.webhooks import WebhookMetrics
from rfifo.service.problems import Problem, documented
from rfifo.service.runtime.worker import Worker


def router(worker: Worker) -> APIRouter:
    probes = APIRouter(tags=["operations"])

    @probes.get("/healthz", operation_id="health")
    async def health() -> dict[str, str]:
        """The process is alive. It does not look at Redis: restarting the service would not fix that."""
        return {"status": "ok"}

    not_ready = documented({"store_unavailable", "newer_format", "shutting_down", "keys_unavailable"})

    @probes.get("/readyz", operation_id="readiness", response_model=dict[str, str], responses=not_ready)
    async def readiness() -> Response:
        """This replica can serve what the others can: it writes to Redis, and has its queues and keys."""
        code = await _why_not_ready(worker)
        return Problem(code).response() if code else JSONResponse({"status": "ready"})

    @probes.get("/metrics", operation_id="metrics", response_class=PlainTextResponse)
    async def metrics() -> Response:
        """For Prometheus. The queues' figures are read from Redis afresh."""
        store = await StoreMetrics.read(worker.client, worker.catalog)
        collectors: list[Collector] = [store, worker.metrics.registry]
        if throttle := worker.webhook_throttle:
            collectors.append(await WebhookMetrics.read(worker.catalog, throttle.is_stopped))
        if worker.archiver:
            collectors.append(await ArchiveMetrics.read(worker.archiver, worker.catalog.registry))
        text = await asyncio.to_thread(b"".join, map(generate_latest, collectors))
        return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)

    return probes


async def _why_not_ready(worker: Worker) -> str | None:
    if worker.streams.stopping:
        return "shutting_down"
    if worker.tokens.key_set and not worker.tokens.key_set.has_keys:
        return "keys_unavailable"
    client = worker.client
    try:
        worker.store.check_disk()
        findings, _ = await asyncio.gather(survey(client), _check_format(client))
        if not await serves_what_others_can(client, findings):
            return "store_unavailable"
    except StoreUnavailable:
        return "store_unavailable"
    except UserError:
        return "newer_format"
    has_queues = worker.file.has_loaded or (worker.file.pending and client.shards_down)
    return None if has_queues and not client.unusable else "store_unavailable"


async def _check_format(client: Client) -> None:
    """Its key lies on one shard. The survey judges what it means if that one is away."""
    with suppress(StoreUnavailable):
        await check_format(client)
