"""Lists and tables in HTML. Every text is escaped here."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from rfifo.simulation.comparison.columns import NO_FIGURE, Column
from rfifo.simulation.comparison.summary import Sources, Table

# A figure, and then any smaller lines to go under it.
Cell = Sequence[str]

_RANGES = "Under a figure is its range among the seeds, where they differ."
_THEORY = (
    "Figures in brackets are theory. They come from formulas for a settled line, at the mean rates and the "
    "true cost of time, in which every driver does what pays them best. A dash means that there is no figure."
)


def element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text)}</{tag}>" if text else ""


def bullets(texts: Iterable[str]) -> str:
    items = "\n".join(element("li", text) for text in texts)
    return f"<ul>\n{items}\n</ul>" if items else ""


def definitions(meanings: Mapping[str, str]) -> str:
    items = (f"<div>{element('dt', term)}{element('dd', text)}</div>" for term, text in meanings.items())
    return "<dl>\n" + "\n".join(items) + "\n</dl>" if meanings else ""


def grid(corner: str, headings: Sequence[str], rows: Mapping[str, Sequence[Cell]]) -> str:
    """Each cell carries its heading, to show where the screen is too narrow for columns."""
    head = "".join(f'<th scope="col">{escape(heading)}</th>' for heading in (corner, *headings))
    lines = []
    for name, cells in rows.items():
        lines.append(f'<tr><th scope="row">{escape(name)}</th>')
        for heading, (figure, *below) in zip(headings, cells, strict=True):
            small = "".join(element("small", text) for text in below)
            lines.append(f'<td data-heading="{escape(heading)}"><span>{escape(figure)}{small}</span></td>')
        lines.append("</tr>")
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n" + "\n".join(lines) + "\n</tbody></table>"


def explained_table(table: Table) -> str:
    rows = {name: [_cell(column, own) for column in table.columns] for name, own in table.rows.items()}
    return "\n".join(
        (
            "<section>",
            element("h2", table.title),
            element("p", _THEORY if table.has("theory") else ""),
            element("p", _RANGES if table.has("lowest") else ""),
            grid("Mechanism", [column.heading for column in table.columns], rows),
            definitions({column.heading: column.meaning for column in table.columns}),
            "</section>",
        )
    )


def _cell(column: Column, sources: Sources) -> Cell:
    shown = {source: column.shown(figures) for source, figures in sources.items()}
    lines = [shown.get("simulated", "")]
    if shown.get("lowest") != shown.get("highest"):
        lines.append(f"{shown['lowest']} to {shown['highest']}")
    if shown.get("theory", NO_FIGURE) != NO_FIGURE:
        lines.append(f"({shown['theory']})")
    return lines if any(lines) else [NO_FIGURE]
