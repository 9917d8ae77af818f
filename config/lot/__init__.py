"""The waiting lot: its shape, and the files that describe it."""

from rfifo import moved

__getattr__ = moved.getattr_for(__name__)
