"""FastAPI makes a span for each call. This exports them, and adds a child for each script."""

import asyncio
from typing import Any

from fastapi.telemetry import TelemetryConfig
from opentelemetry import trace
from opentelemetry.context import Context
from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter
from opentelemetry.sdk.resources import OTELResourceDetector, Resource
from opentelemetry.sdk.trace import Span, SpanProcessor, TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor

from rfifo import __version__
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.scripting.scripts import SCRIPTS, Script

_PROBES = ("/healthz", "/readyz", "/metrics")


class Tracing:
    def __init__(self) -> None:
        ours = Resource.create({"service.name": "rfifo", "service.version": __version__})
        self._provider = TracerProvider(resource=ours.merge(OTELResourceDetector().detect()))
        self._provider.add_span_processor(_HideQuery())
        self._provider.add_span_processor(BatchSpanProcessor(OTLPSpanExporter()))

    @property
    def telemetry(self) -> TelemetryConfig:
        return {
            "tracing": True,
            "tracer_provider": self._provider,
            "operation_spans": False,
            "auto_configure": False,
            "exclude": lambda scope: scope["path"] in _PROBES,
        }

    @staticmethod
    def name_span(method: str, route: str) -> None:
        """As FastAPI's router does, for a call that the route index finds first."""
        span = trace.get_current_span()
        span.update_name(f"{method} {route}")
        span.set_attribute("http.route", route)

    def client(self, address: Address, wait_for_replicas: int) -> Client:
        return _TracedClient(address, wait_for_replicas, self._provider.get_tracer("rfifo"))

    async def close(self) -> None:
        """Sends the spans that are still waiting."""
        await asyncio.to_thread(self._provider.shutdown)


class _HideQuery(SpanProcessor):
    """No route takes a token in its query, but callers try it."""

    def on_start(self, span: Span, parent_context: Context | None = None) -> None:
        if "url.query" in (span.attributes or ()):
            span.set_attribute("url.query", "REDACTED")


class _TracedClient(Client):
    def __init__(self, address: Address, wait_for_replicas: int, tracer: trace.Tracer) -> None:
        super().__init__(address, wait_for_replicas=wait_for_replicas)
        self._tracer = tracer
        self._script_names = {script.sha: name for name, script in SCRIPTS.items()}

    async def run(self, script: Script, key: str, arguments: bytes, *, confirm: bool = False) -> Any:
        # The background loops belong to no call, and would bury the calls' spans.
        if not trace.get_current_span().is_recording():
            return await super().run(script, key, arguments, confirm=confirm)
        name = self._script_names[script.sha]
        attributes = {
            "db.system.name": "redis",
            "db.stored_procedure.name": name,
        }
        with self._tracer.start_as_current_span(
            f"script {name}", kind=trace.SpanKind.CLIENT, attributes=attributes
        ):
            return await super().run(script, key, arguments, confirm=confirm)
