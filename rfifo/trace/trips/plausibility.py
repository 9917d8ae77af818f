"""Looks at the clean trips as a person would, and warns of what can hardly be true."""

from datetime import datetime

from rfifo.trace.workspace import Workspace

_SAMPLE_TRIPS = 500_000
EARLIEST_YEAR = 1990
_USUAL_MINUTES = (2, 300)
_SPARSE_TRIPS_A_MINUTE = 0.01
_DAY_MICROS = 86_400 * 10**6
# A wild value is this many times the median, and this many times what the dearer or longer trips reach.
_TIMES_MEDIAN, _TIMES_HIGH = 8, 4
# A far trip is both long and dear. A wild one has earnings a minute that are off by this factor.
_OUT_OF_STEP = 3
_FEWEST_FOR_OWN_LIMITS = 10
_FEWEST_TO_SHARE_PLACES = 50
# Traffic or a wait for the rider can make any trip this long.
_ORDINARY_MINUTES = 120


def take_sample(work: Workspace, trips: int) -> None:
    """Makes the table `some_trips`, which is all of them unless the file is large."""
    work.run(f"CREATE TABLE some_trips AS FROM trips WHERE hash(number) % {trips // _SAMPLE_TRIPS + 1} = 0")


def check_times(work: Workspace, trips: int, first: datetime, last: datetime) -> None:
    if first.year < EARLIEST_YEAR or last.year > datetime.now().year + 1:
        work.warn(
            f"the trips run from {first:%Y-%m-%d} to {last:%Y-%m-%d}, so the times are probably "
            "misread. Unless they count seconds from a start, give --column time=NAME or --date-order."
        )
    elif work.row(f"SELECT bool_and(micros % {_DAY_MICROS} = 0) FROM some_trips")[0]:
        work.warn("every trip starts at midnight. If a column has the time of day, give --column time=NAME.")
    days = (last - first).total_seconds() / 86_400
    rate = trips / max(days * 1440, 1)
    if days > 366 or (days > 7 and rate < _SPARSE_TRIPS_A_MINUTE):
        span = f"{days / 365.25:.1f} years" if days > 366 else f"{days:.0f} days"
        work.warn(
            f"the {trips:,} trips are spread over {span}, which makes {rate:.2g} trips a minute. "
            "If the file is a sample or has gaps, a queue made from it has rates that are too low. "
            "Use all trips of a few days."
        )


def check_sizes(work: Workspace, median_minutes: float) -> None:
    if median_minutes and not _USUAL_MINUTES[0] <= median_minutes <= _USUAL_MINUTES[1]:
        length = (
            f"{median_minutes * 60:.3g} seconds" if median_minutes < 2 else f"{median_minutes / 60:.3g} hours"
        )
        work.warn(
            f"the median trip lasts {length}, so the unit is probably wrong. "
            "Name it with --column minutes=NAME, --column seconds=NAME or --column hours=NAME."
        )
    fare, share, highest, (shortest, longest) = work.row("""
        SELECT earnings, count(*) / (SELECT count(*) FROM some_trips),
               (SELECT quantile_disc(earnings, 0.9) FROM some_trips), quantile_disc(minutes, [0.1, 0.9])
        FROM some_trips GROUP BY earnings ORDER BY count(*) DESC, earnings LIMIT 1
    """)
    is_flat = share >= 0.8 and longest >= 1.5 * shortest > 0
    if is_flat or (highest <= 5 and median_minutes >= 20):
        seen = f"{fare:g} however long they are" if is_flat else f"{highest:g} or less"
        work.warn(
            f"most trips earn {seen}, which looks like a flag fall (the meter's starting price) or a fee. "
            "If another column has the whole fare, give --column earnings=NAME."
        )


def check_destinations(work: Workspace) -> None:
    names, trips = work.row("SELECT count(DISTINCT destination), count(*) FROM some_trips")
    if trips >= _FEWEST_TO_SHARE_PLACES and names > 0.8 * trips:
        work.note(
            "nearly every trip has a destination of its own, so a queue's means rest on single trips. "
            "If a column has zones, give --column destination=NAME."
        )


def tame_wild_rows(work: Workspace) -> None:
    """Makes the table `tamed`: the figures that a mean takes in place of those of a wild row."""
    # A destination may raise the file's limits but not lower them: an airport's own zone has hops between
    # terminals, and beside them ordinary round trips.
    work.run(f"""
        CREATE MACRO most(figure) AS greatest({_TIMES_MEDIAN} * quantile_disc(figure, 0.5),
            {_TIMES_HIGH} * CASE WHEN count(*) >= 100 THEN quantile_disc(figure, 0.95)
                                 WHEN count(*) >= 8 THEN quantile_disc(figure, 0.75) END);
        CREATE TABLE limits AS
        SELECT destination, most(earnings) AS dearest, most(minutes) AS longest,
               quantile_disc(earnings / nullif(minutes, 0), 0.5) AS pace
        FROM some_trips GROUP BY ROLLUP (destination)
        HAVING destination IS NULL OR count(*) >= {_FEWEST_FOR_OWN_LIMITS};
        CREATE TABLE wild AS
        SELECT trips.*, coalesce(own.pace, overall.pace, 0) * minutes AS due,
               earnings > greatest(own.dearest, overall.dearest, {_OUT_OF_STEP} * due) AS is_dear,
               minutes > greatest(own.longest, overall.longest, {_ORDINARY_MINUTES})
                   AND earnings * {_OUT_OF_STEP} < due AS is_long
        FROM trips LEFT JOIN limits AS own USING (destination), limits AS overall
        WHERE overall.destination IS NULL AND (is_dear OR is_long);
        CREATE TABLE tamed AS
        SELECT number, CASE WHEN is_dear THEN coalesce(near.earnings, usual.earnings) END AS tame_earnings,
               CASE WHEN is_long THEN coalesce(near.minutes, usual.minutes) END AS tame_minutes
        FROM wild LEFT JOIN (SELECT destination, median(COLUMNS(['earnings', 'minutes']))
                             FROM some_trips ANTI JOIN wild USING (number) GROUP BY 1) AS near
             USING (destination), (SELECT median(COLUMNS(['earnings', 'minutes'])) FROM some_trips) AS usual;
    """)
    for flag, column, verb in (
        ("is_dear", "earnings", "earns {:,.2f}"),
        ("is_long", "minutes", "lasts {:,.0f} minutes"),
    ):
        count, number, value = work.row(
            f"SELECT count(*), arg_max(number, ({column}, -number)), max({column}) FROM wild WHERE {flag}"
        )
        if count:
            others = f", as are {count - 1:,} more" if count > 1 else ""
            work.warn(
                f"row {number + 1} {verb.format(value)}, and is far out of line{others}. "
                "Such a trip is played as it stands, but a queue's means take the median in its place."
            )
