"""A queue's keys, the files that hold them, and the hints for a wrong one."""

from rfifo import moved
from rfifo.config.fields import Destination
from rfifo.config.queue.files import load_one_queue, load_queue_file
from rfifo.config.queue.keys import QueueConfig
from rfifo.config.queue.product import Product

__all__ = ["Destination", "Product", "QueueConfig", "load_one_queue", "load_queue_file"]
__all__ += moved.names_lost_by(__name__)
__getattr__ = moved.getattr_for(__name__)
