"""The waiting lot: its shape, and the files that describe it."""

from rfifo import moved
from rfifo.config.lot.files import read_lot_file
from rfifo.config.lot.polygons import Lot, MultiLot, read_lot

__all__ = ["Lot", "MultiLot", "read_lot", "read_lot_file"]
__all__ += moved.names_lost_by(__name__)
__getattr__ = moved.getattr_for(__name__)
