"""Turns the text in `cells` into the view `trips`."""

from rfifo.config.fields import MAX_EARNINGS, MAX_TRIP_MINUTES
from rfifo.trace.columns.cells import Cells
from rfifo.trace.columns.names import meaning
from rfifo.trace.columns.statuses import check_statuses, is_left_out
from rfifo.trace.pickups import at_pickup
from rfifo.trace.skips import count_skipped
from rfifo.trace.trips.plausibility import EARLIEST_YEAR
from rfifo.trace.values.durations import define_duration
from rfifo.trace.values.numbers import check_currencies, define_amount, find_decimal_mark
from rfifo.trace.values.products import name_products
from rfifo.trace.values.ranges import cut_ranges
from rfifo.trace.values.times import define_moment
from rfifo.trace.values.zones import UNKNOWN, define_zone
from rfifo.trace.workspace import Workspace, literal

_STRAY_MICROS = 30 * 86_400 * 10**6
# What programs write for no time: a year that no trip has, or the first moment of a year.
_IS_NO_PLACEHOLDER = f"""year(make_timestamp(micros)) BETWEEN {EARLIEST_YEAR} AND year(today()) + 10
    AND make_timestamp(micros) > date_trunc('year', make_timestamp(micros))"""
_SCALES = {"cents": 0.01, "thousands": 1000}


def clean(work: Workspace, cells: Cells) -> dict[str, int]:
    """Returns the number of rows left out for each reason."""
    work.progress("reading times and amounts")
    define_zone(work, is_delimited=cells.delimiter is not None)
    define_amount(work)
    cut_ranges(work, "start_text")
    cut_ranges(work, "end_text")
    define_moment(work, cells)
    _parse(work, cells)
    _set_strays_aside(work)
    _set_repeats_aside(work, cells)
    skipped = count_skipped(work, cells)
    check_statuses(work, cells.names)
    _fill_durations(work)
    name_products(work)
    return skipped


def _parse(work: Workspace, cells: Cells) -> None:
    mark = literal(find_decimal_mark(work, cells))
    check_currencies(work)
    define_duration(work, cells, mark)
    end = "moment(end_text)" if "end" in cells.names else "NULL::BIGINT"
    elapsed = "(end_micros - micros) / 60e6"
    if "date" in cells.names:  # the end borrowed the start's date, though it may be past midnight
        elapsed += f" + CASE WHEN {elapsed} < -12 * 60 THEN 24 * 60 ELSE 0 END"
    # Names and durations repeat, so each spelling is read once.
    work.run(f"""
        CREATE MACRO lasting(minutes) AS CASE WHEN round(minutes, 4) > 0 AND minutes <= {MAX_TRIP_MINUTES}
            THEN round(minutes, 4) END;
        CREATE TABLE destinations AS SELECT text, first_value(name) OVER commonest_case AS destination
            FROM (SELECT destination_text AS text, square(zone(text)) AS name, count(*) AS uses,
                         min(rowid) AS seen FROM cells GROUP BY text)
            WINDOW commonest_case AS (PARTITION BY lower(name) ORDER BY uses DESC, seen);
        CREATE TABLE durations AS SELECT text, lasting(duration(text)) AS minutes
            FROM (SELECT DISTINCT duration_text AS text FROM cells);
        CREATE TABLE parsed AS
        SELECT number, id, micros, coalesce(destination, '{UNKNOWN}') AS destination, earnings,
               coalesce(minutes, lasting({elapsed})) AS minutes,
               CASE WHEN is_cancelled THEN 'cancelled'
                    WHEN micros IS NULL THEN 'no_time'
                    WHEN coalesce(earnings, 0) <= 0 THEN 'no_earnings'
                    WHEN earnings > {MAX_EARNINGS} THEN 'earnings_too_high' END AS skipped
        FROM (SELECT rowid AS number, id, moment(start_text) AS micros, {end} AS end_micros,
                     {_earnings(work, cells, mark)} AS earnings, destination_text, duration_text,
                     {is_left_out(work, cells.names)} AS is_cancelled
              FROM cells WHERE {at_pickup(work)})
        LEFT JOIN destinations ON destinations.text = destination_text
        LEFT JOIN durations ON durations.text = duration_text;
    """)
    if work.rows("FROM destinations WHERE is_position(destination) LIMIT 1"):
        work.note("destinations that are coordinates were grouped in squares of 0.01 degrees, or about 1 km.")


