"""Audits an archive: first that its files are those that were written, then their events as any other log."""
