"""The syntax of Nastran bulk data: cards in small, large and free fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from fe_vbi.files.mesh.collector import check_node_count, number_range
from fe_vbi.files.mesh.source import Line, read_lines


@dataclass(frozen=True)
class Card:
    """One entry of the bulk data, in upper case. `fields` are counted from zero after the name,
    eight to a line."""

    name: str
    fields: list[str]
    line: Line

    def __getitem__(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def integer(self, index: int, blank: int | None = None) -> int:
        return blank if blank is not None and not self[index] else self.line.integer(self[index])

    def real(self, index: int, blank: float = 0.0) -> float:
        return self.line.real(self[index]) if self[index] else blank

    def freedoms(self, index: int) -> list[int]:
        """The freedoms that a field such as 123 lists, counted from zero."""
        if not re.fullmatch("0?[1-6]*", self[index]):
            raise self.line.fault(f'expected freedoms such as 123, not "{self[index]}"')
        return sorted({int(digit) - 1 for digit in self[index] if digit != "0"})

    def reals(self, start: int, stop: int) -> list[float]:
        return [self.line.real(self[index]) for index in range(start, stop)]

    def numbers(self, start: int) -> list[int]:
        """The whole numbers from a field onwards, with each THRU filled in."""
        numbers: list[int] = []
        fields = filter(None, self.fields[start:])
        for text in fields:
            if text == "THRU" and numbers:
                numbers += number_range(
                    numbers.pop(), self.line.integer(next(fields, "")), 1, self.line
                )
            else:
                numbers.append(self.line.integer(text))
        return numbers


def read_cards(path: Path) -> tuple[list[Card], list[str], list[Line]]:
    """The bulk data's cards, all the file's comments, and the lines before the bulk data."""
    lines, grids = [], 0
    for line in read_lines(path, _included):
        lines.append(line)
        grids += line.text[:4].upper() == "GRID"
        check_node_count(grids, line)  # Now, before the cards take their time and memory.
    starts = [i for i, line in enumerate(lines) if re.match(r"\s*BEGIN\b", line.text, re.I)]
    for start in starts:
        if start != starts[0] or not re.fullmatch(
            r"\s*BEGIN\s+BULK\s*(\$.*)?", lines[start].text, re.I
        ):
            raise lines[start].fault("superelements and modules are not read")
    cards: list[Card] = []
    for line in lines[starts[0] + 1 if starts else 0 :]:
        text = line.text.partition("$")[0].rstrip().upper()
        if not text:
            continue
        name, fields = _split(text, line)
        if name.startswith("ENDDATA"):
            break
        if name[:1] in ("", "+", "*") and cards:
            cards[-1].fields.extend(fields)
        elif re.fullmatch(r"[A-Z][A-Z0-9]{1,7}\s*\*?", name):
            cards.append(Card(name.rstrip("* "), fields, line))
        else:
            raise line.fault(
                "expected a Nastran card, such as GRID, in columns of 8 or with commas between"
            )
    comments = [line.text for line in lines if line.text.lstrip().startswith("$")]
    control = lines[: starts[0] if starts else 0]
    for line in control:  # A PARAM here overrides the bulk data's, and so goes last.
        name, *fields = re.split(r"[\s,=]+", line.text.partition("$")[0].strip().upper())
        if name == "PARAM":
            cards.append(Card(name, fields, line))
    return cards, comments, control


def _split(text: str, line: Line) -> tuple[str, list[str]]:
    """A line's first field, and its eight data fields (four in the large format)."""
    if "," in text:
        name, *fields = (part.strip() for part in text.split(","))
        count = 4 if "*" in name else 8
        if any(fields[count + 1 :]) or re.match(r"\d|THRU", "".join(fields[count : count + 1])):
            raise line.fault(f"a line holds at most {count} data fields. Continue it on the next")
        return name, (fields + [""] * count)[:count]
    text = text.expandtabs(8)
    width = 16 if "*" in text[:8] else 8
    return text[:8].strip(), [text[at : at + width].strip() for at in range(8, 72, width)]


def _included(line: Line, following: Iterator[Line]) -> str | None:
    match = re.match(r"\s*INCLUDE\b(.*)", line.text, re.IGNORECASE)
    if match is None:
        return None
    name = match[1].strip()
    if name[:1] not in ("'", '"'):
        return name.partition("$")[0].strip()
    while name[0] not in name[1:]:  # A quoted path may run over several lines.
        more = next(following, None)
        if more is None or len(name) > 1000:
            raise line.fault("the path has no closing quote")
        name += more.text.strip()
    return name[1:].partition(name[0])[0].strip()
