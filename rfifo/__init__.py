"""Randomized FIFO. The manual lists the public Python names; all others are private."""

from rfifo import moved

moved.install()
