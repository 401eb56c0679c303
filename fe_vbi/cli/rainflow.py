"""`fe-vbi rainflow`: the cycles in a measured record, and the life that they give."""

import math
from collections.abc import Sequence
from functools import partial
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from fe_vbi.cli.output import JsonFlag, print_table, print_warnings, say
from fe_vbi.cli.table_flags import Names, TableFlags
from fe_vbi.display import shown_unit, span_in_words
from fe_vbi.errors import InputError, collect_warnings, warn
from fe_vbi.plain_json import plain_json
from fe_vbi.units import DAY, DAYS_PER_YEAR

if TYPE_CHECKING:
    from fe_vbi.analysis.record import CountedChannel, CountedRecord
    from fe_vbi.fatigue import SNCurve, Spectrum
    from fe_vbi.files.strain import GaugeTable
    from fe_vbi.files.table import Column
    from fe_vbi.project.record import Counting

    _Lives = dict[CountedChannel, dict[str, Any]]

_MOST_RANGES_LISTED = 20


def rainflow(
    *files: Path,
    channels: Names = None,
    drift: str | None = None,
    gate: str | None = None,
    skip_missing: bool = False,
    category: str | None = None,
    unit: str | None = None,
    modulus: str = "200 GPa",
    duration: str | None = None,
    rate: str | None = None,
    time_unit: str | None = None,
    repair: bool = False,
    histogram: Annotated[bool | None, Parameter(negative="--history")] = None,
    bin_width: str | None = None,
    table: TableFlags = TableFlags(),  # noqa: B008
    json: JsonFlag = False,
) -> None:
    """Count the cycles in a measured record, and give the life that they imply.

    Parameters
    ----------
    files
        A logger's file (TOA5, catman, LabVIEW, TDMS) or any table, zipped or not; or several.
    channels
        The channels to count, by heading or column number. By default, all.
    drift
        Take out a drifting zero: linear, or a window such as "10 min".
    gate
        Leave out ranges below this: a number in the file's unit, or such as "1 MPa".
    skip_missing
        Join the record across readings that are missing or NaN.
    category
        Give a life on this S-N curve, such as "AASHTO E'" or "EN 71".
    unit
        The unit of the readings, such as microstrain or MPa, if the file does not state it.
    modulus
        Young's modulus, which turns strain into stress.
    duration
        How much ordinary traffic the record stands for. By default, the time that it covers.
    rate
        Readings a second, for a file with no times.
    time_unit
        The unit of a column of times that are plain numbers, such as ms or days.
    repair
        Leave out spikes, and undo sudden shifts of a gauge's zero.
    histogram
        Whether the file holds counted cycles or a history. By default its headings decide.
    bin_width
        The size of the bins in which a Campbell logger counted, such as "10 microstrain".
    """
    from fe_vbi.analysis.record import count_record
    from fe_vbi.fatigue import sn_curve
    from fe_vbi.project.record import Counting

    if not files:
        raise InputError("Name the record's file: fe-vbi rainflow FILE.")
    counting = Counting(
        file=files,
        drift=drift,
        gate=gate,
        skip_missing=skip_missing,
        unit=unit,
        E=modulus,
        duration=duration,
        rate=rate,
        time_unit=time_unit,
        repair=repair,
        histogram=histogram,
        bin_width=bin_width,
        **vars(table),
    )
    curve = None if category is None else sn_curve(category)
    if duration and not curve:
        raise InputError('--duration is only for a life: give --category, such as "EN 71".')
    with collect_warnings() as warnings:
        timed = curve is not None and duration is None
        counted = count_record(counting, partial(_columns, channels), timed=timed)
        lives = _lives(counted, counting, curve) if curve else {}
    if json:
        rows = [_as_json(channel) | lives.get(channel, {}) for channel in counted.channels]
        # On one line, which is ten times as quick to write for millions of cycles.
        print(dumps({"readings": counted.readings, "channels": rows, "warnings": warnings}))
    else:
        kind = "rows of counts" if counted.is_histogram else "readings, counted by ASTM E1049"
        say(f"{counting.label}: {counted.readings:,} {kind}.")
        if lives:
            _show_lives(lives, f"On {curve}, with E = {counting.E / 1e9:g} GPa")
        _show_cycles(counted.channels)
    print_warnings(warnings)


def _columns(names: list[str] | None, recording: "GaugeTable") -> "list[Column]":
    """The channels that were asked for, or else all that hold any number."""
    table = recording.table
    if names:
        return [table.column(name) for name in names]
    live = [c for c in recording.channels if (table.numbers(c, strict=False) < math.inf).any()]
    if live and (dead := [f'"{c.name}"' for c in recording.channels if c not in live]):
        warn(f"{table.path.name} has no readings of {', '.join(dead)}.")
    return live or list(recording.channels)


def _lives(counted: "CountedRecord", counting: "Counting", curve: "SNCurve") -> "_Lives":
    from fe_vbi.analysis.record import represented_days, stress_per_reading
    from fe_vbi.files.strain import pascals_per_unit

    gauges = [c for c in counted.channels if pascals_per_unit(c.unit, counting.E)]
    factors = {c: stress_per_reading(c, counting) for c in gauges or counted.channels}
    if others := [f'"{channel.name}"' for channel in counted.channels if channel not in gauges]:
        warn(f"No life is given for {', '.join(others)}: the unit is not one of strain or stress.")
    days = represented_days(counted, counting)
    lives: _Lives = {}
    for channel, factor in factors.items():
        stress = channel.cycles.scaled(ranges=factor)
        years = curve.life(stress) * days / DAYS_PER_YEAR
        lives[channel] = {
            "duration_days": days,
            "max_range_mpa": stress.max_range / 1e6,
            "damage": curve.damage(stress),
            "sn_life_years": plain_json(years),
        }
    return lives


def _as_json(channel: "CountedChannel") -> dict[str, Any]:
    cycles = channel.cycles
    return {
        "name": channel.name,
        "unit": channel.unit or None,
        "max_range": cycles.max_range,
        "cycles": list(zip(cycles.ranges.tolist(), cycles.counts.tolist(), strict=True)),
    }


def _show_cycles(channels: "Sequence[CountedChannel]") -> None:
    print_table(
        ["Channel", "Unit", "Cycles", "Largest range", "Σ n r³"],
        [
            (c.name, c.unit, f"{c.cycles.cycles:,.1f}", c.cycles.max_range, c.cycles.moment(3))
            for c in channels
        ],
    )
    if len(channels) == 1 and len(channels[0].cycles):
        print_table(["Range", "Cycles"], _histogram_rows(channels[0].cycles))


def _show_lives(lives: "_Lives", heading: str) -> None:
    days = next(iter(lives.values()))["duration_days"]
    say(f"{heading}, if these {span_in_words(days * DAY)} repeat:")
    stress, rows = shown_unit("Pa"), []
    for channel, life in lives.items():
        largest = stress.of(1e6 * life["max_range_mpa"])
        rows.append((channel.name, largest, life["damage"], life["sn_life_years"] or math.inf))
    print_table(["Channel", f"Largest range, {stress.unit}", "Damage", "Life, years"], rows)


def _histogram_rows(cycles: "Spectrum") -> list[tuple[str, str]]:
    if len(cycles) <= _MOST_RANGES_LISTED:
        labels, counts = [f"{size:.6g}" for size in cycles.ranges], cycles.counts
    else:
        counts, edges = cycles.histogram(10)
        labels = [f"{edges[n]:.4g} to {edges[n + 1]:.4g}" for n in range(len(counts))]
    return [(label, f"{count:,.1f}") for label, count in zip(labels, counts, strict=True)]
