"""The one style of every chart, and its way into a report as SVG."""

import io
import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from fe_vbi.display import worded
from fe_vbi.files.xml_text import printable
from fe_vbi.view.document import Picture, power_of_ten

# Told apart with any kind of colour blindness.
COLOURS = ("#1f5fa8", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
BLUE, ORANGE, GREEN = COLOURS[:3]
INK, GREY = "#1c2430", "#8a93a0"
_HEIGHT = 3.0  # inches
_LEGEND_LETTERS = 62  # across a chart
_MATPLOTLIB_LOCK = threading.RLock()  # matplotlib's settings are shared by every thread
_STYLE: Any = {
    "text.parse_math": False,  # A $ in a user's name is a dollar.
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "fe_vbi",
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 9,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.xmargin": 0.0,
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": False,
    "grid.color": "#e6e9ee",
    "lines.linewidth": 1.3,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.handlelength": 1.5,
    "legend.columnspacing": 1.1,
    "legend.handletextpad": 0.5,
    "legend.borderaxespad": 0.1,
}


@contextmanager
def chart(x_label: str, y_label: str) -> Iterator[Axes]:
    """Axes in the report's style. Call `picture` inside the block."""
    with _MATPLOTLIB_LOCK, matplotlib.rc_context(_STYLE):
        axes = Figure(figsize=(4.8, _HEIGHT)).add_subplot(xlabel=x_label, ylabel=y_label)
        # Fixed margins: a layout engine would draw each chart twice.
        axes.figure.subplots_adjust(0.15, 0.48 / _HEIGHT, 0.965, 1 - 0.1 / _HEIGHT)
        yield axes


def picture(axes: Axes, caption: str) -> Picture:
    """The finished chart, with a legend above it for whatever has a label."""
    figure = axes.figure
    assert isinstance(figure, Figure)
    handles, labels = axes.get_legend_handles_labels()
    labels = [worded(label) for label in labels]
    if labels and axes.get_legend() is None:
        fits = sum(len(label) + 6 for label in labels) <= _LEGEND_LETTERS
        columns = len(labels) if fits else max(1, _LEGEND_LETTERS // (max(map(len, labels)) + 4))
        axes.legend(handles, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns)
        extra = 0.19 * math.ceil(len(labels) / columns)
        figure.subplots_adjust(top=1 - (0.1 + extra) / _HEIGHT)
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            _label_decades(axis)
    text = io.StringIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # The browser draws the letters.
        figure.savefig(text, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Type"]))
    return Picture(printable(text.getvalue()).encode(), caption)


def whole_numbers(axis: Axis) -> None:
    """Tick an axis that counts things."""
    axis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))


def _label_decades(axis: Axis) -> None:
    """Plain labels, since matplotlib's own need the mathematical markup that is switched off."""
    low, high = sorted(axis.get_view_interval())

    def label(value: float, _: int) -> str:
        if low >= 5e-4 and high < 2e5:
            return f"{value:,g}"
        mantissa, power = f"{value:.1e}".split("e")
        return ("" if mantissa == "1.0" else f"{float(mantissa):g}×") + power_of_ten(int(power))

    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,), numticks=8))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(label))
