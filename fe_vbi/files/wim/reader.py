"""Telling a weigh-in-motion file's format, and reading it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fe_vbi.errors import InputError
from fe_vbi.files.archive import with_members
from fe_vbi.files.paths import label_of
from fe_vbi.files.table.reader import parse_table
from fe_vbi.files.table.workbook import is_workbook
from fe_vbi.files.text import decode, read_bytes
from fe_vbi.files.wim.fixed_width import MON_LINE, W_LINE, read_mon, read_w
from fe_vbi.files.wim.joining import joined
from fe_vbi.files.wim.nswd import NSWD_LINE, read_nswd
from fe_vbi.files.wim.options import WimOptions
from fe_vbi.files.wim.tabular import table_records
from fe_vbi.progress import step
from fe_vbi.traffic.recording import Recording
from fe_vbi.traffic.screening import MOST_RECORDS, Records, screen

_LINES_TO_SNIFF = 200
_LINE_OF = {"W": W_LINE, "NSWD": NSWD_LINE, "MON": MON_LINE}


def read_wim(path: Path | str | Sequence[Path | str], **options: Any) -> Recording:
    """The vehicles in a weigh-in-motion file or several, with the rejected records and why.

    `options` are the keys of [stream] that say how a file is written, such as `weight_unit`.

    >>> from pathlib import Path
    >>> import fe_vbi
    >>> rows = ["w1,w2,w3,s1 (m),s2 (m)", "55,110,105,3.6,1.3", "60,95,,4.5,"]
    >>> _ = Path("station.csv").write_text("\\n".join(rows))
    >>> recording = fe_vbi.read_wim("station.csv", weight_unit="kN")
    >>> recording.vehicles.weights.tolist()  # N
    [270000.0, 155000.0]
    """
    paths = path if isinstance(path, list | tuple) else [path]
    return read_recording([Path(str(each)) for each in paths], WimOptions(**options))


def read_recording(paths: Sequence[Path], options: WimOptions) -> Recording:
    files = with_members(paths)
    if not files:
        raise InputError("Name a weigh-in-motion file.")
    source, parts = str(files[0]) if len(files) == 1 else label_of(files), []
    with step(f"Reading {label_of(files)}"):
        for path in files:
            parts.append(_records(path, options, is_alone=len(files) == 1))
            _check_count(source, sum(len(part.lines) for part in parts))
        return screen(joined(parts, [path.name for path in files]), source)


def _records(path: Path, options: WimOptions, is_alone: bool) -> Records:
    content = read_bytes(path)
    if options.format != "table" and not is_workbook(content):
        text = decode(content, path, options.encoding)
        _check_count(path, text.count("\n"))
        if records := _fixed_records(text, path, options.format):
            return records
        del text
    table = parse_table(content, path, options, ragged=True)
    _check_count(path, len(table))
    return table_records(table, options, is_alone=is_alone)


def _fixed_records(text: str, path: Path, kind: str | None) -> Records | None:
    """The records of a format that fixes the order and the units of its fields."""
    head = text[:100_000].split("\n")[:_LINES_TO_SNIFF]
    kind = kind or next((k for k, line in _LINE_OF.items() if any(map(line.match, head))), None)
    if kind is None:
        return None
    lines = text.split("\n")
    # Titles and comments are no records; a damaged record is, and will be listed as rejected.
    first = next((row for row, line in enumerate(head) if _LINE_OF[kind].match(line)), 0)
    rows = [
        row
        for row, line in enumerate(lines)
        if line.strip()[:1] not in ("", "#") and (row >= first or _is_mostly_digits(line))
    ]
    lines, numbers = [lines[row] for row in rows], np.array(rows, dtype=np.int64) + 1
    if kind == "W":
        records = read_w(lines, numbers, str(path))
    else:
        records = (read_nswd if kind == "NSWD" else read_mon)(lines, numbers)
    return replace(records, used={"format": (kind,)})


def _is_mostly_digits(line: str) -> bool:
    return sum(map(str.isdigit, line[:200])) > max(15, sum(map(str.isalpha, line[:200])))


def _check_count(path: Path | str, records: int) -> None:
    if records > MOST_RECORDS:
        raise InputError(
            f"{path} has {records:,} lines, and the limit is {MOST_RECORDS:,}. Use a shorter "
            "period, or leave out the cars."
        )
