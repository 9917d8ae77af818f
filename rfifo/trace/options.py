"""What a user may say about a trip file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is left out is worked out from the file."""

    pickup: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # our field: the file's column
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    products: bool = False
    sheet: str | None = None

    @property
    def reads_products(self) -> bool:
        """Only when asked: many files have such a column, and are meant as one stream of trips."""
        return self.products or "product" in self.columns
