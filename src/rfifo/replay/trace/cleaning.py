"""Turns `cells` into the view `trips`, and counts the rows left out by reason."""

from rfifo.config.queue import MAX_EARNINGS, MAX_TRIP_MINUTES
from rfifo.errors import UserError
from rfifo.replay.trace.cells import Cells
from rfifo.replay.trace.numbers import define_amount, find_decimal_mark
from rfifo.replay.trace.times import define_moment
from rfifo.replay.trace.workspace import Workspace, literal
from rfifo.replay.trace.zones import UNKNOWN, define_zone

_STRAY_MICROS = 30 * 86_400 * 10**6
_LONGEST_USUAL_MINUTES = 180
_ZONES_SHOWN = 8
_CLOCK = r"'^\s*(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*$'"


def clean(work: Workspace, cells: Cells) -> dict[str, int]:
    work.progress("reading times and amounts")
    define_zone(work, is_delimited=cells.delimiter is not None)
    define_amount(work)
    define_moment(work, cells)
    _parse(work, cells, _at_pickup(work))
    _set_strays_aside(work)
    counts = dict(work.rows("SELECT skipped, count(*) FROM parsed GROUP BY skipped ORDER BY skipped"))
    kept = counts.pop(None, 0)
    (elsewhere,) = work.row("SELECT count(*) - (SELECT count(*) FROM parsed) FROM cells")
    counts = {"malformed": cells.malformed, "other_pickup": elsewhere, **counts}
    skipped = {reason: count for reason, count in counts.items() if count}
    if not kept:
        raise _nothing_kept(work, cells, skipped)
    _fill_durations(work)
    return skipped


def _at_pickup(work: Workspace) -> str:
    """A zone may be in any pick-up column: Chicago has one for areas and one for tracts."""
    if work.options.pickup is None:
        return "true"
    wanted = f"lower(zone({literal(work.options.pickup)}))"
    return " OR ".join(
        f"{column} IN (SELECT text FROM (SELECT DISTINCT {column} AS text FROM cells) "
        f"WHERE lower(zone(text)) = {wanted})"
        for column in _pickup_columns(work)
    )


def _pickup_columns(work: Workspace) -> list[str]:
    return [name for name, *_ in work.rows("DESCRIBE cells") if name.startswith("pickup_")]


def _parse(work: Workspace, cells: Cells, at_pickup: str) -> None:
    mark = literal(find_decimal_mark(work, cells))
    hours, minutes, seconds = (f"try_cast(regexp_extract(text, {_CLOCK}, {n}) AS DOUBLE)" for n in (1, 2, 3))
    # Names and amounts repeat, so each spelling is read once.
    work.run(f"""
        CREATE MACRO lasting(minutes) AS CASE WHEN round(minutes, 4) > 0 AND minutes <= {MAX_TRIP_MINUTES}
            THEN round(minutes, 4) END;
        CREATE TABLE destinations AS SELECT text, zone(text) AS destination
            FROM (SELECT DISTINCT destination_text AS text FROM cells);
        CREATE TABLE durations AS SELECT text, lasting(coalesce(
                amount(text, {mark}) / {_units_a_minute(work, cells, mark)},
                {hours} * 60 + {minutes} + coalesce({seconds}, 0) / 60)) AS minutes
            FROM (SELECT DISTINCT duration_text AS text FROM cells);
        CREATE TABLE parsed AS
        SELECT number, micros, coalesce(destination, '{UNKNOWN}') AS destination, earnings,
               coalesce(minutes, lasting((end_micros - micros) / 60e6)) AS minutes,
               CASE WHEN micros IS NULL THEN 'no_time'
                    WHEN coalesce(earnings, 0) <= 0 THEN 'no_earnings'
                    WHEN earnings > {MAX_EARNINGS} THEN 'earnings_too_high' END AS skipped
        FROM (SELECT rowid AS number, moment(start_text) AS micros, moment(end_text) AS end_micros,
                     amount(earnings_text, {mark}) AS earnings, destination_text, duration_text
              FROM cells WHERE {at_pickup})
        LEFT JOIN destinations ON destinations.text = destination_text
        LEFT JOIN durations ON durations.text = duration_text;
    """)


