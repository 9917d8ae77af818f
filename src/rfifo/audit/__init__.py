"""A second implementation of the rules, which checks the event log. It imports nothing of the first."""
