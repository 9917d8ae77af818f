"""Reads a queue's log: by the page, by an id, and as the webhook's outbox."""
