"""Gives each trip a product, by a name that a queue file accepts."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import count

from rfifo.config.queue.product import MAX_PRODUCTS
from rfifo.dispatch.store.rules import STANDARD
from rfifo.trace.workspace import Workspace, literal

_OTHER = "other"
# A name may have 64 characters, and may need room for a number.
_LONGEST_STEM = 60


def name_products(work: Workspace) -> None:
    """Makes the view `trips`, which is `filled` with a product."""
    if not work.options.reads_products:
        work.run(f"CREATE VIEW trips AS SELECT *, '{STANDARD}' AS product FROM filled")
        return
    are_exact = work.options.columns.get("status") == "no_demand"  # an export has a queue's own names
    work.run(f"""
        CREATE TABLE spellings AS SELECT text, {"" if are_exact else "lower"}(zone(text)) AS label
            FROM (SELECT DISTINCT product_text AS text FROM cells);
        CREATE VIEW labelled AS SELECT filled.*, label
            FROM filled JOIN cells ON cells.rowid = number LEFT JOIN spellings ON text = product_text;
    """)
    commonest = work.rows(f"""
        SELECT label FROM labelled WHERE label IS NOT NULL GROUP BY label
        ORDER BY label = '{STANDARD}' DESC, count(*) DESC, label LIMIT {MAX_PRODUCTS + 2}
    """)
    own, *others = dict.fromkeys([STANDARD] * are_exact + [label for (label,) in commonest] or [STANDARD])
    if own != STANDARD:
        work.note(f"took the commonest product, {own!r}, for the queue's own, which is called {STANDARD}.")
    taken = {STANDARD}
    if len(others) > MAX_PRODUCTS:
        work.note(f"a queue has at most {MAX_PRODUCTS} more products, so the rarest became {_OTHER!r}.")
        others = [label for label in others if label != _OTHER][: MAX_PRODUCTS - 1]
        taken.add(_OTHER)
    names = _valid_names(others, taken)
    for label, name in names.items():
        if name != label:
            work.note(f"the product {label!r} is called {name}.")
    cases = " ".join(
        f"WHEN {literal(label)} THEN '{name}'" for label, name in {own: STANDARD, **names}.items()
    )
    work.run(f"""
        CREATE VIEW trips AS
        SELECT *, CASE coalesce(label, {literal(own)}) {cases} ELSE '{_OTHER}' END AS product FROM labelled
    """)


def _valid_names(labels: Sequence[str], taken: set[str]) -> dict[str, str]:
    """No two labels share a name. One that is valid already keeps itself, so a clean trace reads the same."""
    names = {label: label for label in labels if label.isascii() and _stem(label) == label.lower()}
    for label in labels:
        if label not in names:
            stem = _stem(label)[:_LONGEST_STEM]
            choices = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
            names[label] = next(name for name in choices if name not in {*taken, *names.values()})
    return names


def _stem(label: str) -> str:
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", label))  # without accents
    return re.sub(r"[^a-z0-9_-]+", "-", letters.lower()).strip("_-")[:64] or "product"