def _earnings(work: Workspace, cells: Cells, mark: str) -> str:
    amount, name = f"amount(earnings_text, {mark})", cells.names["earnings"]
    if (unit := meaning(name).unit) not in _SCALES:
        return amount
    if "earnings" in work.options.columns:
        work.note(f"{name!r} seems to be in {unit}, and is kept so. A queue's costs must be in {unit} too.")
        return amount
    work.note(f"took {name!r} to be in {unit}. To keep its numbers, give --column earnings={name!r}.")
    return f"round({amount} * {_SCALES[unit]}, 6)"


def _set_strays_aside(work: Workspace) -> None:
    """A wrong clock or a placeholder would stretch a month of trips over years, and ruin the rates."""
    quantiles = "SELECT quantile_disc(micros, [0.01, 0.99]) FROM parsed WHERE skipped IS NULL"
    while True:  # until none is left, so that a clean trace loses no more when it is read again
        found = work.rows(f"{quantiles} AND {_IS_NO_PLACEHOLDER} HAVING count(*) > 0") or work.rows(quantiles)
        if (bulk := found[0][0]) is None:
            return
        early, late = bulk
        margin = max(late - early, _STRAY_MICROS)
        (strays,) = work.row(f"""
            UPDATE parsed SET skipped = 'stray_time'
            WHERE skipped IS NULL AND micros NOT BETWEEN {early - margin} AND {late + margin}
        """)
        if not strays:
            return


def _set_repeats_aside(work: Workspace, cells: Cells) -> None:
    """Exports may overlap. An id alone is not enough to tell, as some start again each day."""
    trips = """SELECT number, id, coalesce(id, hash(micros, destination, earnings, minutes)) AS mark,
        hash(id, micros, destination, earnings) AS trip FROM parsed WHERE skipped IS NULL"""
    (alike,) = work.row(f"SELECT count(*) - count(DISTINCT mark) FROM ({trips})")
    sign = repr(cells.names["id"]) if "id" in cells.names else "time, destination, earnings and duration"
    if alike and "id" in cells.names:
        (repeats,) = work.row(f"""
            UPDATE parsed SET skipped = 'duplicate' WHERE number IN (SELECT number FROM ({trips})
                WHERE id IS NOT NULL QUALIFY number > min(number) OVER (PARTITION BY trip))
        """)
        if repeats:
            work.note(f"{repeats:,} of the rows repeat a trip with its {sign}, and are skipped as duplicate.")
        alike -= repeats
    if alike:
        work.note(
            f"{alike:,} of the trips have the {sign} of an earlier one, but may be real, and still count. "
            "If a column tells trips apart, give --column id=NAME."
        )


def _fill_durations(work: Workspace) -> None:
    """Zero would make a trip look better than it is, so it takes the median of trips like it."""
    work.run("""
        CREATE VIEW kept AS FROM parsed WHERE skipped IS NULL;
        CREATE TABLE usual AS
        SELECT destination,
               round(coalesce(median(minutes), (SELECT median(minutes) FROM kept), 0), 4) AS usual_minutes
        FROM kept WHERE destination IN (SELECT destination FROM kept WHERE minutes IS NULL)
        GROUP BY destination;
        CREATE VIEW filled AS
        SELECT number, micros, destination, earnings, coalesce(minutes, usual_minutes) AS minutes
        FROM kept LEFT JOIN usual USING (destination);
    """)
    known, missing = work.row("SELECT count(minutes), count(*) - count(minutes) FROM kept")
    unread = work.rows(
        "SELECT text FROM durations WHERE minutes IS NULL AND text ~ '.*[1-9].*' ORDER BY text LIMIT 1"
    )
    if missing and unread:
        work.note(f"{unread[0][0][:60]!r} is no duration of up to {MAX_TRIP_MINUTES:,} minutes.")
    if missing and known:
        work.note(f"{missing:,} of the trips had no duration, and took their destination's median.")
    elif missing:
        work.warn("no trip has a duration, so all take 0. If there is one, give --column duration=NAME.")
