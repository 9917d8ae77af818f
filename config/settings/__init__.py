"""The settings of the service, and the identities that its tokens carry."""

from rfifo import moved

__getattr__ = moved.getattr_for(__name__)
