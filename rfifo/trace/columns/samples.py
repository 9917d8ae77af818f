"""What a column's first cells look like, for where its name leaves a doubt."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median

from rfifo.trace.columns.digits import AS_ASCII

SAMPLE_ROWS = 200

# A time of day with no date. Databases give one the first day of their calendar.
_CLOCK = re.compile(
    r"(?i)(?!\d\d?\. ?\d\d?\. ?\d{4})"  # not a dotted date
    r"((1899|1900|1970)-\d\d-\d\d[T ])?\d\d? ?([:.h時] ?\d\d?分?([:.]\d\d)?\S*|(?=[ap]))"
    r"( ?([ap]\.? ?m\.?|uhr|hrs?|h|[a-z]{3,4}|[-+][\d:]+))*"
    r"( ?([-–—~]|to) ?\d[\d:.]*( ?[a-z.]{1,4})?)?"  # the end of a range
)
_DATE = re.compile(r"\d+[-/.年] ?\w+[-/.月] ?\d+|[^\W\d]{3,}\.? \d\d?\w*,? \d{4}|\d \w{3,} \d\d|^20\d{6}\b")
_DAY_NUMBER = re.compile(r"[345]\d{4}(\.0+)?")
_CLOCK_OF_DATE = re.compile(r"[T ](\d\d?[:.h]\d\d)(?![./-]\d{4})")
_NUMBER = re.compile(r"\d+([.,]\d+)?")
_MOMENT = re.compile(r"(.*\d[T ,]+)?\d\d?:\d\d\b.*")
_WITH_UNIT = re.compile(r"(?i)(PT)?[\d.,]+ ?(h|m|s)[a-z]*\b.*")


@dataclass(frozen=True)
class Column:
    name: str
    cells: Sequence[str]  # those of the first rows that are not empty

    def _mostly(self, pattern: re.Pattern[str]) -> bool:
        return sum(bool(pattern.fullmatch(cell)) for cell in self.cells) > len(self.cells) / 2

    @property
    def is_text(self) -> bool:
        return bool(self.cells) and not any(re.search(r"\d", cell) for cell in self.cells)

    @property
    def is_numeric(self) -> bool:
        return self._mostly(_NUMBER)

    @property
    def holds_clocks(self) -> bool:
        return self._mostly(_CLOCK)

    @property
    def holds_moments(self) -> bool:
        """Times with a colon, alone or after a date. No zone or address is written so."""
        return self._mostly(_MOMENT)

    @property
    def holds_dates(self) -> bool:
        dated = sum(bool(_DATE.search(cell)) for cell in self.cells)
        return not self.holds_clocks and dated > len(self.cells) / 2

    @property
    def holds_bare_dates(self) -> bool:
        """Dates with no time of day, or all at midnight."""
        if self._mostly(_DAY_NUMBER):
            return True
        clocks = {found[1] for cell in self.cells if (found := _CLOCK_OF_DATE.search(cell))}
        if not self.holds_dates or len(clocks) > 1 or any(re.search(r"(?i)\d ?pm", c) for c in self.cells):
            return False
        return all(re.fullmatch(r"(0?0|12).00", clock) for clock in clocks)

    @property
    def holds_lengths(self) -> bool:
        """Numbers too small to be dates, or amounts of time such as `35 min`."""
        return (self.is_numeric and self.usual < 30_000) or (
            self._mostly(_WITH_UNIT) and not self.holds_clocks
        )

    @property
    def numbers(self) -> list[float]:
        found = (_NUMBER.search(re.sub(r"[.,](?=\d{3}[.,])", "", c)) for c in self.cells)
        return [float(number[0].replace(",", ".")) for number in found if number]

    @property
    def usual(self) -> float:
        return median(self.numbers or [0])


def sampled(names: Sequence[str], rows: Iterable[Sequence[str | None]]) -> list[Column]:
    cells: list[list[str]] = [[] for _ in names]
    for row in rows:
        for kept, cell in zip(cells, row, strict=False):
            if cell and cell.strip():
                kept.append(cell.strip()[:100].translate(AS_ASCII))
    return [Column(name, kept) for name, kept in zip(names, cells, strict=True)]
