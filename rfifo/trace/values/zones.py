"""Reads the names of places."""

from rfifo.config.fields import MAX_TEXT_LENGTH
from rfifo.trace.workspace import Workspace

UNKNOWN = "unknown"
# What a spreadsheet would run as a formula. An apostrophe before it keeps it text.
FORMULA_START = r"''*[=+\-@＝＋－＠]"

_NO_VALUE = ("", "-", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "\\n", UNKNOWN)


def define_zone(work: Workspace, *, is_delimited: bool) -> None:
    """`zone(text)` is a name that the service accepts, or NULL. Its own result reads the same again."""
    spaced = r"trim(regexp_replace(nfc_normalize(text), '[\p{Cc}\pZ\x{200B}\x{FEFF}]+', ' ', 'g'))"
    if is_delimited:
        spaced = rf"regexp_replace({spaced}, '^''({FORMULA_START})', '\1')"
    no_value = ", ".join(f"'{word}'" for word in _NO_VALUE)
    # Tools that store whole numbers as floats write zone 76 as 76.0.
    work.run(rf"""
        CREATE MACRO whole(name) AS CASE
            WHEN lower(name) IN ({no_value}) THEN NULL
            WHEN regexp_full_match(name, '\d[.,]\d+[eE]\+\d\d?')
                THEN coalesce(try_cast(try_cast(replace(name, ',', '.') AS DOUBLE) AS BIGINT)::VARCHAR, name)
            ELSE regexp_replace(name, '^(\d+)(\.0+|,00?)$', '\1') END;
        CREATE MACRO zone(text) AS whole(trim(left({spaced}, {MAX_TEXT_LENGTH})));
    """)
