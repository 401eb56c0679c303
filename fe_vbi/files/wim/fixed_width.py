"""The fixed-width weigh-in-motion formats: MON, and the W records of the FHWA."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fe_vbi.arrays import Floats, Ints
from fe_vbi.compiled import kernel
from fe_vbi.errors import InputError
from fe_vbi.files.wim.times import seconds_since_1970
from fe_vbi.traffic.screening import UNREADABLE, Records, Texts
from fe_vbi.traffic.trucks import KILOGRAM
from fe_vbi.units import FOOT, KIP

_MOST_AXLES = 30
_WIDEST = 400  # characters: what lies further right is no part of any format
_COMPASS = "north northeast east southeast south southwest west northwest".split()  # noqa: SIM905

Grid = NDArray[np.uint8]


@dataclass(frozen=True)
class _Axles:
    """Loads and spacings alternate from `start`, with these widths and these units in N and m."""

    start: int
    load_width: int
    spacing_width: int
    load_unit: float
    spacing_unit: float


@dataclass(frozen=True)
class _WLayout:
    year_width: int
    gross_width: int
    axles: _Axles


# The Traffic Monitoring Guide of 2013 and 2016 (pounds, tenths of a foot), and that of 2001
# (tenths of a tonne and of a metre).
_W_US = _WLayout(4, 6, _Axles(34, 5, 4, KIP / 1000, FOOT / 10))
_W_METRIC = _WLayout(2, 4, _Axles(30, 3, 3, 100 * KILOGRAM, 0.1))
_MON_AXLES = _Axles(50, 5, 5, KILOGRAM, 1e-3)

MON_LINE = re.compile(r".{9}[ \d]\d[ \d]\d(19|20)\d\d[ \d]{43}")
W_LINE = re.compile(r"W[ \d]\d.{6}\d\d[ \d]{8}|W\|\d+\|")


def read_mon(lines: list[str], numbers: Ints) -> Records:
    """MON, as the Bridge Traffic Load Simulator writes it: kg, mm and km/h."""
    grid = _grid(lines)
    day, month, year, hour, minute, milliseconds = (
        _field(grid, *columns)
        for columns in ((9, 11), (11, 13), (13, 17), (17, 19), (19, 21), (21, 26))
    )
    clock = np.where(
        (minute < 60) & (milliseconds <= 60_000), 60 * minute + milliseconds / 1e3, np.nan
    )
    loads, spacings, axles = _axle_fields(grid, _field(grid, 26, 28), _MON_AXLES)
    lanes, which = _distinct(grid, 44, 46)
    return Records(
        lines=numbers,
        loads=loads,
        spacings=spacings,
        axles=axles,
        gross=_field(grid, 30, 36) * KILOGRAM,
        time=seconds_since_1970(year, month, day, hour) + clock,
        speed=_field(grid, 36, 39) / 3.6,
        lane=np.array([f"direction {text[1]}, lane {text[0]}" for text in lanes])[which],
    )


def read_w(lines: list[str], numbers: Ints, source: str) -> Records:
    """W records, in columns or between pipes. They give the hour alone, and no speed."""
    lines = [_without_pipes(line) if line.startswith("W|") else line for line in lines]
    # Station and count records share such files, and are no vehicles.
    weighed = [row for row, line in enumerate(lines) if line[0] in "Ww" or not line[0].isalpha()]
    grid, numbers = _grid([lines[row] for row in weighed]), numbers[weighed]
    # Both editions check themselves: only the right one makes the axles add up to the gross weight.
    agreement = {layout: _records_that_add_up(grid[:1000], layout) for layout in (_W_US, _W_METRIC)}
    layout = max(agreement, key=agreement.__getitem__)
    if not agreement[layout]:
        raise InputError(
            f"{source}: in no W record do the axle weights add up to the gross weight, in the "
            "layout of the Traffic Monitoring Guide of 2001 or of 2013 and 2016."
        )
    after_year = 11 + layout.year_width
    # A record with no weights only marks an hour as empty or as missing.
    is_vehicle = (grid[:, after_year + 11 :] > ord("0")).any(axis=1)
    grid, numbers = grid[is_vehicle], numbers[is_vehicle]
    year = _field(grid, 11, after_year)
    month, day, hour = (_field(grid, at, at + 2) for at in range(after_year, after_year + 6, 2))
    loads, spacings, axles, gross = _w_weights(grid, layout)
    classes, which = _distinct(grid, after_year + 6, after_year + 8)
    names = [f"class {int(text)}" if text.strip().isdigit() else "" for text in classes]
    return Records(
        lines=numbers,
        loads=loads,
        spacings=spacings,
        axles=axles,
        gross=gross,
        time=seconds_since_1970(year, month, day, hour),
        clock_step=3600.0,
        lane=_w_lanes(grid),
        kind=np.array(names)[which],
    )


def _without_pipes(line: str) -> str:
    widths = [1, 2, 6, 1, 1, 4, 2, 2, 2, 2, 3, 6, 2] + [5, 4] * _MOST_AXLES
    fields = [text.strip() for text in line.split("|")]
    fields[2:3] = [station[-6:] for station in fields[2:3]]
    return "".join(
        text.rjust(width) if len(text) <= width else "?" * width
        for text, width in zip(fields, widths, strict=False)
    )


def _w_weights(grid: Grid, layout: _WLayout) -> tuple[Floats, Floats, Floats, Floats]:
    count_at = layout.axles.start - 2
    gross = _field(grid, count_at - layout.gross_width, count_at) * layout.axles.load_unit
    return *_axle_fields(grid, _field(grid, count_at, count_at + 2), layout.axles), gross


def _records_that_add_up(grid: Grid, layout: _WLayout) -> int:
    loads, _, _, gross = _w_weights(grid, layout)
    total = np.where(np.isfinite(loads), loads, 0).sum(axis=1)
    return int((np.abs(total - gross) < 0.1 * total).sum())


def _w_lanes(grid: Grid) -> Texts:
    places, which = _distinct(grid, 3, 11)
    several = len({text[:6] for text in places}) > 1
    compass = {str(code): f"{name}bound" for code, name in enumerate(_COMPASS, 1)}
    names = [
        (f"station {text[:6].strip()}, " if several else "")
        + f"{compass.get(text[6], f'direction {text[6]}')}, lane {text[7]}"
        for text in places
    ]
    return np.array(names)[which]


def _axle_fields(grid: Grid, count: Floats, layout: _Axles) -> tuple[Floats, Floats, Floats]:
    """Loads, spacings, and the stated count, which may not be blank."""
    pitch = layout.load_width + layout.spacing_width
    most = int(np.max(count, initial=2, where=count <= _MOST_AXLES))
    starts = range(layout.start, layout.start + pitch * most, pitch)
    loads = np.stack([_field(grid, at, at + layout.load_width) for at in starts], axis=1)
    gaps = np.stack(
        [_field(grid, at + layout.load_width, at + pitch) for at in starts[:-1]], axis=1
    )
    count = np.where(np.isnan(count), UNREADABLE, count)
    return loads * layout.load_unit, gaps * layout.spacing_unit, count


def _grid(lines: list[str]) -> Grid:
    """One byte for each character, with zeros beyond the end of a line."""
    width = min(max(64, max(map(len, lines), default=0)), _WIDEST)
    encoded = np.array([line.encode("ascii", "replace") for line in lines], dtype=f"S{width}")
    return encoded.view(np.uint8).reshape(len(lines), width)


def _distinct(grid: Grid, start: int, end: int) -> tuple[list[str], Ints]:
    cells = np.ascontiguousarray(grid[:, start:end]).view(f"S{end - start}").ravel()
    distinct, which = np.unique(cells, return_inverse=True)
    return [text.decode().ljust(end - start) for text in distinct], which


@kernel
def _field(grid: Grid, start: int, end: int) -> Floats:
    """The whole number that ends at column `end` of each line. A blank is NaN."""
    values = np.empty(len(grid))
    for row in range(len(grid)):
        value = np.nan
        for column in range(start, end):
            code = grid[row, column] if column < grid.shape[1] else 0
            if 48 <= code <= 57:
                value = code - 48.0 + (0.0 if np.isnan(value) else 10 * value)
            elif not np.isnan(value) or (code != 32 and code != 0):
                value = np.inf
        values[row] = value
    return values
