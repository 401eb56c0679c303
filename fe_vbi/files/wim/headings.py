"""Which columns of a weigh-in-motion table hold which axle's load and spacing."""

import re
from dataclasses import replace
from itertools import pairwise

from fe_vbi.errors import InputError
from fe_vbi.files.table import Column, DataTable
from fe_vbi.files.table.headings import split_heading
from fe_vbi.files.table.options import how_to_set
from fe_vbi.files.wim.glossary import in_english

MOST_AXLES = 60

_AXLE = "(?:axles?|axl|ax|a)"
_WEIGHT = "(?:weight|wght|wgt|wt|w|load|mass|m|force|wheel(?:weight|load|wt)?)"
_SPACING = (
    "(?:spacing|space|spac|spc|sp|s|distance|dist|dis|d|pos(?:ition)?|gap|wheelbase|wb"
    "|sep(?:aration)?)"
)
_LOAD_KEY = re.compile(
    rf"{_AXLE}?{_WEIGHT}(?:of)?{_AXLE}?(\d+)|{_AXLE}(\d+){_WEIGHT}?|p(\d+)|(\d+){_WEIGHT}"
)
_SPACING_KEY = re.compile(
    rf"{_AXLE}?{_SPACING}(?:between)?{_AXLE}?(\d+)|{_AXLE}?(\d+){_SPACING}|l(\d+)"
)
_BOTH_AXLES = re.compile(r"(?<!\d)(\d\d?)(?:[-–_ /]+|[_ ]?(?:to|and)[_ ]?)(\d\d?)(?!\d)")
_SIDE = re.compile("left|right")
_LENGTHS = ("m", "cm", "dm", "mm", "ft", "in")
# A spacing may be numbered by both its axles, run together: 12, 23, ... 910.
_PAIRS = list(pairwise(int(f"{axle}{axle + 1}") for axle in range(1, MOST_AXLES)))

Axles = list[list[Column]]
"""For each axle in turn its column, or those of its left and right wheels."""


def with_headings(table: DataTable, headings: tuple[str, ...]) -> DataTable:
    """The table under the user's `headings`, or else under its own."""
    if not headings:
        if table.has_header:
            return _translated(replace(table, columns=tuple(map(_in_newtons, table.columns))))
        raise InputError(
            f"{table.path} is neither MON nor W, and has no headings to say what its columns are. "
            f"Add them, or set {how_to_set('columns', 'time, w1, s1, w2, s2, w3')} in its order."
        )
    if len(headings) < len(table.columns):
        raise InputError(
            f"{table.path} has {len(table.columns)} columns, but `columns` names {len(headings)}."
        )
    named = []
    for column, heading in zip(table.columns, headings, strict=False):
        name, key, unit = split_heading(heading)
        named.append(Column(name, key, unit or column.unit, column.cells))
    return _translated(replace(table, columns=tuple(named)))


def _translated(table: DataTable) -> DataTable:
    """The table with English keys, except where two columns would then have the same key."""
    keys = [column.key for column in table.columns]
    english = [in_english(key) for key in keys]
    # "MM" is the minute beside an hour, and otherwise the month.
    for place in (place for place, key in enumerate(keys) if key == "mm"):
        follows_hour = place > 0 and english[place - 1] in ("hh", "hour", "hr")
        english[place] = "minute" if follows_hour else "month"
    columns = (
        replace(column, key=key) if english.count(key) == 1 else column
        for column, key in zip(table.columns, english, strict=True)
    )
    return replace(table, columns=tuple(columns))


def _in_newtons(column: Column) -> Column:
    """The column with the unit N, if its heading ends as "w1_N" does."""
    if column.unit or not re.search(r"\d[_ ][Nn]$", column.name):
        return column
    return replace(column, key=column.key[:-1], unit="N")


def axle_columns(table: DataTable) -> tuple[Axles, Axles]:
    """The columns of loads and those of spacings, from the front."""
    loads: dict[int, list[Column]] = {}
    spacings: dict[int, list[Column]] = {}
    lengths: dict[int, list[Column]] = {}
    for column in table.columns:
        key, is_pair = _numbered_key(column)
        if match := _SPACING_KEY.fullmatch(key):
            kind = lengths if key.startswith("l") else spacings
        elif match := _LOAD_KEY.fullmatch(_SIDE.sub("", key)):
            is_length = column.unit in _LENGTHS or (is_pair and not column.unit)
            kind = lengths if is_length else loads
        else:
            continue
        kind.setdefault(int(match[match.lastindex or 1]), []).append(column)
    lettered = {n: [c for c in loads[n] if re.fullmatch(r"a\d+", c.key)] for n in loads}
    lettered = {n: columns for n, columns in lettered.items() if columns and len(loads[n]) > 1}
    if lettered and not (spacings or lengths):  # Beside the loads W1, W2, SiWIM's A1 is a spacing.
        lengths = lettered
        loads = {n: [c for c in loads[n] if c not in lettered.get(n, ())] for n in loads}
    return (
        _in_order(table, loads, "axle loads", "w1, w2"),
        _in_order(table, spacings or lengths, "axle spacings", "s1, s2"),
    )


def _numbered_key(column: Column) -> tuple[str, bool]:
    """The key with one number in it, and whether the heading named two: "1-2", "A_B"."""
    name = column.name[:60]
    if not re.search(r"\d", name):  # ASTM E1318 and the LTPP letter the axles
        name = re.sub(
            r"(?<![A-Za-z])[A-M](?![A-Za-z])", lambda letter: str(ord(letter[0]) - 64), name
        )
    pair = _BOTH_AXLES.search(name)
    is_pair = pair is not None and int(pair[2]) == int(pair[1]) + 1
    if is_pair:
        name = _BOTH_AXLES.sub(r"\1", name)
    if name == column.name[:60]:
        return column.key[:60], is_pair
    return in_english(split_heading(name)[1]), is_pair


def _in_order(table: DataTable, columns: dict[int, list[Column]], what: str, example: str) -> Axles:
    def fault(column: Column, other: Column) -> InputError:
        return InputError(
            f'{table.path}: the {what} go from "{column.name}" to "{other.name}". Each axle '
            f"needs one column: rename them, or set {how_to_set('columns', '..., ' + example)}."
        )

    numbers = sorted(columns)
    for number, following in pairwise(numbers):
        if following != number + 1 and (number, following) not in _PAIRS:
            raise fault(columns[number][0], columns[following][0])
    axles = []
    for number in numbers:
        wheels = [column for column in columns[number] if _SIDE.search(column.key)]
        whole = [column for column in columns[number] if column not in wheels]
        sides = sorted(side for column in wheels for side in _SIDE.findall(column.key))
        if len(whole) > 1:
            raise fault(*whole[:2])
        if not whole and (sides != ["left", "right"]):
            raise InputError(
                f'{table.path}: "{wheels[0].name}" needs one left and one right wheel, or a '
                "column for the whole axle."
            )
        if whole and "wheel" in whole[0].key.replace("wheelbase", ""):
            raise InputError(
                f'{table.path}: "{whole[0].name}" may be one wheel or a whole axle. Give both '
                f"wheels as left and right, or set {how_to_set('columns', '..., ' + example)}."
            )
        axles.append(whole or wheels)
    return axles
