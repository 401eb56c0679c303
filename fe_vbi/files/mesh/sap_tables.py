"""The syntax of a SAP2000 or CSiBridge text file: named tables of rows of Key=value."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.files.mesh.source import Line, read_lines
from fe_vbi.inputs import as_typed

_PAIR = re.compile(r'(?<!\S)([^\s="]+)=("[^"]*"|\S*)')
_TABLE = re.compile(r'\s*TABLE:\s*"?([^"]*)', re.IGNORECASE)
FREEDOMS = ("U1", "U2", "U3", "R1", "R2", "R3")
GLOBAL_FREEDOMS = ("UX", "UY", "UZ", "RX", "RY", "RZ")


@dataclass(frozen=True, eq=False)
class Row:
    """One row of a table. Keys match in any letter case, and one that is absent is blank."""

    fields: dict[str, str]
    line: Line

    def __getitem__(self, key: str) -> str:
        return self.fields.get(key.lower(), "")

    def required(self, key: str) -> str:
        if not self[key]:
            raise self.line.fault(f"this row needs {key}=")
        return self[key]

    def word(self, key: str, blank: str = "") -> str:
        return self[key].lower() or blank

    def real(self, key: str, blank: float = 0.0) -> float:
        """A number, with a decimal point or the comma that some Windows settings give."""
        return self.line.real(self[key].replace(",", ".")) if self[key] else blank

    def reals(self, *keys: str) -> Floats:
        return np.array([self.real(key) for key in keys])

    def yes(self, key: str, *, blank: bool = False) -> bool:
        if self.word(key) not in ("yes", "no", "true", "false", ""):
            raise self.line.fault(f"{key} must be Yes or No, not {as_typed(self[key])}")
        return self.word(key) in ("yes", "true") if self[key] else blank

    def chosen(self, keys: Collection[str]) -> list[int]:
        """The places of those `keys` that are Yes."""
        return [place for place, key in enumerate(keys) if self.yes(key)]


class Tables:
    """A file's tables by name. It remembers which were asked for, so that the rest can be named."""

    def __init__(self, path: Path, skip: Collection[str]) -> None:
        self._rows: dict[str, list[Row]] = defaultdict(list)
        self._asked: set[str] = set()
        self._indexes: dict[tuple[str, str], dict[str, list[Row]]] = {}
        self.blank = Row({}, Line(path, 0))
        self.is_whole = False
        name = None
        for line in _joined_lines(path):
            if heading := _TABLE.match(line.text):
                name = " ".join(heading[1].upper().split())
            elif line.text.strip().upper() == "END TABLE DATA":
                self.is_whole = True
                break
            elif name is not None and line.text.strip():
                pairs = _PAIR.findall(line.text)
                if not pairs and not re.match("PROJECT INF|DATABASE DOC", name):
                    raise line.fault("expected a row such as Joint=1   XorR=0")
                fields = {key.lower(): value.strip('"').strip() for key, value in pairs}
                self._rows[name].append(Row(fields, line))
        if name is None:
            raise self.blank.line.fault(
                "it has no TABLE. Write it with File > Export > SAP2000 .s2k Text File, from "
                "version 8 or later"
            )
        self._skipped = {" ".join(word.upper().split()) for word in skip}

    def __getitem__(self, name: str) -> list[Row]:
        self._asked.add(name)
        return [] if name in self._skipped else self._rows.get(name, [])

    def starting(self, start: str) -> dict[str, list[Row]]:
        return {name: self[name] for name in list(self._rows) if name.startswith(start)}

    def rows(self, name: str, key: str, value: str) -> list[Row]:
        """The rows of a table whose `key` has this `value`, in any letter case."""
        if (name, key) not in self._indexes:
            index = self._indexes[name, key] = defaultdict(list)
            for row in self[name]:
                index[row.word(key)].append(row)
        return self._indexes[name, key].get(value.lower(), [])

    def row(self, name: str, key: str, value: str) -> Row:
        """The first such row, or else a blank one."""
        return next(iter(self.rows(name, key, value)), self.blank)

    def defined(self, name: str, key: str, value: str, referrer: Line) -> Row:
        """The first such row. If there is none, the line `referrer` is refused."""
        if not (value and self.rows(name, key, value)):
            raise referrer.fault(f'{as_typed(value)} is not in the table "{name}"')
        return self.row(name, key, value)

    def skips(self, start: str) -> bool:
        return any(name.startswith(start) for name in self._skipped)

    def not_asked(self) -> dict[str, Line]:
        names = [name for name in self._rows if name not in self._asked | self._skipped]
        return {name: self._rows[name][0].line for name in names}


def _joined_lines(path: Path) -> Iterator[Line]:
    """A line that ends in an underscore goes on in the next."""
    pending: list[Line] = []
    for line in read_lines(path):
        text = line.text.rstrip()
        pending.append(line._replace(text=text.removesuffix(" _")))
        if not text.endswith(" _"):
            yield pending[0]._replace(text=" ".join(part.text for part in pending))
            pending = []
