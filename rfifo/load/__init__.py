"""The load tester: driver and rider apps, played against a running service."""
