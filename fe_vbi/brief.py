"""What a large object shows of itself at a prompt or in a notebook."""

import dataclasses
import html
import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

_WIDTH = 100


def brief_repr(instance: Any) -> str:
    """A dataclass with a line for each public field, and only the shape of each array."""
    names = [field.name for field in dataclasses.fields(instance) if field.repr]
    lines = [f"    {name}={_brief(getattr(instance, name))}"[:_WIDTH] for name in names]
    return "\n".join([f"{type(instance).__name__}(", *lines, ")"])


def _brief(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"<array {value.shape}>"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, tuple | list | dict) and value:
        return f"<{type(value).__name__} of {len(value)}>"
    is_plain = isinstance(value, str | int | tuple | None)
    return reprlib.repr(value) if is_plain else f"<{type(value).__name__}>"


@dataclasses.dataclass(frozen=True)
class Overview:
    """A title, a short table and a few notes, as text or as HTML."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str]

    def text(self) -> str:
        table = [[cell[:44] for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        lines = [self.title, *(lines if self.rows else ()), *self.notes]
        return "\n".join(line if len(line) <= _WIDTH else f"{line[:97]}..." for line in lines)

    def html(self) -> str:
        def row(tag: str, cells: Sequence[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        rows = row("th", self.header) + "".join(row("td", cells) for cells in self.rows)
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)
        # The class stops a notebook from reading a $ as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{html.escape(self.title)}</b></p>'
            f"<table>{rows}</table>{notes}</div>"
        )
