"""Where the events come from: an archive, or a running service."""
