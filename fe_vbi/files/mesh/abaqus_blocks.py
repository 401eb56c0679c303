"""The syntax of an Abaqus input file: keywords with their parameters and data lines."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from fe_vbi.files.mesh.collector import check_node_count
from fe_vbi.files.mesh.source import Line, read_lines

_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')
# The keywords that belong to the one before them. Of a material's, only two matter.
_OPTIONS = {
    "material": "elastic|density|.*plastic.*|expansion|damping|conductivity|specificheat|"
    "concrete.*|"
    "damage.*|.*hardening|creep|depvar|usermaterial|hyper.*|visco.*|ratedependent|druckerprager|"
    "mohrcoulomb|tensionstiffening|failureratios|shearretention|fail.*|potential|brittle.*",
    "(beam|shell)(general)?section": "transverseshearstiffness|centroid|shearcenter|sectionpoints|"
    "beamsectionoffset|beamaddedinertia|rebarlayer|damping",
    "joint": "spring|dashpot",
    "coupling": "kinematic|distributing",
    "connectorbehavior": "connector(?!behavior|section|motion|load).*",
}


@dataclass(frozen=True)
class Block:
    """A keyword with its data lines. The `keyword` and the names of `parameters` are in lower case,
    without spaces."""

    keyword: str
    parameters: dict[str, str]
    line: Line
    data: list[Line] = field(default_factory=list)
    options: list["Block"] = field(default_factory=list)
    """The keywords after it that complete it, as *Elastic does a *Material."""

    @property
    def title(self) -> str:
        """The keyword as typed."""
        return self.line.text.split(",")[0].strip()

    def required(self, name: str) -> str:
        if not self.parameters.get(name):
            raise self.line.fault(f"{self.title} needs {name}=")
        return self.parameters[name]

    def option(self, keyword: str) -> "Block | None":
        return next((option for option in self.options if option.keyword == keyword), None)

    def numbers(self) -> list[list[float]]:
        return [[line.real(text) for text in row] for row, line in self.rows()]

    def rows(self) -> Iterator[tuple[list[str], Line]]:
        for line in self.data:
            fields = line.text.strip().rstrip(", \t").split(",")
            yield [text.strip().replace('"', "") for text in fields], line


def plain_keyword(word: str) -> str:
    """A keyword as Abaqus compares it: in lower case, without spaces or its star."""
    return re.sub(r"[\s*]", "", word).lower()


def read_blocks(path: Path, skip: Collection[str] = ()) -> list[Block]:
    """The file's blocks, with included files in place, and without the keywords in `skip`."""
    blocks: list[Block] = []
    for block in _flat_blocks(path):
        if blocks and any(
            re.fullmatch(owner, blocks[-1].keyword) and re.fullmatch(options, block.keyword)
            for owner, options in _OPTIONS.items()
        ):
            if block.keyword not in skip:
                blocks[-1].options.append(block)
        else:
            blocks.append(block)
    return [block for block in blocks if block.keyword not in skip]


def _flat_blocks(path: Path) -> list[Block]:
    blocks: list[Block] = []
    continued = False
    for line in read_lines(path, _included):
        text = line.text.strip()
        if not text or text.startswith("**"):
            continue
        if text.startswith("*"):
            blocks.append(_keyword(line))
        elif not blocks:
            raise line.fault("expected an Abaqus keyword, such as *Node")
        elif continued and "=" in text:
            blocks[-1].parameters.update(_parameters(_FIELD.findall(text)))
        else:
            blocks[-1].data.append(line)
            if blocks[-1].keyword == "node":
                check_node_count(len(blocks[-1].data), line)
        continued = text.endswith(",") and not blocks[-1].data
    return blocks


def _keyword(line: Line) -> Block:
    keyword, *parameters = _FIELD.findall(line.text.strip())
    return Block(plain_keyword(keyword), _parameters(parameters), line)


def _parameters(fields: list[str]) -> dict[str, str]:
    pairs = (text.partition("=") for text in fields if text.strip())
    return {plain_keyword(name): value.strip().strip('"') for name, _, value in pairs}


def _included(line: Line, _following: Iterator[Line]) -> str | None:
    if re.match(r"\s*\*\s*include\s*(,|$)", line.text, re.IGNORECASE):
        return _keyword(line).required("input")
    return None
