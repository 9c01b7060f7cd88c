"""The look that all figures share, and their way into the page."""

import base64
import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from ..numbers import number, power_of_ten, scientific

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, SKY, PURPLE = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7"
INK, GREY = "#1d2530", "#6b7480"
# Markers differ too, for a grey print.
SERIES = tuple(zip((BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK), "os^DvPX", strict=True))
PAGE_WIDTH = 9.6
# Further limits and responses get tables only, which keeps a large study's page quick to make and to open.
MOST_DRAWN = 12

_STYLE = {
    # Users' names are text, whatever `$` they hold.
    "text.parse_math": False,
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "text.color": INK,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e9ed",
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.markersize": 4,
    "svg.fonttype": "none",
    "svg.hashsalt": "blisk",
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the report's style, whatever the user's own Matplotlib settings are."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The browser sets the text, with fonts that Matplotlib may lack.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def panels(count: int, columns: int, height: float) -> tuple[Figure, list[Any]]:
    """A figure as wide as the page, with `count` axes in rows of the given height in inches."""
    rows = math.ceil(count / columns)
    figure = Figure((PAGE_WIDTH, rows * height), layout="constrained")
    grid = figure.add_gridspec(rows, columns)
    return figure, [figure.add_subplot(grid[place]) for place in range(count)]


def shared_legend(figure: Figure) -> None:
    """One legend under the figure, naming each label of its axes once."""
    handles: dict[str, Any] = {}
    for axes in figure.axes:
        handles |= dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True))
    if handles:
        figure.legend(
            handles.values(), handles, loc="outside lower center", ncols=4 if len(handles) > 5 else 5
        )


def embedded(figure: Figure) -> str:
    """The figure as the address of an image that holds its own data."""
    # Left with a layout engine, savefig would draw the figure twice.
    ConstrainedLayoutEngine().execute(figure)
    figure.set_layout_engine(None)
    buffer = io.BytesIO()
    figure.savefig(
        buffer, format="svg", dpi=150, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()


def short(name: str, length: int = 36) -> str:
    """A user's name on one line that fits a figure."""
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    return name if len(name) <= length else name[: length - 1] + "…"


def logarithmic(axis: Axis, around: float | None = None, most: int = 8) -> None:
    """Make an axis logarithmic, after its data is drawn, with labels in plain text.

    An axis of probabilities keeps some room `around` one, so that a few per cent do not fill the panel.
    """
    axes: Any = axis.axes
    name = "x" if axis is axes.xaxis else "y"
    axes.set(**{f"{name}scale": "log"})
    low, high = axis.get_view_interval()
    if around:
        low, high = min(low, around / 1.3), min(max(high, around * 1.3), max(high, 1.02))
        axes.set(**{f"{name}lim": (low, high)})
    decades = math.log10(high / low)
    if decades < 0.8:
        axis.set_major_locator(MaxNLocator(most // 2 + 1))
    else:
        axis.set_major_locator(
            LogLocator(subs=(1, 2, 5) if decades < max(1.6, most / 3.5) else (1,), numticks=most)
        )
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value, bool(around) and decades >= 2)))


def _tick(value: float, as_power: bool) -> str:
    exponent = math.log10(value) if value > 0 else 0.5
    if abs(exponent - round(exponent)) < 1e-9 and value != 1 and (as_power or not 1e-3 <= value < 1e6):
        return power_of_ten(round(exponent))
    return scientific(value, 3, trim=True) if 0 < value < 1e-3 else number(value)
