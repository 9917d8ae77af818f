"""The `rfifo` command."""
