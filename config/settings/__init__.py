"""The settings of the service, and the identities that its tokens carry."""

from rfifo import moved
from rfifo.config.settings.serve import Settings

__all__ = ["Settings"]
__all__ += moved.names_lost_by(__name__)
__getattr__ = moved.getattr_for(__name__)
