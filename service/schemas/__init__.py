"""The bodies and parameters that routes take and return."""
