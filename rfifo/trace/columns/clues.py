"""Finds a field among columns whose names are not known, by a word of the name and by their cells."""

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches

from rfifo.trace.columns.names import SPELLINGS, meaning, words_of
from rfifo.trace.columns.samples import Column

NOT_THE_START = r"drop|dest|\bdo\b|\bend|finish|arriv|complet|wait|durat|idle|updat|paid|\bto\b"
_NOT_THE_FARE = (
    r"\btip|gratuit|toll|tax(?!i)|fee\b|surcharge|surge|discount|refund|estimat|type|code|\bid\b|\brate"
    r"|\bper\b|\bmin|\bmax|distance|time|wait|cancel"
)
_NOT_A_PLACE = r"time|date|lat|lon|lng|\b[xy]\b|fee|distance"
_MONEY = "(fare|price|cost|charge|amount|pay|earn)"
_TOTALS = (f"(total|final|gross).*{_MONEY}|{_MONEY}.*(total|final)", "^(trip |ride )?(cost|charge|revenue)")
_DOTTED = re.compile(r"\d\d?\.\d\d?\.\d\d\.?")
_NEAR_ENOUGH = 0.88


def _is_date(column: Column) -> bool:
    """By its cells alone, 13.03.24 may as well be a time of day, and 45364 any number."""
    if not re.search(r"dat|day|\btag\b|fecha|jour", " ".join(words_of(column.name))):
        return column.holds_bare_dates and not column.is_numeric
    return column.holds_bare_dates or (bool(column.cells) and all(map(_DOTTED.fullmatch, column.cells)))


# The words that point to a field, best first, those that rule it out, and what its cells must be.
_CLUES: dict[str, tuple[Sequence[str], str, Callable[[Column], bool]]] = {
    "time": (("pick|start|begin|orig|depart", "time|date", ""), NOT_THE_START, lambda c: c.holds_dates),
    "date": (("",), NOT_THE_START, _is_date),
    "end": ((r"drop|dest|\bend|finish",), r"estimat|schedul|shift|\blat", lambda c: c.holds_moments),
    "duration": (("durat", "(trip|ride) ?(min|sec)"), "wait|idle|estimat|pick", lambda c: not c.holds_dates),
    "destination": ((r"\bdest|drop ?off",), _NOT_A_PLACE, lambda c: not c.holds_moments),
    "earnings": (("earn|payout|driver.*pay", "fare|price"), _NOT_THE_FARE, lambda c: c.usual > 0),
    "total": (_TOTALS, _NOT_THE_FARE, lambda c: c.usual > 0),
}


def likeliest(field: str, columns: Sequence[Column], among: Sequence[int]) -> int | None:
    """A misspelling of a known name goes before any clue."""
    clues, unless, fits = _CLUES.get(field, ((), "^$", bool))
    names = {at: " ".join(words_of(columns[at].name)) for at in among}
    allowed = [at for at in among if not re.search(unless, names[at])]
    for at in allowed:
        if get_close_matches(meaning(columns[at].name).spelling, SPELLINGS[field], cutoff=_NEAR_ENOUGH):
            return at
    fitting = [at for at in allowed if fits(columns[at])]
    return next((at for clue in clues for at in fitting if re.search(clue, names[at])), None)
