"""OpenTelemetry tracing. The SDK is imported only when the OTEL_* variables ask for it."""
