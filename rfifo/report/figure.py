"""The look that all charts share, and their way into the page.

A chart is a few small panels, so that the page can set them side by side on paper and stack them on a phone.
"""

import io
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from html import escape
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rfifo.simulation import CONTENDERS

NAMES = {"first_best": "First best"} | {str(contender): name for contender, name in CONTENDERS.items()}
# Told apart with any common colour blindness.
COLOURS = {
    "first_best": "#555555",
    "strict_fifo": "#d55e00",
    "strict_fifo_penalty": "#cc79a7",
    "direct_fifo": "#009e73",
    "random": "#e69f00",
    "randomized_fifo": "#0072b2",
    "randomized_fifo_overlap": "#56b4e9",
}


class Stroke(NamedTuple):
    width: float
    dashes: tuple[float, ...] = ()
    opacity: float = 1.0


# Of the closed forms. Lines often coincide, so each is thinner than the one under it, or broken.
STROKES = {
    "random": Stroke(6.0, opacity=0.45),
    "direct_fifo": Stroke(3.5, opacity=0.45),
    "randomized_fifo": Stroke(1.6),
    "strict_fifo": Stroke(1.6, (4, 2)),
    "first_best": Stroke(1.6, (1, 2)),
}
# Told apart on paper with no colour.
SIMULATED_STROKES = {
    "strict_fifo": Stroke(1.5, (4, 2)),
    "strict_fifo_penalty": Stroke(1.5, (1, 1)),
    "direct_fifo": Stroke(1.5, (5, 1.5, 1, 1.5)),
    "random": Stroke(1.5, (2, 2)),
    "randomized_fifo": Stroke(1.2),
    "randomized_fifo_overlap": Stroke(2.4),
}
_WIDTH_INCHES = 3.5
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "rfifo",
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#999999",
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


class Panel(NamedTuple):
    title: str
    axes: Axes
    note: str = ""


class Chart(NamedTuple):
    panels: list[Panel]
    legend: Mapping[str, Stroke] = {}


@contextmanager
def house_style() -> Iterator[None]:
    """Whatever the user's own matplotlib settings are."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        yield


def new_axes(across: str, height_inches: float = 2.4) -> Axes:
    axes = Figure(figsize=(_WIDTH_INCHES, height_inches), layout="constrained").subplots()
    axes.set_xlabel(across)
    axes.locator_params(nbins=5)
    return axes


def line_style(name: str, stroke: Stroke) -> dict[str, Any]:
    dashes = (0, stroke.dashes) if stroke.dashes else "-"
    return {"color": COLOURS[name], "linewidth": stroke.width, "linestyle": dashes, "alpha": stroke.opacity}


def chart_html(chart: Chart) -> str:
    keys = "".join(_key(name, stroke) for name, stroke in chart.legend.items())
    panels = "\n".join(
        f"<figure><figcaption><b>{escape(title)}</b> {escape(note)}</figcaption>{_svg(axes, title)}</figure>"
        for title, axes, note in chart.panels
    )
    return (f'<ul class="legend">{keys}</ul>\n' if keys else "") + f'<div class="panels">{panels}</div>'


def _key(name: str, stroke: Stroke) -> str:
    dashes = " ".join(f"{length * stroke.width:g}" for length in stroke.dashes) or "none"
    return (
        f'<li><svg viewBox="0 0 28 8" aria-hidden="true"><path d="M0 4h28" stroke="{COLOURS[name]}" '
        f'stroke-width="{stroke.width}" stroke-dasharray="{dashes}" opacity="{stroke.opacity}"/></svg>'
        f"{escape(NAMES[name])}</li>"
    )


def _svg(axes: Axes, title: str) -> str:
    file = io.StringIO()
    figure = axes.get_figure(root=True)
    assert figure
    figure.savefig(file, format="svg", metadata=_NO_METADATA)
    # A page needs no prolog or namespaces, and sets the size itself.
    opening, body = file.getvalue().partition("<svg")[2].split(">", 1)
    (view_box,) = re.findall(r'viewBox="[^"]*"', opening)
    # Groups are numbered alike in every chart, and a page's ids must differ.
    body = re.sub(r'<g id="[^"]*"', "<g", body)
    description = escape(f"Chart. {title}. Across: {axes.get_xlabel()}")
    return f'<svg {view_box} role="img" aria-label="{description}">{body}'
