"""Copies each queue's log to the archive, apart from dispatch."""
