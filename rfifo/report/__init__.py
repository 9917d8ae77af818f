"""A simulation's results as one HTML file that needs no network."""

from rfifo.report.page import write_report

__all__ = ["write_report"]
