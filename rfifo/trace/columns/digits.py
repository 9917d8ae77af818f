"""Turns the digits of other scripts, and the full-width forms of East Asian keyboards, into ASCII."""

import unicodedata

from rfifo.trace.workspace import Workspace, literal

AS_ASCII = str.maketrans(
    {chr(code): str(unicodedata.decimal(chr(code))) for code in range(128, 0x2000) if chr(code).isdecimal()}
    | {chr(code): unicodedata.normalize("NFKC", chr(code)) for code in range(ord("！"), ord("～"))}
    | {"\N{ARABIC DECIMAL SEPARATOR}": ".", "\N{ARABIC THOUSANDS SEPARATOR}": ","}
)


def define_ascii_digits(work: Workspace) -> None:
    """`translate` is slow, so `ascii_digits(text)` spares it the cells that have nothing to change."""
    others, own = "".join(map(chr, AS_ASCII)), "".join(map(str, AS_ASCII.values()))
    work.run(f"""
        CREATE OR REPLACE MACRO ascii_digits(text) AS
        CASE WHEN strlen(text) > length(text) AND regexp_matches(text, '[{others}]')
             THEN translate(text, '{others}', {literal(own)}) ELSE text END
    """)
