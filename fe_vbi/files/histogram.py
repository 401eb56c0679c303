"""Cycles that a logger has already counted: telling such a table from a history, and its bins."""

import re
from dataclasses import dataclass, replace

import numpy as np

from fe_vbi.arrays import Floats, is_filled
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue import Spectrum
from fe_vbi.files.histogram_counts import counts_in, summed_over_means, whole_cycles
from fe_vbi.files.table import Column, DataTable
from fe_vbi.files.table.cells import to_number
from fe_vbi.files.table.headings import key_of, standard_unit
from fe_vbi.files.table.options import how_to_set

_COUNT = re.compile(
    r".*(cycles|counts?|occurrences?|zyklen|anzahl|lastspiele|häufigkeit|ciclos).*"
    r"|ni?|num(ber)?|freq(uency)?"
)
_RANGE = re.compile(
    r".*(range|amplitude|schwingbreite|étendue|rango).*|(stress|strain)?(bins?|class|klasse).*"
    r"|(delta|[dδ])(s|sigma|σ|stress|strain|ε)i?|sri?"
)
_LOWER = re.compile(r".*(from|lower|low|min|start|von).*")
_UPPER = re.compile(r".*(to|upper|high|max|end|bis)(edge|limit|bound)?")
_RUNNING_TOTAL = re.compile(r"cumul|exceed|summe")
_DERIVED = re.compile(r"mean|mittel|damage|percent|share|total")
_STRESS_UNITS = ("MPa", "ksi", "psi", "kPa", "Pa", "microstrain")
_INTERVAL = re.compile(r"[\[(]?(\d[\d.,]*?)\s*(?:-|–|to|\.\.|, )\s*(\d[\d.,]*)[\])]?\s*(\D*)")
_ARRAY = re.compile(r"(.+?)\((?:\d+,)?(\d+)\)")
_COUNTED_ON_BOARD = re.compile(r"rainflow|rnf|rfh", re.IGNORECASE)
_MOST_BINS = 300

BinSize = tuple[float | None, str]  # the width of a bin, if the user states it, and its unit


@dataclass(frozen=True, eq=False)
class Histogram:
    """Each channel's counted `cycles`, in the file's unit. `table` has a column for each
    channel."""

    table: DataTable
    cycles: dict[Column, Spectrum]
    channels: tuple[Column, ...]
    clock: tuple[Column, ...] = ()
    """The times of its rows, where each row counts one period."""


def histogram_in(table: DataTable, stated: bool | None, bin_size: BinSize) -> Histogram | None:
    """The table as counted cycles, or None if it is a history. `stated` is the user's `histogram`
    key: None leaves it to the headings."""
    is_timed = any(
        c.unit in ("s", "ms") or c.key == "time" for c in table.columns if c.kind == "number"
    )
    if stated is False or (is_timed and not stated):
        return None
    table = summed_over_means(table)
    histogram = _bins_in_columns(table, bool(stated), bin_size) or _bins_in_rows(
        table, bool(stated)
    )
    if histogram is None and stated:
        raise InputError(
            f'{table.path} needs a column of ranges and one of counts, such as "range (MPa)" and '
            f'"cycles". {table.listing()}'
        )
    return histogram


def _bins_in_rows(table: DataTable, stated: bool) -> Histogram | None:
    """Read a table with a row for each bin, and a column of counts for each channel."""
    if any(column.kind == "time" for column in table.columns) and not stated:
        return None
    edges = _range_columns(table, stated)
    others = [c for c in table.columns if c not in edges and c.kind == "number"]
    others = [c for c in others if not (_DERIVED.search(c.key) or _RANGE.fullmatch(c.key))]
    others = [c for c in others if c.unit not in _STRESS_UNITS and not c.is_row_number]
    named = [column for column in others if _is_count(table, column)]
    if not (edges and others and (stated or named or _look_like_counts(table, edges, others))):
        _warn_if_like_a_histogram(table)
        return None
    counts = [c for c in named or others if not _RUNNING_TOTAL.search(c.name.casefold())]
    if not counts:
        raise InputError(
            f'{table.path}: "{(named or others)[0].name}" is a running total. Give the cycles in '
            "each bin by itself."
        )
    if not any(is_filled(column.cells).any() for column in counts):
        raise InputError(f'{table.path}: "{counts[0].name}" is empty, and should count the cycles.')
    counts = whole_cycles(table, counts)
    ranges, unit = _ranges(table, edges)
    cycles = {
        replace(column, unit=unit): Spectrum(ranges, counts_in(table, column)) for column in counts
    }
    channels = tuple(cycles)
    if len(counts) == 1:  # A lone channel can also be named by the heading of its ranges.
        channels = (replace(counts[0], name=edges[0].name, key=edges[0].key, unit=unit),)
        cycles[channels[0]] = next(iter(cycles.values()))
    by_name = {column.name: column for column in cycles}
    columns = tuple(by_name.get(column.name, column) for column in table.columns)
    return Histogram(replace(table, columns=columns), cycles, channels)


