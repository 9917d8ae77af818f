"""The look that all charts share, and their way into the page."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import matplotlib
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
# Of the closed forms. Lines often coincide, so each is thinner than the one under it, or broken.
# (width, dashes)
STROKES = {
    "random": (6.0, "-"),
    "direct_fifo": (3.5, "-"),
    "randomized_fifo": (1.6, "-"),
    "strict_fifo": (1.6, "--"),
    "first_best": (1.6, ":"),
}
_WIDTH_INCHES = 10.0
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "rfifo",
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#999999",
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


@contextmanager
def house_style() -> Iterator[None]:
    """Whatever the user's own matplotlib settings are."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        yield


def new_figure(height_inches: float) -> Figure:
    return Figure(figsize=(_WIDTH_INCHES, height_inches), layout="constrained")


def inline_svg(figure: Figure, description: str) -> str:
    file = io.StringIO()
    figure.savefig(file, format="svg", metadata=_NO_METADATA)
    # A page needs no prolog or namespaces, and sets the size itself.
    opening, body = file.getvalue().partition("<svg")[2].split(">", 1)
    (view_box,) = re.findall(r'viewBox="[^"]*"', opening)
    # Groups are numbered alike in every chart, and a page's ids must differ.
    body = re.sub(r'<g id="[^"]*"', "<g", body)
    return f'<svg {view_box} role="img" aria-label="{escape(description)}">{body}'
