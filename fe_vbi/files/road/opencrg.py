"""Wheel tracks cut from an ASAM OpenCRG road surface, in its text and binary forms."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError, about
from fe_vbi.files.table.cells import to_number
from fe_vbi.files.table.options import how_to_set
from fe_vbi.files.text import decode

_HALF_TRACK = 0.875  # m
_RECORD = 80  # characters
_TEXT_WIDTHS = {"LRFI": 10, "LDFI": 20}
_BINARY_TYPES = {"KRBI": ">f4", "KDBI": ">f8"}


def is_opencrg(content: bytes) -> bool:
    head = content[:65536].replace(b"\0", b"")
    return re.search(rb"(?im)(?:^|\r)\$(?:ROAD_CRG|KD_DEFINITION)", head) is not None


def opencrg_tracks(
    content: bytes, path: Path, offsets: Sequence[float] | None
) -> tuple[Floats, list[float], Floats]:
    """The stations u, the tracks' offsets v (rising, and positive to the left), and the heights
    (tracks, stations), all in m."""
    is_text = re.search(rb"(?i)[\r\n]#:\s*L", content[:65536].replace(b"\0", b""))
    if is_text:
        content = decode(content, path).encode("latin-1", "replace")
    with about(path, end="."):
        return _tracks(content, offsets)


def _tracks(content: bytes, offsets: Sequence[float] | None) -> tuple[Floats, list[float], Floats]:
    separator = re.search(rb"(?m)^\$\$\$\$.*\n", content)
    if separator is None:
        raise InputError("there is no surface. If this file only refers to another, read that one")
    values, channels, form = _header(content[: separator.start()].decode("latin-1"))
    sections = [n for n, name in enumerate(channels) if name.startswith("long section")]
    if not sections:
        raise InputError("there are no long sections in its $KD_Definition")
    data = _data(content[separator.end() :], form, len(channels))
    step = values.get("reference_line_increment", 0.01)
    first = values.get("reference_line_start_u", 0.0)
    end = first + step * (len(data) - 1)
    if len(data) < 2 or abs(values.get("reference_line_end_u", end) - end) > abs(step) / 2:
        raise InputError(f"its {len(data)} rows end at u = {end:g} m, not where its header says")
    step *= values.get("scale_length", 1.0)
    v = _section_offsets([channels[n] for n in sections], values)
    track_offsets = _track_offsets(v, offsets)
    heights = np.array([_long_section(data[:, sections], v, offset) for offset in track_offsets])
    heights *= values.get("scale_z_grid", 1.0)

    def along(name: str, start: str) -> Floats:
        given = [n for n, channel in enumerate(channels) if channel == f"reference line {name}"]
        series = data[:, given[0]] if given else np.full(len(data), values.get(start, 0.0))
        return np.nan_to_num(series.astype(float)) * values.get(f"scale_{name}", 1.0)

    # A row's slope is that of the step which leads to it.
    heights[:, 1:] += step * np.cumsum(along("slope", "reference_line_start_s")[1:])
    heights += np.outer(track_offsets, along("banking", "reference_line_start_b"))
    heights += values.get("reference_line_start_z", 0.0)
    return first + step * np.arange(len(data)), track_offsets, heights


def _header(text: str) -> tuple[dict[str, float], list[str], str]:
    """The parameters and modifiers, the channels' names, and the form of the data."""
    values, channels, form, block = {}, [], "KRBI", ""
    for number, typed in enumerate(text.split("\n"), start=1):
        line = "" if typed.startswith("*") else typed.partition("!")[0].strip().lower()
        if line.startswith("$"):
            block = line
        elif block in ("$road_crg", "$road_crg_mods") and "=" in line:
            key, _, value = line.partition("=")
            values[key.strip()] = to_number(value, ".")
            if not abs(values[key.strip()]) < 1e9:
                raise InputError(f'line {number} needs a number, not "{value.strip()}"')
        elif block == "$kd_definition" and line.startswith("#:"):
            form = line[2:].strip().upper()
        elif block == "$kd_definition" and line.startswith("d:"):
            channels.append(line[2:].partition(",")[0].strip())
    return values, channels, form


def _data(payload: bytes, form: str, channels: int) -> Floats:
    if form in _BINARY_TYPES:
        kind = np.dtype(_BINARY_TYPES[form])
        rows = len(payload) // kind.itemsize // channels
        data = np.frombuffer(payload, kind, rows * channels).reshape(rows, channels)
        # The last record is filled up with NaN.
        return data[: np.flatnonzero(~np.isnan(data).all(axis=1)).max(initial=-1) + 1]
    if form not in _TEXT_WIDTHS:
        raise InputError(f'"{form}" is not one of the forms LRFI, LDFI, KRBI and KDBI')
    width = _TEXT_WIDTHS[form]
    records = [line.ljust(_RECORD)[:_RECORD] for line in payload.split(b"\n") if line.strip()]
    per_row = -(-channels * width // _RECORD)
    if len(records) % per_row:
        raise InputError("its last row of data is cut short")
    cells = np.frombuffer(b"".join(records), f"S{width}").reshape(-1, per_row * _RECORD // width)
    cells = cells[:, :channels]
    try:
        return np.where(np.char.find(cells, b"*") >= 0, b"nan", cells).astype(float)
    except ValueError as error:
        raise InputError(f"its data are not numbers {width} characters wide ({error})") from None


def _section_offsets(names: Sequence[str], values: dict[str, float]) -> Floats:
    if all("=" in name for name in names):
        v = np.array([to_number(name.partition("=")[2], ".") for name in names])
    else:
        right = values.get("long_section_v_right", 0.0)
        step = values.get("long_section_v_increment", 0.01)
        left = values.get("long_section_v_left", right + step * (len(names) - 1))
        v = np.linspace(right, left, len(names))
    v = v * values.get("scale_width", 1.0)
    if not (np.isfinite(v).all() and (np.diff(v) > 0).all()):
        raise InputError("its long sections must run from right to left")
    return v


def _track_offsets(v: Floats, offsets: Sequence[float] | None) -> list[float]:
    middle, half = float(v[0] + v[-1]) / 2, float(v[-1] - v[0]) / 2
    if offsets is None:
        return [middle - _HALF_TRACK, middle + _HALF_TRACK] if half >= _HALF_TRACK else [middle]
    if max(abs(offset - middle) for offset in offsets) > half + 1e-9:
        raise InputError(
            f"the surface runs from v = {v[0]:g} m to {v[-1]:g} m. "
            f"Set {how_to_set('offsets', f'{middle:g} m')} within it"
        )
    return sorted(offsets)


def _long_section(grid: Floats, v: Floats, offset: float) -> Floats:
    """Heights at one offset. A missing one comes from the nearest heights across the road."""
    place = float(np.interp(offset, v, np.arange(len(v))))
    near, far = grid[:, int(place)].astype(float), grid[:, min(int(place) + 1, len(v) - 1)]
    heights = near + place % 1 * (far - near)
    for row in np.flatnonzero(np.isnan(heights)):
        known = ~np.isnan(grid[row])
        if not known.any():
            raise InputError(f"row {row + 1} of its data has no heights")
        heights[row] = np.interp(offset, v[known], grid[row, known])
    return heights