def _range_columns(table: DataTable, stated: bool) -> list[Column]:
    """The column of ranges, or those of the bins' lower and upper edges."""
    columns = [c for c in table.columns if not _COUNT.fullmatch(c.key) or _RANGE.fullmatch(c.key)]
    lower, upper = ([c for c in columns if edge.fullmatch(c.key)] for edge in (_LOWER, _UPPER))
    pair = [lower[0], upper[0]] if lower and upper and lower[0] is not upper[0] else []
    if pair and _are_edges(table, pair):
        return pair
    named = [column for column in columns if _RANGE.fullmatch(column.key)]
    if named:  # Beside the ranges, "Bin" only numbers them.
        return [max(named, key=lambda c: (bool(c.unit), not table.counts_rows(c)))]
    stresses = [column for column in columns if column.unit in _STRESS_UNITS]
    if any(_is_count(table, column) for column in table.columns) and (pair or len(stresses) == 1):
        return pair or stresses
    first = table.columns[0]
    return [first] if stated or (first.unit in _STRESS_UNITS and _are_bins(table, first)) else []


def _is_count(table: DataTable, column: Column) -> bool:
    """Whether the column is headed as a count of cycles, and does not only number the rows."""
    is_named = _COUNT.fullmatch(column.key) and column.kind == "number"
    return bool(is_named and not table.counts_rows(column))


def _are_edges(table: DataTable, pair: list[Column]) -> bool:
    """Whether two columns bound bins that do not overlap, and are not each cycle's two peaks."""
    lower, upper = (table.numbers(column, strict=False) for column in pair)
    order = np.argsort(lower)
    overlaps = upper[order][:-1] > lower[order][1:] * (1 + 1e-6)
    return bool((lower >= 0).all() and not (upper <= lower).any() and not overlaps.any())


def _are_bins(table: DataTable, column: Column) -> bool:
    if not 3 <= len(table) <= _MOST_BINS:
        return False
    values = _middles(table, column)
    steps = np.diff(values)
    return bool(values.min() >= 0 and ((steps > 0).all() or (steps < 0).all()))


def _look_like_counts(table: DataTable, edges: list[Column], others: list[Column]) -> bool:
    counts = np.nan_to_num([table.numbers(column, strict=False) for column in others])
    is_bare = not any(column.unit for column in others)
    return is_bare and _are_bins(table, edges[0]) and _are_counts(counts)


def _are_counts(values: Floats) -> bool:
    return bool((values >= 0).all() and not (values % 0.5).any())


def _warn_if_like_a_histogram(table: DataTable) -> None:
    """Warn of a table that is read as a history, but whose values fall by decades as counts do."""
    if len(table.columns) == 1 and "range" in table.columns[0].key:
        warn(
            f'{table.path}: "{table.columns[0].name}" is counted as a history. If it lists ranges, '
            'add a column of "cycles".'
        )
    if len(table.columns) != 2 or table.columns[0].unit or table.columns[1].unit:
        return
    if not 5 <= len(table) <= _MOST_BINS or not _are_bins(table, table.columns[0]):
        return
    counts = table.numbers(table.columns[1], strict=False)
    is_falling = np.mean(np.diff(counts) <= 0) > 0.75 and counts.max() > 100 * (counts[-1] + 1)
    if is_falling and _are_counts(counts):
        warn(
            f"{table.path} is counted as a history, but looks like ranges with their numbers of "
            "cycles. If it is, set histogram = true (--histogram on the command line)."
        )


