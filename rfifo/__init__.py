"""Randomized FIFO. The manual lists the public Python names; all others are private."""

from rfifo import moved

__version__ = "0.2.0"

moved.install()
