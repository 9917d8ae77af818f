"""Reads times, as microseconds since 1970. A time with no offset is taken as it stands."""

from rfifo.trace.columns.cells import Cells, are_few_and_all
from rfifo.trace.values.date_order import find_date_order
from rfifo.trace.values.zone_letters import offsets_of
from rfifo.trace.workspace import Workspace, literal

_YEAR_2200 = 7_258_118_400_000_000
_SAMPLE_ROWS = 200
_ISO = r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?"
_IS_UTC = rf"regexp_full_match(text, '{_ISO}(Z| UTC|\+00(:00)?)?')"
_FROM_UTC = "plausible(epoch_us(try_cast(text AS TIMESTAMP)))"
_NUMBER = r"'\s*\d+([.,]\d+)?([eE]\+?\d+)?\s*'"
# Read apart from the rest, as DuckDB's %z carries an offset over to later rows that have none.
_OFFSET = r"':\d\d[^-+]*([-+])(\d\d):?(\d\d)?( \d{4}| [A-Z]{3,5}| \(.*\)|\[.*\])?[\s\pZ]*$'"
# A zone's, after a clock in upper case.
_LETTERS = r"(:\d\d[\d.,]*(?:\pZ?[AP]\.? ?M\.?)?)\pZ*\(?([A-Z]{1,4}T|MSK)\)?( \d{4}| \d+[-/.].*)?\s*$"
# A spreadsheet counts days from the end of 1899. These are the years 2000 to 2050.
_SERIAL_DAYS = "BETWEEN 36526 AND 54789"
_SERIAL_DAY_OF_1970 = 25569

# Applied in turn to the text in upper case, so that a few formats cover many spellings.
_TIDYING = (
    (_LETTERS, r"\1\3"),
    (r" \(.*\)\s*$|\[.*\]\s*$| ?(UHR|HRS)\s*$|\b(KLO?\.?|UM|À) ", ""),
    (r"^\s*(\d{1,4})\. ?(\d\d?)\. ?(\d{1,4})\.([\s\pZ,]|$)", r"\1.\2.\3\4"),
    (r"(오전|午前|上午) ?([\d:]+)", r" \2 AM"),
    (r"(오후|午後|下午) ?([\d:]+)", r" \2 PM"),
    (r"(\d) ?[年月년월] ?", r"\1/"),
    (r"(\d)[日일]", r"\1 "),
    (r"(\d)(ST|ND|RD|TH)\b( OF)?", r"\1"),
    (r"(\d) ?[H時] ?(\d\d)分?", r"\1:\2"),
    (r"(\d[T ,]+\d\d?)\.(\d\d)\.(\d\d)\b", r"\1:\2:\3"),
    (r"(\d[T ,]+\d\d?)\.(\d\d)([^.\d]|$)", r"\1:\2\3"),
    (r"(\d[ ,]+\d\d?)(H$| ?([AP]\.? ?M))", r"\1:00\3"),
    (r"(:\d\d),(\d+)$", r"\1.\2"),
    (r"(:\d\d\.\d{6})\d+", r"\1"),
    (r"([\s\pZ,]|\bAT\b)+", " "),
    (r"^ ?((MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]* )?| ?(UTC|GMT|Z)? ?$", ""),
    (r"( UTC| GMT|([-+]\d\d:?\d\d) [A-Z]{3,5})( |$)", r"\2\3"),
    (r"^(\d\d?:[\d:]+(?: ?[AP]M)?) (.+)$", r"\2 \1"),
    (r"^([A-Z]+ \d\d?) (\d\d?:.*) (\d{4})$", r"\1 \3 \2"),
    (r"^(\d\d?)/?([A-Z]{3})/?(\d{4}):?", r"\1/\2/\3 "),
    (r" - | +", " "),
    (r" $", ""),
    (r"(\d) ?([AP])\.? ?M\.?", r"\1 \2M"),
    (r"(\d)T(\d)", r"\1 \2"),
    (r"\b(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]*", r"\1"),
    (r"^(\w+)[-/. ] ?(\w+)[-/. ] ?(\d+)( |$)", r"\1/\2/\3\4"),
    (r"(:\d\d[^-+]*?) ?(UTC|GMT)? ?[-+]\d\d(:?\d\d)?$", r"\1"),
)
# %y goes before %Y, which would take 22 for the year 22.
_NUMERIC_DATES = {
    "mdy": ("%m/%d/%y", "%m/%d/%Y"),
    "dmy": ("%d/%m/%y", "%d/%m/%Y"),
    "ymd": ("%y/%m/%d", "%y/%b/%d"),
}
_OTHER_DATES = ("%d/%b/%y", "%d/%b/%Y", "%b/%d/%y", "%b/%d/%Y", "%Y/%b/%d", "%Y/%m/%d")
_CLOCKS = (" %I:%M:%S %p", " %H:%M:%S", " %H:%M", " %I:%M %p", " %H:%M:%S.%f", " %I:%M:%S.%f %p")
_COMPACT = ("%Y%m%d %H%M%S", "%Y%m%d %H:%M:%S", "%Y%m%d %H:%M", "%Y%m%d %H%M")


