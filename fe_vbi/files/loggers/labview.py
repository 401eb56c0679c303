"""National Instruments' formats: LabVIEW's text (.lvm), and TDMS through npTDMS."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fe_vbi.errors import InputError, warn
from fe_vbi.files.loggers.channels import (
    channel,
    filled_length,
    side_by_side,
    text_columns,
    time_column,
)
from fe_vbi.files.table import Column, DataTable, TableOptions
from fe_vbi.files.table.cells import to_number
from fe_vbi.files.table.dialect import split

LVM_MARK = "LabVIEW Measurement"
END_OF_HEADER = "***End_of_Header***"
TDMS_MARK = b"TDSm"

_HEADINGS = re.compile(r'^"?X_Value"?([\t,;]).*', re.MULTILINE)
# Under the first segment, any line that starts with a word belongs to a later one's header.
_LATER_HEADER = re.compile(r'^"?(?!NaN|Inf)[A-Za-z*].*', re.MULTILINE)


def lvm_table(text: str, path: Path, options: TableOptions) -> DataTable:
    """All the file's segments, joined. Without a column of times, Delta_X gives them."""
    rows = list(_HEADINGS.finditer(text))
    if not rows:
        raise InputError(f"{path} begins as a LabVIEW file, but has no row that starts X_Value.")
    if any(row[0] != rows[0][0] for row in rows):
        raise InputError(f"{path} changes its channels from one segment to another. Split it.")
    delimiter, above = rows[0][1], text[: rows[0].end()]
    lines = [split(line, delimiter) for line in above.split("\n")]
    settings = {cells[0]: cells[1:] for cells in lines if cells}
    body = _LATER_HEADER.sub("", text[rows[0].end() :])
    units = ["", *settings.get("Y_Unit_Label", [])]
    table = text_columns(above + body, path, options, delimiter, len(lines), lines[-1], units)
    channels = [c for c in table.columns if c.name not in ("X_Value", "Comment")]
    if len(set(filter(None, settings.get("Samples", [])))) > 1:
        channels = [replace(column, length=filled_length(column)) for column in channels]
    return replace(table, columns=(*_lvm_clock(table, settings, len(rows) > 1), *channels))


def _lvm_clock(
    table: DataTable, settings: dict[str, list[str]], is_segmented: bool
) -> list[Column]:
    times = max((c for c in table.columns if c.name == "X_Value"), key=filled_length)
    # Each segment may start its times again.
    restarts = is_segmented and (np.diff(table.numbers(times, strict=False)) < 0).any()
    if filled_length(times) and not restarts:
        return [replace(times, name="time", key="time", unit="s")]
    steps = [to_number(cell.replace(",", "."), ".") for cell in settings.get("Delta_X", [])]
    step = min((step for step in steps if step > 0), default=None)
    return [time_column(step * np.arange(len(table)))] if step else []


def tdms_table(content: bytes, path: Path) -> DataTable:
    """Every channel of numbers, scaled as the file says. Channels that share a name are called
    "group/channel"."""
    from nptdms import TdmsFile

    try:
        with _log_as_warnings(path):
            groups = TdmsFile.read(io.BytesIO(content)).groups()
            channels = [(c, c[:]) for group in groups for c in group.channels() if len(c)]
    except Exception as error:  # a damaged file fails in many unrelated ways
        raise InputError(f"{path} cannot be read as TDMS, and may be damaged: {error}") from None
    numeric = [(each, values) for each, values in channels if values.dtype.kind in "fiu"]
    names = [each.name for each, _ in numeric]
    columns = [
        channel(
            each.name if names.count(each.name) == 1 else f"{each.group_name}/{each.name}",
            str(each.properties.get("unit_string", each.properties.get("NI_UnitDescription", ""))),
            values,
        )
        for each, values in numeric
    ]
    return side_by_side(path, [*_tdms_clock(channels), *columns])


def _tdms_clock(channels: list[tuple[Any, Any]]) -> list[Column]:
    rows = max((len(values) for _, values in channels), default=0)
    longest = [(each, values) for each, values in channels if len(values) == rows]
    for _, values in longest:
        if values.dtype.kind == "M":
            return [time_column((values - values[0]) / np.timedelta64(1, "s"))]
    if any(each.name.casefold().startswith("time") for each, _ in longest):
        return []
    steps = [each.properties.get("wf_increment") for each, _ in longest]
    return [time_column(float(step) * np.arange(rows)) for step in steps if step][:1]


@contextmanager
def _log_as_warnings(path: Path) -> Iterator[None]:
    """npTDMS reads what it can of a file that is cut short, and says so only in its log."""

    def keep(record: logging.LogRecord) -> bool:
        warn(f"{path}: {record.getMessage().rstrip('.')}.")
        return False

    from nptdms.log import log_manager

    log_manager.console_handler.addFilter(keep)
    try:
        yield
    finally:
        log_manager.console_handler.removeFilter(keep)
