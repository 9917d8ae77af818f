"""Decides whether tracing is on."""

import os
from typing import TYPE_CHECKING

import structlog

if TYPE_CHECKING:
    from rfifo.service.tracing.spans import Tracing

log = structlog.get_logger()


def start_tracing() -> "Tracing | None":
    """A cluster may set these variables for every program, so what can't be done is only a warning."""
    exporters = {name.strip() for name in _variable("TRACES_EXPORTER").split(",")} - {"", "none"}
    by_default = not _variable("TRACES_EXPORTER") and _otlp_variable("ENDPOINT")
    if _variable("SDK_DISABLED") == "true" or not (exporters or by_default):
        return None
    if exporters and "otlp" not in exporters:
        log.warning("No traces are sent: OTEL_TRACES_EXPORTER must be otlp.")
        return None
    if _otlp_variable("PROTOCOL") not in ("", "http/protobuf"):
        log.warning("No traces are sent: OTEL_EXPORTER_OTLP_PROTOCOL must be http/protobuf.")
        return None
    try:
        from rfifo.service.tracing.spans import Tracing
    except ImportError:
        log.warning(
            "No traces are sent, though OTEL_* variables ask for them: install randomized-fifo[otel]."
        )
        return None
    return Tracing()


def _variable(name: str) -> str:
    return os.environ.get(f"OTEL_{name}", "").strip().lower()


def _otlp_variable(name: str) -> str:
    return _variable(f"EXPORTER_OTLP_TRACES_{name}") or _variable(f"EXPORTER_OTLP_{name}")