def _units_a_minute(work: Workspace, cells: Cells, mark: str) -> int:
    if "duration" not in cells.names:
        return 60 if "seconds" in cells.names else 1
    (usual,) = work.row(f"SELECT median(amount(duration_text, {mark})) FROM cells")
    if usual is None:
        return 1
    unit, other = ("seconds", "minutes") if usual > _LONGEST_USUAL_MINUTES else ("minutes", "seconds")
    name = cells.names["duration"]
    work.note(f"took {name!r} to be in {unit}. If not, give --column {other}={name!r}.")
    return 60 if unit == "seconds" else 1


def _set_strays_aside(work: Workspace) -> None:
    """A meter with a wrong clock would stretch a month of trips over years, and ruin the rates."""
    while True:  # until none is left, so that a clean trace loses no more when it is read again
        (bulk,) = work.row("SELECT quantile_disc(micros, [0.01, 0.99]) FROM parsed WHERE skipped IS NULL")
        if bulk is None:
            return
        early, late = bulk
        margin = max(late - early, _STRAY_MICROS)
        (strays,) = work.row(f"""
            UPDATE parsed SET skipped = 'stray_time'
            WHERE skipped IS NULL AND micros NOT BETWEEN {early - margin} AND {late + margin}
        """)
        if not strays:
            return


def _fill_durations(work: Workspace) -> None:
    """Zero would make a trip look better than it is, so it takes the median of trips like it."""
    work.run("""
        CREATE VIEW kept AS FROM parsed WHERE skipped IS NULL;
        CREATE TABLE usual AS
        SELECT destination,
               round(coalesce(median(minutes), (SELECT median(minutes) FROM kept), 0), 4) AS usual_minutes
        FROM kept WHERE destination IN (SELECT destination FROM kept WHERE minutes IS NULL)
        GROUP BY destination;
        CREATE VIEW trips AS
        SELECT number, micros, destination, earnings, coalesce(minutes, usual_minutes) AS minutes
        FROM kept LEFT JOIN usual USING (destination);
    """)


def _nothing_kept(work: Workspace, cells: Cells, skipped: dict[str, int]) -> UserError:
    if not skipped:
        return work.mistake("there are no rows below the header. Give a file with trips in it.")
    for reason, field, column, need in (
        ("no_earnings", "earnings", "earnings_text", "an amount above 0"),
        ("earnings_too_high", "earnings", "earnings_text", f"an amount up to {MAX_EARNINGS:,}"),
        ("no_time", "time", "start_text", "a time such as 2024-03-01 16:15:00"),
    ):
        if reason in skipped:
            first = f"SELECT min(number) FROM parsed WHERE skipped = '{reason}'"
            row, text = work.row(f"SELECT rowid + 1, {column} FROM cells WHERE rowid = ({first})")
            return work.mistake(
                f"{cells.names[field]!r} holds {(text or '')[:60]!r}, not {need}, and no other row is a "
                f"trip either. Mend the column, or name another with --column {field}=NAME.",
                f"row {row}",
            )
    if "other_pickup" not in skipped:
        return work.mistake("no row fits the header. Put quotes around cells that hold the delimiter.")
    cells_of = " UNION ALL ".join(f"SELECT {column} AS text FROM cells" for column in _pickup_columns(work))
    busiest = work.rows(f"""
        SELECT zone(text) AS name FROM (SELECT text, count(*) AS trips FROM ({cells_of}) GROUP BY text)
        WHERE name IS NOT NULL GROUP BY name ORDER BY sum(trips) DESC, name LIMIT {_ZONES_SHOWN}
    """)
    zones = ", ".join(name for (name,) in busiest)
    mend = f"Give --pickup one of its zones, such as {zones}." if zones else "Leave out --pickup."
    return work.mistake(f"no trip starts in {work.options.pickup!r}. {mend}")
