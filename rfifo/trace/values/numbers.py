"""Reads amounts, with their currency signs, digit groups and decimal commas."""

from rfifo.trace.columns.cells import Cells, are_few_and_all
from rfifo.trace.columns.names import CURRENCY_CODES
from rfifo.trace.options import DecimalMark
from rfifo.trace.workspace import Workspace, literal

_SHORT_NAMES = (
    "rs|rm|rp|r|lei|ft|tl|kr|zł|zl|kč|kc|s?fr|kn|din|ksh|tsh|ush|tk|dhs?|sr|qr|kd|bd|jd|dt|bs|s/|php|đ|лв|руб|р|грн"
    "|円|元|원|บาท|dollars?|euros?|pounds?|rupees?|pesos?|yen|baht|kroner|kronor"
)
_NAMED = rf"(?i:{CURRENCY_CODES}|{_SHORT_NAMES})\.?"
_CURRENCY = rf"(?:[A-Z]{{0,3}} ?\p{{Sc}}|[A-Z]{{3}}|{_NAMED}|[ء-ي][ء-ي.]*)"
# Some write 45,- or 450/- for a whole amount.
_DECORATION = literal(rf"^[\s\pZ]*{_CURRENCY}|[\s\pZ'’]|([.,/][-–—=]+)?[\s\pZ]*{_CURRENCY}?[\s\pZ]*$")
_SIGN = literal(r"[^\d\s\pZ.,'’+/=–—-]+")
# These currencies have three decimals.
_IN_THOUSANDTHS = literal(r"(?i)\b(KW?D|BH?D|OMR|JO?D|TND|DT|LYD|IQD)|[ء-ي]")
_SAMPLE_ROWS = 100_000
_WITH_POINT = r"'\+?((\d*|\d{1,3}(,\d\d\d?)*,\d{3})(\.\d*)?|[\d.]+[eE][-+]?\d+)'"
_WITH_COMMA = r"'\+?((\d*|\d{1,3}(\.\d{3})+)(,\d*)?|[\d,]+[eE][-+]?\d+)'"


def define_amount(work: Workspace) -> None:
    """`amount(text, mark)` is NULL unless the text is a number without a minus sign.

    The mark settles only what can be read both ways, such as 1,860.
    """
    bare = f"regexp_replace(text, {_DECORATION}, '', 'g')"
    if are_few_and_all(work, r"regexp_full_match(text, '\$?[\d.,:-]*\d')", "earnings_text", "duration_text"):
        bare = "ltrim(text, '$')"
    work.run(f"""
        CREATE MACRO bare(text) AS {bare};
        CREATE MACRO by_point(digits) AS CASE WHEN regexp_full_match(digits, {_WITH_POINT})
            AND NOT starts_with(digits, '0,') THEN try_cast(replace(digits, ',', '') AS DOUBLE) END;
        CREATE MACRO by_comma(digits) AS CASE WHEN regexp_full_match(digits, {_WITH_COMMA})
            AND NOT starts_with(digits, '0.') THEN try_cast(translate(digits, ',.', '.') AS DOUBLE) END;
        CREATE MACRO amount(text, mark) AS CASE
            WHEN mark = 'comma' THEN coalesce(by_comma(bare(text)), by_point(bare(text)))
            WHEN regexp_full_match(text, '\\$?\\d+(\\.\\d+)?') THEN try_cast(ltrim(text, '$') AS DOUBLE)
            ELSE coalesce(by_point(bare(text)), by_comma(bare(text))) END;
    """)


def find_decimal_mark(work: Workspace, cells: Cells) -> DecimalMark:
    """The mark that the file's other amounts show. Stops if it matters and they don't."""
    if work.options.decimal:
        return work.options.decimal
    shown, amount = marks_in(work, "earnings_text")
    if not shown and amount and (mark := _mark_of_groups(work, amount)):
        return mark
    unclear = amount
    if len(shown) != 1:
        shown_by_durations, duration = marks_in(work, "duration_text")
        shown |= shown_by_durations
        # Seconds come whole, so a comma in them only groups digits.
        if "seconds" not in cells.names or "." in (duration or ""):
            unclear = unclear or duration
    if len(shown) == 1 or unclear is None:
        return "comma" if shown == {"comma"} else "point"
    if cells.delimiter != ";" and "," not in unclear and not shown:
        if cells.delimiter and amount:
            work.warn(
                f"took the point in {amount!r} to start decimals. "
                "If it groups thousands, give --decimal comma."
            )
        return "point"
    holds_it = f"{literal(unclear)} IN (earnings_text, duration_text)"
    (row,) = work.row(f"SELECT min(rowid) + 1 FROM cells WHERE {holds_it}")
    raise work.mistake(
        f"the mark in {unclear!r} may start decimals or group thousands. "
        "Give --decimal point or --decimal comma.",
        f"row {row}",
    )


def marks_in(work: Workspace, text: str) -> tuple[set[DecimalMark], str | None]:
    """The decimal marks that numbers of `cells` show, and a number that can be read both ways."""
    has_point, has_comma, unclear = work.row(f"""
        SELECT bool_or(point IS NOT NULL AND comma IS NULL), bool_or(comma IS NOT NULL AND point IS NULL),
               arg_min(text, (contains(text, '.'), text)) FILTER (point <> comma)
        FROM (SELECT text, by_point(bare(text)) AS point, by_comma(bare(text)) AS comma
              FROM (SELECT DISTINCT text FROM (SELECT {text} AS text FROM cells
                    WHERE contains(text, '.') OR contains(text, ',') LIMIT {_SAMPLE_ROWS})))
    """)
    marks: dict[DecimalMark, bool] = {"point": has_point, "comma": has_comma}
    return {mark for mark, is_shown in marks.items() if is_shown}, unclear


def check_currencies(work: Workspace) -> None:
    signs = work.rows(f"""
        SELECT DISTINCT upper(regexp_extract(text, {_SIGN})) AS sign
        FROM (SELECT DISTINCT earnings_text AS text FROM (FROM cells LIMIT {_SAMPLE_ROWS}))
        WHERE sign NOT IN ('', 'E') AND amount(text, 'point') > 0 ORDER BY sign LIMIT 5
    """)
    if len(signs) > 1:
        listed = ", ".join(sign for (sign,) in signs)
        work.warn(f"the amounts have different currency signs ({listed}), and none is converted.")


def _mark_of_groups(work: Workspace, text: str) -> DecimalMark | None:
    """Three digits after a mark are thousands beside a currency sign, or among fares in the hundreds."""
    digits, has_sign, is_fine = work.row(f"""
        SELECT bare(text), regexp_matches(text, {_SIGN}), regexp_matches(text, {_IN_THOUSANDTHS})
        FROM (SELECT {literal(text)} AS text)
    """)
    (whole,) = work.row(f"""
        SELECT median(try_cast(earnings_text AS DOUBLE)) FROM (FROM cells LIMIT {_SAMPLE_ROWS})
        WHERE regexp_full_match(earnings_text, ' *[1-9]\\d{{0,2}} *')
    """)
    is_among_hundreds = (whole or 0) >= 200 and float(digits.replace(",", ".")) < whole / 20
    if not has_sign and not is_among_hundreds:
        return None
    mark: DecimalMark = "comma" if ("." in digits) != is_fine else "point"
    role, other = "start decimals" if is_fine else "group thousands", "point" if mark == "comma" else "comma"
    work.note(f"took the mark in {text!r} to {role}. If not, give --decimal {other}.")
    return mark
