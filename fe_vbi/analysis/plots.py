"""Quick matplotlib plots of results, for a script or a notebook. Each returns its axes."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.display import figure, shown_unit
from fe_vbi.errors import InputError
from fe_vbi.fatigue import Spectrum

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Curve = tuple[Floats, Floats]


def new_axes(axes: "Axes | None", x_label: str, y_label: str, title: str = "") -> "Axes":
    """The given axes or new ones, labelled. A $ in a user's name is not read as mathtext."""
    if axes is None:
        from matplotlib import pyplot  # slow to load

        axes = pyplot.subplots(layout="constrained")[1]
    axes.set_xlabel(x_label, parse_math=False)
    axes.set_ylabel(y_label, parse_math=False)
    axes.set_title(title, parse_math=False)
    axes.grid(alpha=0.3)
    return axes


def add_legend(axes: "Axes") -> None:
    for text in axes.legend(frameon=False).get_texts():
        text.set_parse_math(False)


def plot_histories(
    name: str, unit: str, curves: Mapping[str, Curve], axes: "Axes | None"
) -> "Axes":
    """Plot each curve, which is its times in seconds and its values in the SI `unit`."""
    shown = shown_unit(unit)
    axes = new_axes(axes, "Time, s", shown.label, name)
    for label, (time, values) in curves.items():
        axes.plot(time, shown.of(values), label=label)
    if len(curves) > 1:
        add_legend(axes)
    return axes


def plot_cycles(name: str, unit: str, spectrum: Spectrum, axes: "Axes | None") -> "Axes":
    """Plot each range against the number of cycles that reach it."""
    if not len(spectrum):
        raise InputError(f'"{name}" has no cycles.')
    shown, merged = shown_unit(unit), spectrum.merged()
    axes = new_axes(axes, "Cycles of this range or more, in a passage", shown.range_label, name)
    axes.step(np.cumsum(merged.counts[::-1]), shown.of(merged.ranges[::-1]))
    axes.set_xscale("log")
    axes.set_ylim(bottom=0)
    return axes


def plot_lives(years_left: Mapping[str, float], axes: "Axes | None") -> "Axes":
    """A bar for each name, in order from the top. A spent or infinite life is only named."""
    if not years_left:
        raise InputError("No detail has a life in years: give a category and trucks_per_day.")
    axes = new_axes(axes, "Remaining life, years", "")
    years = list(years_left.values())
    lengths = [each if 0 < each < math.inf else 0 for each in years]
    bars = axes.barh(range(len(years)), lengths)
    axes.bar_label(bars, [figure(each) if each > 0 else "spent" for each in years], padding=3)
    axes.set_yticks(range(len(years)), list(years_left), parse_math=False)
    axes.set_ylim(len(years) - 0.5, -0.5)
    axes.set_xlim(0, 1.2 * max(*lengths, 1))
    return axes
