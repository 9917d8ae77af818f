"""A queue's keys, the files that hold them, and the hints for a wrong one."""

from rfifo import moved

__getattr__ = moved.getattr_for(__name__)
