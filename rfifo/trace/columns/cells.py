"""The table `cells`: the text of each row's fields, the same whatever the file's format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rfifo.config.fields import MAX_TRIP_MINUTES
from rfifo.trace.columns.clocks import define_with_date
from rfifo.trace.columns.digits import define_ascii_digits
from rfifo.trace.columns.doubts import Layout
from rfifo.trace.columns.names import DURATION_FIELDS
from rfifo.trace.columns.samples import Column
from rfifo.trace.workspace import Workspace

NO_VALUE = r"('', '-', 'na', 'n/a', '#n/a', 'nan', 'null', 'none', '<na>', '\n', 'unknown')"
_FEW_ROWS = 100_000
_COPIED_FIELDS = ("destination", "earnings", "product", "status", "latitude", "longitude")
_NAMING_FIELDS = ("destination", "product", "status", "id")


@dataclass(frozen=True)
class Cells:
    """What is known about the file that the table came from."""

    names: dict[str, str]  # the file's name for each field that it has
    delimiter: str | None = None
    malformed: int = 0  # rows that could not be split into cells, and are not in the table


def store_cells(
    work: Workspace, columns: Sequence[Column], layout: Layout, text_of: Callable[[int], str], source: str
) -> Cells:
    """`text_of` gives the SQL for a column's text, and `source` all that follows FROM."""
    define_ascii_digits(work)

    def digits_of(position: int) -> str:
        return f"ascii_digits({text_of(position)})"

    def first_of(field: str) -> str:
        read = text_of if field in _NAMING_FIELDS else digits_of
        return read(layout[field][0]) if field in layout else "NULL::VARCHAR"

    start, end = first_of("time"), first_of("end")
    for minute in layout["time"][1:]:
        minutes = f"coalesce(try_cast({digits_of(minute)} AS DOUBLE), 0)"
        start = f"(try_cast({start} AS DOUBLE) + {minutes} / 60)::VARCHAR"
    if "date" in layout:
        define_with_date(work, columns[layout["time"][0]])
        date = " || '-' || ".join(map(digits_of, layout["date"]))
        start, end = (f"with_date({date}, {clock})" for clock in (start, end))
    duration = next((text_of(layout[field][0]) for field in DURATION_FIELDS if field in layout), "NULL::TEXT")
    pickups = "".join(
        f", {text_of(position)} AS pickup_{index}" for index, position in enumerate(layout.get("pickup", ()))
    )
    as_they_are = ", ".join(f"{first_of(field)} AS {field}_text" for field in _COPIED_FIELDS)
    work.progress("reading rows")
    # The end is stored only where it may be needed, as times are the costliest cells.
    may_need_end = (
        f"coalesce({duration}, '') NOT BETWEEN '1' AND ':' "
        f"OR (length({duration}) > 4 AND try_cast({duration} AS DOUBLE) > {MAX_TRIP_MINUTES})"
    )
    work.run(f"""
        CREATE TABLE cells AS
        SELECT {start} AS start_text,
               CASE WHEN {may_need_end} THEN {end} END AS end_text,
               ascii_digits({duration}) AS duration_text,
               CASE WHEN lower({first_of("id")}) NOT IN {NO_VALUE} THEN hash({first_of("id")}) END AS id,
               {as_they_are}
               {pickups}
        FROM {source}
    """)
    return Cells({field: columns[positions[0]].name for field, positions in layout.items()})


def are_few_and_all(work: Workspace, condition: str, *columns: str) -> bool:
    """Whether a short form of a macro will do: the whole takes longer to compile than a small file to read.

    `condition` is about `text`, and empty cells pass it.
    """
    fails = f"NOT coalesce({condition}, text IS NULL)"
    holds = " AND ".join(
        f"NOT EXISTS (FROM (SELECT {column} AS text FROM cells) WHERE {fails})" for column in columns
    )
    return bool(work.row(f"SELECT count(*) <= {_FEW_ROWS} FROM cells")[0] and work.row(f"SELECT {holds}")[0])
