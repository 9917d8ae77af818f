"""The handlers. Each goes to one typed command, and so to one script."""
