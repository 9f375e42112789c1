"""One style for every plot, and the one place that renders them."""

import io
import textwrap
import threading
import unicodedata
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter, NullLocator
from numpy.typing import ArrayLike

from models.arrays import Floats
from service.plots import ImageFormat
from service.plots.colours import COLOURS, SERIES_COLOURS

MARKERS = ("o", "s", "^", "D", "v", "P", "X", "h")
DPI = 160

matplotlib.rcParams.update(
    {
        # Users' names are drawn as typed, even with dollar signs in them.
        "text.parse_math": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "winsor",
        "font.size": 10,
        "axes.titlesize": 11,
        "axes.titlelocation": "left",
        # Left to itself, Matplotlib measures every axis again each time that it places a title.
        "axes.titley": 1.0,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.edgecolor": COLOURS.guide,
        "axes.formatter.useoffset": False,
        "grid.color": COLOURS.grid,
        "axes.axisbelow": True,
        "legend.frameon": False,
        "legend.fontsize": 9,
    }
)
# Matplotlib's font cache and renderers are shared, and are not thread-safe.
_LOCK = threading.Lock()


def render(draw: Callable[[Figure], None], image_format: ImageFormat) -> bytes:
    with _LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(6.4, 4.2), dpi=DPI, layout="constrained")
        out = io.BytesIO()
        FigureCanvasAgg(figure)
        draw(figure)
        _lay_out(figure)
        metadata = dict.fromkeys(("Date", "Creator") if image_format == "svg" else ("Software",))
        figure.savefig(out, format=image_format, dpi=DPI, metadata=metadata)
        return out.getvalue()


def _lay_out(figure: Figure) -> None:
    """Once, and for good. A figure that keeps its layout engine is drawn twice when it is saved."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)


def label(text: str, width: int = 48) -> str:
    """A user's words on one line, without the control characters that XML forbids."""
    line = " ".join("".join(" " if unicodedata.category(each).startswith("C") else each for each in text).split())
    return line if len(line) <= width else line[: width - 1] + "…"


def series_style(index: int) -> dict[str, Any]:
    """For one of several things that only have to be told apart."""
    return {"color": SERIES_COLOURS[index % len(SERIES_COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def range_around(values: ArrayLike, room: float = 0.05) -> tuple[float, float]:
    """From the least to the greatest, with a little room. An axis is set by its data, and never by their bands."""
    least, greatest = float(np.nanmin(values)), float(np.nanmax(values))
    margin = room * (greatest - least or abs(greatest) or 1.0)
    return least - margin, greatest + margin


def ring(axes: Axes, x: Floats, y: Floats, label: str = "") -> None:
    """Mark outliers."""
    axes.plot(x, y, "o", markersize=11, markerfacecolor="none", markeredgewidth=1.6, color=COLOURS.doubt, label=label)


def plain_numbers() -> FuncFormatter:
    """The default labels of a logarithmic axis need the maths parser, which is off."""
    return FuncFormatter(lambda value, _: f"{value:g}")


def log_scale(axes: Axes, both: bool = False) -> None:
    axes.set_yscale("log")
    if both:
        axes.set_xscale("log")
    for axis in [axes.yaxis, axes.xaxis] if both else [axes.yaxis]:
        low, high = axis.get_view_interval()
        axis.set_major_formatter(plain_numbers())
        if high > 300 * low:
            # Each tick costs as much as a curve, and so many decades need none between them.
            axis.set_minor_locator(NullLocator())
        axis.set_minor_formatter(NullFormatter() if high > 10 * low else plain_numbers())


def say_what_for(figure: Figure, holds_for: str | None) -> None:
    """Over the whole figure: what its salinities and its optimum are of."""
    if holds_for:
        figure.suptitle(textwrap.fill(f"For {label(holds_for, 200)}", 95), fontsize=9, color=COLOURS.given)