def _ranges(table: DataTable, edges: list[Column]) -> tuple[Floats, str]:
    """The range of each row, and its unit. A warning says how the bins were taken."""
    values = [_middles(table, column) for column in edges]
    are_peaks = len(edges) > 1 and not _are_edges(table, edges)
    ranges = np.ptp(values, axis=0) if are_peaks else np.mean(values, axis=0)
    if (bad := np.flatnonzero(~(ranges >= 0))).size:
        raise table.fault(
            bad[0],
            f'"{edges[0].name}" holds "{table.text(edges[0])[bad[0]]}", where a range is needed. '
            "Give an open bin the largest range that was measured.",
        )
    interval = _INTERVAL.fullmatch(table.text(edges[0])[0])
    unit = edges[0].unit or edges[-1].unit or (standard_unit(interval[3]) if interval else "")
    taken = "each at the middle of its bin" if interval or len(edges) > 1 else "at the ranges given"
    if are_peaks:
        taken = f'to run between "{edges[0].name}" and "{edges[1].name}"'
    if "amplitude" in edges[0].key:
        ranges, taken = 2 * ranges, f"{taken}, with amplitudes doubled into ranges"
    warn(f"{table.path} holds cycles that are already counted. They are taken {taken}.")
    return ranges, unit


def _middles(table: DataTable, column: Column) -> Floats:
    """The numbers, with a bin such as "5-10" at its middle. NaN where there is neither."""
    values = table.numbers(column, strict=False)
    for row in np.flatnonzero(np.isnan(values)):
        values[row] = _middle(str(column.cells[row]).strip())
    return values


def _middle(label: str) -> float:
    match = _INTERVAL.fullmatch(label)
    ends = [to_number(end.replace(",", "."), ".") for end in match.groups()[:2]] if match else []
    return sum(ends) / 2 if ends and ends[0] < ends[1] else np.nan


def _bins_in_columns(table: DataTable, stated: bool, bin_size: BinSize) -> Histogram | None:
    """Read a table with a row for each period and a column for each bin, such as "5-10" or
    Campbell's "G1(1,2)"."""
    bins: dict[str, list[tuple[float, Column]]] = {}
    width, width_unit = bin_size
    labelled = [(_middle(c.name), c) for c in table.columns if _middle(c.name) > 0]
    arrays = [(match, c) for c in table.columns if (match := _ARRAY.fullmatch(c.name))]
    if len(labelled) >= 3 and _are_counts(np.nan_to_num(_stacked(table, labelled))):
        bins["cycles"] = labelled
    elif arrays and (stated or width or _COUNTED_ON_BOARD.search(table.preamble)):
        if width is None:
            raise InputError(
                f"{table.path} holds cycles that the logger counted, but not the size of its bins. "
                f"Set {how_to_set('bin_width', '10 microstrain')} as in the logger's program."
            )
        for match, column in arrays:
            bins.setdefault(match[1], []).append(((int(match[2]) - 0.5) * width, column))
    else:
        return None
    cycles = {}
    for name, pairs in bins.items():
        unit = width_unit or next((column.unit for _, column in pairs if column.unit), "")
        counts = np.array([counts_in(table, column) for _, column in pairs])
        _refuse_totals_and_shares(table, counts)
        column = Column(name, key_of(name), unit, counts.sum(axis=0))
        cycles[column] = Spectrum([middle for middle, _ in pairs], counts.sum(axis=1))
    warn(f"{table.path} holds cycles that are already counted. Each is taken at its bin's middle.")
    clock = tuple(column for column in table.columns if column.kind == "time")[:1]
    return Histogram(replace(table, columns=tuple(cycles)), cycles, tuple(cycles), clock)


def _refuse_totals_and_shares(table: DataTable, counts: Floats) -> None:
    """Refuse running totals and shares, which Campbell's loggers can save in place of counts.

    `counts` is (bins, periods).
    """
    totals = counts.sum(axis=0)
    if not _are_counts(counts) and np.allclose(totals[totals > 0], 1, atol=0.02):
        raise InputError(
            f"{table.path} holds each bin's share of the cycles, and not their number."
        )
    if len(totals) > 3 and (np.diff(counts) >= 0).all() and totals[-1] > 2 * totals[0]:
        raise InputError(
            f"{table.path}: the counts only grow, so the logger did not reset them. Keep the last "
            f"row alone, and set {how_to_set('duration', '30 days')} with the time that it covers."
        )


def _stacked(table: DataTable, pairs: list[tuple[float, Column]]) -> Floats:
    return np.array([table.numbers(column, strict=False) for _, column in pairs])
