"""A report as plain blocks, and the one self-contained HTML page that shows them."""

import base64
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.metadata import version
from itertools import groupby
from numbers import Integral
from pathlib import Path

import jinja2

from fe_vbi.display import Verbatim, worded
from fe_vbi.files.xml_text import printable
from fe_vbi.storage import atomic_file

Cell = str | float | None


class Fixed(float):
    """A number that is shown to two decimals however large it is, such as a coordinate."""


@dataclass(frozen=True)
class Picture:
    """An SVG or PNG. Pictures share rows: one if "wide", two if "half", three if "small"."""

    content: bytes
    caption: str
    size: str = "half"

    @property
    def address(self) -> str:
        kind = "png" if self.content.startswith(b"\x89PNG") else "svg+xml"
        return Verbatim(f"data:image/{kind};base64,{base64.b64encode(self.content).decode()}")


@dataclass(frozen=True)
class Rows:
    """A table. Numbers are shown by `number`, and columns of them are set to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    def without_empty_columns(self) -> "Rows":
        kept = [i for i in range(len(self.header)) if any(r[i] is not None for r in self.rows)]
        rows = [[row[i] for i in kept] for row in self.rows]
        return Rows([self.header[i] for i in kept], rows, self.note)

    @property
    def is_numeric(self) -> list[bool]:
        """For each column but the first, whether it holds a number."""
        return [
            column > 0 and any(not isinstance(row[column], str | None) for row in self.rows)
            for column in range(len(self.header))
        ]


@dataclass(frozen=True)
class Facts:
    """Names, each with its value."""

    pairs: Sequence[tuple[str, Cell]]

    @property
    def is_numeric(self) -> bool:
        return any(not isinstance(value, str | None) for _, value in self.pairs)


@dataclass(frozen=True)
class Headlines:
    """The few answers that a page opens with: each a label, a value and a remark.

    A value's later lines, such as its interval, are set a little smaller than its first.
    """

    answers: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class Warnings:
    messages: Sequence[str]


@dataclass(frozen=True)
class Listing:
    """Text shown exactly as it was typed."""

    text: str


@dataclass(frozen=True)
class WorkedRow:
    """One figure of a calculation: its name, the lines of its working, its value and its clause."""

    what: str
    working: Sequence[str]
    value: str
    clause: str
    style: str = ""


@dataclass(frozen=True)
class Calculation:
    """Figures that follow from one another, under a title and with a closing remark."""

    rows: Sequence[WorkedRow]
    title: str = ""
    remark: str = ""


@dataclass(frozen=True)
class Section:
    """A heading and its blocks, which may be sections. A string is a paragraph; None is skipped."""

    title: str
    blocks: Sequence["Block | None"]


Block = str | Picture | Rows | Facts | Headlines | Warnings | Listing | Calculation | Section


def number(value: Cell, digits: int = 3) -> str:
    """A value to `digits` significant figures. An int is a count, and is shown in full."""
    if isinstance(value, str):
        return value
    if value is None or math.isnan(value):
        return "–"
    if isinstance(value, Integral):
        return f"{value:,}"
    if math.isinf(value):
        return "infinite" if value > 0 else "−infinite"
    if isinstance(value, Fixed):
        return f"{value:z.2f}".replace("-", "−")
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    if value == 0:
        text = "0"
    elif -4 < int(power) < 6:
        text = f"{float(f'{mantissa}e{power}'):,.{max(digits - 1 - int(power), 0)}f}"
    else:
        text = f"{mantissa}\u00a0×\u00a0{power_of_ten(int(power))}"
    return text.replace("-", "−")


def power_of_ten(power: int) -> str:
    return "10" + str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def write_page(path: Path, title: str, kind: str, sections: Iterable[Section | None]) -> None:
    """Write the page. `kind` stands above the title. All text is escaped, none read as markup."""
    page = _template().render(
        title=title,
        kind=kind,
        sections=[section for section in sections if section],
        version=version("fe-vbi"),
        today=date.today(),
    )
    with atomic_file(path) as scratch:
        scratch.write_text(printable(page), encoding="utf-8")


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        finalize=_worded,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number, verbatim=Verbatim, runs=_runs)
    return environment.get_template("page.html")


def _worded(value: object) -> object:
    """Put each text of a page in the user's units. A macro's markup has been converted already."""
    return worded(value) if isinstance(value, str) and not hasattr(value, "__html__") else value


def _runs(blocks: Sequence[Block | None]) -> list[tuple[str, list[Block]]]:
    """Blocks of one type that follow one another, with the type's name."""
    runs = groupby(filter(None, blocks), lambda block: type(block).__name__)
    return [(name, list(run)) for name, run in runs]
