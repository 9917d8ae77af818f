"""Reads the names of places."""

from rfifo.config.fields import MAX_TEXT_LENGTH
from rfifo.trace.columns.cells import NO_VALUE
from rfifo.trace.workspace import Workspace

UNKNOWN = "unknown"
# What a spreadsheet would run as a formula. An apostrophe before it keeps it text.
FORMULA_START = r"''*[=+\-@＝＋－＠]"


def define_zone(work: Workspace, *, is_delimited: bool) -> None:
    """`zone(text)` is a name that the service accepts, or NULL. Its own result reads the same again."""
    spaced = r"trim(regexp_replace(nfc_normalize(text), '[\p{Cc}\pZ\x{200B}\x{FEFF}]+', ' ', 'g'))"
    if is_delimited:
        spaced = rf"regexp_replace({spaced}, '^''({FORMULA_START})', '\1')"
    # Tools that store whole numbers as floats write zone 76 as 76.0, and spreadsheets group digits.
    work.run(rf"""
        CREATE MACRO whole(name) AS CASE
            WHEN lower(name) IN {NO_VALUE} THEN NULL
            WHEN regexp_full_match(name, '\d[.,]\d+[eE]\+\d\d?')
                THEN coalesce(try_cast(try_cast(replace(name, ',', '.') AS DOUBLE) AS BIGINT)::VARCHAR, name)
            WHEN regexp_full_match(name, '\p{{Nd}}+') THEN ascii_digits(name)
            WHEN regexp_full_match(name, '[1-9]\d{{0,2}}([ ,]\d{{3}})+') THEN translate(name, ' ,', '')
            ELSE regexp_replace(name, '^(\d+)(\.0+|,00?)$', '\1') END;
        CREATE MACRO zone(text) AS whole(trim(left({spaced}, {MAX_TEXT_LENGTH})));
        CREATE MACRO is_position(name) AS regexp_matches(name, '\d\.\d\d+\D{{1,12}}\d+\.\d\d');
        CREATE MACRO square(name) AS
            CASE WHEN is_position(name) THEN regexp_replace(name, '(\.\d\d)\d+', '\1', 'g') ELSE name END;
    """)
