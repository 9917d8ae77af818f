"""The tables by name."""

from collections.abc import Callable

from rfifo.export.columns import Table
from rfifo.export.sources.record import Record
from rfifo.export.tables.events import Events
from rfifo.export.tables.stays import Stays
from rfifo.export.tables.trips import Trips

# Each is given the record, and the driver if only one's data is wanted.
TABLES: dict[str, Callable[[Record, str | None], Table]] = {"events": Events, "trips": Trips, "stays": Stays}
