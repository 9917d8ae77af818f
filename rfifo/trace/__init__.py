"""Reads trip records as their publishers and spreadsheets write them."""

from rfifo.trace.options import ReadOptions
from rfifo.trace.reader import Trace, open_trace, read_trace
from rfifo.trace.trips.table import Summary, TripTable

__all__ = ["ReadOptions", "Summary", "Trace", "TripTable", "open_trace", "read_trace"]