def define_moment(work: Workspace, cells: Cells) -> None:
    """`moment(text)` is NULL unless the text is a time from 1970 to 2200."""
    work.run(f"""
        CREATE MACRO plausible(micros) AS nullif(nullif(
            least(greatest(coalesce(micros, -1), -1), {_YEAR_2200}), -1), {_YEAR_2200})
    """)
    if are_few_and_all(work, _IS_UTC, "start_text", "end_text"):
        work.run(f"CREATE MACRO moment(text) AS {_FROM_UTC}")
        return
    dates = _NUMERIC_DATES[find_date_order(work, cells)] + _OTHER_DATES
    work.run(f"""
        CREATE MACRO by_format(text, formats) AS plausible(epoch_us(try_strptime(text, formats)));
        CREATE MACRO as_number(text) AS try_cast(replace(text, ',', '.') AS DOUBLE);
        CREATE MACRO offset_micros(text) AS 60000000 * (
            try_cast(regexp_extract(text, {_OFFSET}, 2) AS BIGINT) * 60
            + coalesce(try_cast(regexp_extract(text, {_OFFSET}, 3) AS BIGINT), 0)
        ) * CASE regexp_extract(text, {_OFFSET}, 1) WHEN '-' THEN -1 ELSE 1 END;
    """)
    reading = f"by_format(text, {_commonest_format(work, dates)})"
    is_read = f"{_IS_UTC} OR regexp_full_match(text, {_NUMBER}) OR {reading} IS NOT NULL"
    if not are_few_and_all(work, is_read, "start_text", "end_text"):
        reading = f"coalesce({reading}, {_after_tidying(work, dates)})"
    work.run(f"""
        CREATE MACRO moment(text) AS CASE
            WHEN text IS NULL THEN NULL
            WHEN {_IS_UTC} THEN {_FROM_UTC}
            WHEN regexp_full_match(text, '{_ISO}[-+]\\d\\d(:?\\d\\d)?')
                THEN plausible(epoch_us(try_cast(text AS TIMESTAMPTZ)))
            WHEN regexp_full_match(text, {_NUMBER}) THEN plausible({_from_number(work)})
            WHEN starts_with(text, '/Date(')  -- as .NET writes it
                THEN plausible(try_cast(regexp_extract(text, '\\d{{1,14}}') AS BIGINT) * 1000)
            ELSE {reading}
        END
    """)


def _after_tidying(work: Workspace, dates: tuple[str, ...]) -> str:
    formats = [*(date + clock for date in dates for clock in _CLOCKS), *dates, *_COMPACT]
    tidied = "upper(text)"
    for pattern, replacement in _TIDYING:
        tidied = f"regexp_replace({tidied}, {literal(pattern)}, {literal(replacement)}, 'g')"
    letters = f"regexp_extract(upper(text), {literal(_LETTERS)}, 2)"
    used = work.rows(f"""
        SELECT DISTINCT {letters} AS letters FROM (SELECT unnest([start_text, end_text]) AS text FROM cells
                                                   WHERE regexp_matches(start_text, '(?i)[TK]([ )]|$)'))
        WHERE letters <> '' AND offset_micros(text) IS NULL ORDER BY 1
    """)
    offsets = offsets_of(work, [each for (each,) in used])
    by_letters = f"({list(offsets.values())}::BIGINT[])[list_position({list(offsets)}::TEXT[], {letters})]"
    offset = f"coalesce(offset_micros(text), 60000000 * {by_letters}, 0)"
    return f"plausible(by_format({tidied}, {formats}) - {offset})"


def _commonest_format(work: Workspace, dates: tuple[str, ...]) -> str:
    """Tried first and on untidied text, which reads a large file many times faster."""
    formats = [
        literal(date.replace("/", separator) + clock)
        for date in dates
        for separator in "/.- "
        for clock in _CLOCKS[:4]
    ]
    sample = f"""FROM (SELECT start_text FROM cells LIMIT {_SAMPLE_ROWS})
        WHERE NOT regexp_matches(start_text, '^({_ISO}Z?|[\\d.]+)$')"""
    if not work.rows(sample):
        return formats[0]
    counts = ", ".join(f"count(epoch_us(try_strptime(start_text, {form})) >= 0 OR NULL)" for form in formats)
    matches = work.row(f"SELECT {counts} FROM ({sample})")
    return formats[matches.index(max(matches))]


def _from_number(work: Workspace) -> str:
    """Unix time in any unit, or a spreadsheet's count of days."""
    (is_serial,) = work.row(f"""
        SELECT avg((number {_SERIAL_DAYS})::INT) FILTER (number > 0) >= 0.9
        FROM (SELECT as_number(start_text) AS number FROM cells
              WHERE regexp_full_match(start_text, {_NUMBER}))
    """)
    if is_serial:
        work.note("read the times as a spreadsheet's day numbers.")
        return f"try_cast((as_number(text) - {_SERIAL_DAY_OF_1970}) * 86400 AS BIGINT) * 1000000"
    return """CASE WHEN regexp_full_match(text, '20\\d\\d[01]\\d[0-3]\\d(\\d{4}|\\d{6})?')
            THEN by_format(rpad(text, 14, '0'), '%Y%m%d%H%M%S')
        ELSE try_cast(as_number(text) * CASE WHEN as_number(text) < 1e11 THEN 1e6
            WHEN as_number(text) < 1e14 THEN 1e3 WHEN as_number(text) < 1e17 THEN 1 ELSE 1e-3 END AS BIGINT)
        END"""
