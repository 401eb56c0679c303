"""The flags of every command that reads a table."""

from dataclasses import dataclass
from typing import Annotated

from cyclopts import Parameter

Names = Annotated[list[str] | None, Parameter(consume_multiple=True)]


@Parameter(name="*", group="How the file is written (found from it unless given)")
@dataclass(frozen=True, kw_only=True)
class TableFlags:
    # Each is a key of `TableOptions`.
    encoding: str | None = None
    """The file's text encoding, such as cp1250."""
    delimiter: str | None = None
    """What separates the columns: comma, semicolon, tab, space or bar."""
    decimal: str | None = None
    """The decimal mark: point or comma."""
    date_order: str | None = None
    """How dates are written: day-first or month-first."""
    sheet: str | None = None
    """The sheet of a workbook."""
