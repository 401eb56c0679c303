"""The charts of a study."""

from collections.abc import Hashable, Iterable, Iterator

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from fe_vbi.display import shown_unit, worded
from fe_vbi.study import StudyResults
from fe_vbi.study.axes import ROUGHNESS, axis_unit
from fe_vbi.study.tables import axis_title, axis_value
from fe_vbi.view.charts import COLOURS, chart, picture
from fe_vbi.view.document import Picture

_MOST_PANELS = 6
_MOST_MARKERS = 25
_MOST_NAMES = 8  # along an axis that is not numeric


def sweep_charts(
    results: StudyResults, of_detail: xr.Dataset, name: str, title: str, size: float = 1.0
) -> Iterator[Picture]:
    """Charts of one detail's variable `name`, divided by `size`. One swept axis runs along x, a
    second gives the lines, and a third the panels."""
    along, *others = _ordered(of_detail[name]) or [""]
    if not along:
        return
    lines, panels = [*others, "", ""][:2]
    at_first_value = dict.fromkeys(others[2:], 0)
    places = _evenly_spaced(of_detail.sizes[panels], _MOST_PANELS) if panels else [0]
    for place in places:
        fixed = ({panels: place} if panels else {}) | at_first_value
        part = of_detail.isel(fixed)
        if not np.isfinite(part[name]).any():
            continue
        x_title = (
            "Resurfacing interval, years" if along == "interval" else axis_title(results, along)
        )
        with chart(x_title, title) as axes:
            for line in _evenly_spaced(part.sizes[lines], len(COLOURS)) if lines else [0]:
                curve = part.isel({lines: line}) if lines else part
                _draw(axes, curve, name, along, size, _value(curve, lines) if lines else None)
            _scale(axes, part, name, along)
            yield picture(axes, _caption(results, part, name, title, lines, list(fixed)))


def histogram_chart(of_detail: xr.Dataset, name: str) -> Picture | None:
    """The cycles in a year, in the mildest case and the most severe."""
    cycles = of_detail["annual_cycles"]
    severity = (cycles * of_detail["bin_end"] ** 3).sum("bin", skipna=False).values
    if not np.any(severity > 0):
        return None
    _, unit, size = shown_unit(str(of_detail["unit"].item()))
    used = int(np.flatnonzero((cycles > 0).values.reshape(-1, cycles.sizes["bin"]).any(0))[-1]) + 1
    edges = np.append(0.0, of_detail["bin_end"].values[:used]) / size
    extremes = {int(np.nanargmin(severity)): "mildest", int(np.nanargmax(severity)): "most severe"}
    described = []
    with chart(f"Range, {unit}", "Cycles a year") as axes:
        for flat, which in extremes.items():
            index = np.unravel_index(flat, severity.shape)
            case = cycles.isel(dict(zip(cycles.dims[:-1], index, strict=True)))
            label = which if len(extremes) > 1 else None
            axes.stairs(case.values[:used], edges, fill=True, alpha=0.55, label=label)
            if label:
                described.append(f"The {which} case has {_values(case, cycles.dims[:-1])}.")
        axes.set_yscale("log")
        return picture(axes, " ".join([f"Annual histogram of ranges at {name}.", *described]))


def _ordered(values: xr.DataArray) -> list[str]:
    """The dimensions that vary. The first is the interval, the roughness or the longest numeric
    one."""

    def rank(dim: str) -> tuple[bool, bool, int]:
        is_text = values[dim].dtype.kind not in "fi"
        return dim not in ("interval", ROUGHNESS), is_text, -values.sizes[dim]

    along, *others = sorted((str(d) for d in values.dims if values.sizes[d] > 1), key=rank) or [""]
    return [along, *others[::-1]] if along else []


def _evenly_spaced(count: int, most: int) -> list[int]:
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int)).tolist()


def _draw(
    axes: Axes, curve: xr.Dataset, name: str, along: str, size: float, label: str | None
) -> None:
    is_numeric = curve[along].dtype.kind in "fi"
    curve = curve.sortby(along) if is_numeric else curve
    x = (
        curve[along].values / axis_unit(curve[along]).size
        if is_numeric
        else np.arange(curve.sizes[along])
    )
    y, low, high = (
        np.where(np.isfinite(values), values / size, np.nan).ravel()
        for values in (curve[name + end].values for end in ("", "_low", "_high"))
    )
    marker = "o" if len(x) <= _MOST_MARKERS else ""
    # matplotlib leaves a label that starts with an underscore out of the legend.
    (line,) = axes.plot(x, y, marker=marker, markersize=3.5, label=label and f"\u200b{label}")
    if is_numeric:
        axes.fill_between(x, low, high, color=line.get_color(), alpha=0.16, linewidth=0)
    else:
        line.set_linestyle(":")
        axes.vlines(x, low, high, color=line.get_color())


def _scale(axes: Axes, part: xr.Dataset, name: str, along: str) -> None:
    values = part[name].values[np.isfinite(part[name].values)]
    if "life" in name and values.min() > 0 and values.max() > 20 * values.min():
        axes.set_yscale("log")
    elif "life" in name:
        axes.set_ylim(bottom=0)
    if along == ROUGHNESS:
        axes.set_xscale("log")
    elif part[along].dtype.kind not in "fi":
        ticks = _evenly_spaced(part.sizes[along], _MOST_NAMES)
        axes.set_xticks(
            ticks, [worded(str(part[along].values[t]))[: 60 // len(ticks)] for t in ticks]
        )
    axes.margins(x=0.04)


def _value(part: xr.Dataset | xr.DataArray, dim: str) -> str:
    unit = "years" if dim == "interval" else axis_unit(part[dim]).unit
    return f"{axis_value(part[dim], part[dim].item())} {unit}".strip().replace(" 10⁻⁶", "e-6")


def _values(part: xr.Dataset | xr.DataArray, dims: Iterable[Hashable]) -> str:
    return ", ".join(f"{dim} = {_value(part, str(dim))}" for dim in dims)


def _caption(
    results: StudyResults, part: xr.Dataset, name: str, title: str, lines: str, fixed: list[str]
) -> str:
    text = title.split(",")[0] + (f" for each {lines}" if lines else "")
    text += f", with {_values(part, fixed)}." if fixed else "."
    if np.isfinite(part[f"{name}_low"]).any():
        text += f" The {100 * results.dataset.attrs['confidence']:g} % interval is marked."
    if np.isinf(part[name]).any():
        text += " Infinite lives are left out."
    return text


def case_name(values: xr.DataArray, flat: int) -> str:
    """The case at a place in the flattened `values`."""
    index = np.unravel_index(flat, values.shape)
    return _values(values.isel(dict(zip(values.dims, index, strict=True))), values.dims)
