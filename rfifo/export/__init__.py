"""Writes a queue's record as tables, for a warehouse, a driver or a simulation."""
