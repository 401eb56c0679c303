"""Findings as plain rows, for the report and the terminal."""

from collections.abc import Sequence
from typing import NamedTuple

from fe_vbi.basis import Response
from fe_vbi.display import show
from fe_vbi.plain_json import plain_json

Cell = str | float | None


class Rows(NamedTuple):
    """A table for the report or the terminal. None is a figure that does not exist."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[Cell, ...]]


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> Rows:
    """`Rows` whose cells are plain values, with None for an infinite or undefined number."""
    return Rows(title, tuple(header), [tuple(plain_json(row)) for row in rows])


def shown(value: float, response: Response) -> str:
    """A value of a response in the unit that engineers use for it."""
    return show(value, response.unit)
