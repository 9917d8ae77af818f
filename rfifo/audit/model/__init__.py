"""The audit's own model of a queue: how it stands, and whom its rules give an offer."""
