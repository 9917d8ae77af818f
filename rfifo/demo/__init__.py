"""The demo: a simulated airport on a running service."""
