"""Text and tables laid out to a width. A name, a path or a figure is never broken to fit."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path

from rich.cells import cell_len

_GAP = "  "  # before each column
_WORD = re.compile(r'[(\[]?"[^"]{1,70}"\S*|\S+')  # A quoted name counts as one word.
_FIGURE = re.compile(r"[-+<>≤≥\d∞]")
_NARROWEST_NAME = 4  # It indents the figures under a name that has a line to itself.


def wrapped(parts: Sequence[str | Path], width: int) -> str:
    """The parts with a space between them, in lines that fit. An indented line stays indented."""
    paragraphs: list[list[str]] = [[]]
    indents = [""]
    for part in parts:
        if isinstance(part, Path):
            paragraphs[-1].append(str(part))
            continue
        for number, line in enumerate(part.split("\n")):
            if number:
                paragraphs.append([])
                indents.append("")
            if not paragraphs[-1]:
                indents[-1] = line[: len(line) - len(line.lstrip(" "))]
            paragraphs[-1] += _WORD.findall(line)
    return "\n".join(
        line
        for words, indent in zip(paragraphs, indents, strict=True)
        for line in _wrapped_words(words, width, indent, indent and indent + _GAP)
    )


def _wrapped_words(
    words: Sequence[str], width: int, indent: str = "", later_indent: str = ""
) -> list[str]:
    lines = [indent + words[0]] if words else [""]
    for word in words[1:]:
        if cell_len(lines[-1]) + 1 + cell_len(word) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(later_indent + word)
    return lines


def table_lines(header: Sequence[str], rows: Sequence[Sequence[str]], width: int) -> list[str]:
    """A table whose first column names its rows.

    To fit, its headings are wrapped first. Then a long name gets a line to itself, above its
    figures. Then the columns that still do not fit follow as a further table.
    """
    columns = [list(column) for column in zip(header, *rows, strict=True)]
    room = width - _NARROWEST_NAME - len(_GAP)
    # Every part repeats the columns that tell the rows apart, such as a study's speed and road.
    count = 1
    while len({tuple(row[:count]) for row in rows}) < len(rows) and count < len(columns):
        count += 1
    repeated = columns[1:count] if _least_total_width(columns[1:count]) <= room / 2 else []
    parts: list[list[list[str]]] = [[]]
    for column in columns[1 + len(repeated) :]:
        if parts[-1] and _least_total_width([*repeated, *parts[-1], column]) > room:
            parts.append([])
        parts[-1].append(column)
    tables = (_part_lines([columns[0], *repeated, *part], width) for part in parts)
    return [line for table in tables for line in ("", *table)][1:]


def _least_total_width(columns: Sequence[Sequence[str]]) -> int:
    return sum(len(_GAP) + _least_width(column) for column in columns)


def _least_width(column: Sequence[str]) -> int:
    """The width of a column whose heading is wrapped as far as it goes."""
    heading, *cells = column
    return max(map(cell_len, ["", *heading.split(), *cells]))


def _widths(columns: list[list[str]], width: int) -> list[int]:
    """The columns' widths, with the headings on as few lines as there is room for."""
    spare = width - len(_GAP) * len(columns)
    least = [_least_width(column) for column in columns]
    if sum(least) > spare:
        widths = least[1:]
        if widths and (excess := sum(widths) + _NARROWEST_NAME - spare) > 0:
            widths[-1] = max(widths[-1] - excess, 1)  # A sentence, which is wrapped in its cell.
        return [spare - sum(widths), *widths]
    headings = [column[0].split() for column in columns]
    for height in itertools.count(1):
        widths = [
            next(
                size
                for size in itertools.count(start)
                if len(_wrapped_words(words, size)) <= height
            )
            for words, start in zip(headings, least, strict=True)
        ]
        if sum(widths) <= spare:
            break
    return widths


def _part_lines(columns: list[list[str]], width: int) -> list[str]:
    widths = _widths(columns, width)
    to_right = [False, *(any(map(_FIGURE.match, column[1:])) for column in columns[1:])]

    def line(cells: Sequence[str]) -> str:
        padded = []
        for cell, size, is_right in zip(cells, widths, to_right, strict=True):
            padding = " " * (size - cell_len(cell))
            padded.append(_GAP + (padding + cell if is_right else cell + padding))
        return "".join(padded).rstrip()

    def row_lines(cells: Sequence[str], *, is_heading: bool = False) -> list[str]:
        name, *others = cells
        is_alone = (_least_width([name]) if is_heading else cell_len(name)) > widths[0]
        stacks = [
            [cell] if cell_len(cell) <= size else _wrapped_words(cell.split(), size)
            for cell, size in zip(("" if is_alone else name, *others), widths, strict=True)
        ]
        height = max(map(len, stacks))
        blanks = [[""] * (height - len(stack)) for stack in stacks]
        stacks = [b + s if is_heading else s + b for s, b in zip(stacks, blanks, strict=True)]
        above = [_GAP + name] if is_alone else []
        return above + [line(each) for each in zip(*stacks, strict=True)]

    heading, *rows = zip(*columns, strict=True)
    rule = _GAP + "-" * (sum(widths) + len(_GAP) * (len(widths) - 1))
    body = [each for row in rows for each in row_lines(row)]
    return [*row_lines(heading, is_heading=True), rule, *body]
