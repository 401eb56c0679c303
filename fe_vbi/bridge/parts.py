"""What each element of a mesh is part of, as the names of its groups say."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator

from fe_vbi.arrays import Ints
from fe_vbi.bridge.mesh import Mesh
from fe_vbi.inputs import choose

# Each role, and the words that give it to a group. The first that fits is taken.
ROLES = {
    "stiffener": "stiffener|connection ?plate",
    "gusset": "gusset",
    "cover plate": "cover ?plate",
    "diaphragm": "diaphragm",
    "cross-frame": r"cross ?frame|bracing|brace|bay \d+ (bottom strut|top strut|diagonal)",
    "top flange": "(top|upper) ?flange|flange top",
    "bottom flange": "(bottom|bot|lower) ?flange|flange bottom",
    "flange": "flange",
    "web": "web",
    "rib": "rib",
    "chord": "chord",
    "barrier": "barrier",
    "deck": "deck|slab",
}


@dataclass(frozen=True, eq=False)
class Parts:
    """Each array has an entry for each cell: see `Mesh.shell_cells`. Beams follow the shells."""

    group: NDArray[np.object_]
    """The name of the smallest group that the cell is in, or None."""
    role: NDArray[np.object_]
    """One of `ROLES`, or None where no group's name gives it."""
    girder: Ints
    """Counted from 1, or 0 where unknown. A cross-frame's is the girder that its bay begins at."""


def parts_of(mesh: Mesh, given: Mapping[str, str] | None = None) -> Parts:
    """Each cell's role and girder, from group names such as "girder 2 web" or "GIRDER_2_WEB".

    A smaller group overrides a larger one. `given` holds other words to read in place of a group's
    name, and those override all names.
    """
    count = len(mesh.shells) + len(mesh.beams)
    parts = Parts(np.full(count, None), np.full(count, None), np.zeros(count, np.int64))
    for kind, cell in (("shells", mesh.shell_cells), ("beams", np.arange(len(mesh.shells), count))):
        groups = {name: cell[getattr(group, kind)] for name, group in mesh.groups.items()}
        for name in sorted(groups, key=lambda name: (name in (given or {}), -len(groups[name]))):
            cells, words = groups[name], words_of((given or {}).get(name, name))
            parts.group[cells] = name
            if role := role_of(words):
                parts.role[cells] = role
            if number := girder_of(words):
                parts.girder[cells] = number
    return parts


def girder_of(words: str) -> int:
    """The number of the girder, truss or bay that the words name, or else 0."""
    number = re.search(r"\b(?:(?<!cross )girder|truss|bay) (\d{1,3})\b", words)
    return int(number[1]) if number else 0


def words_of(name: str) -> str:
    """A group's name as plain words: "Girder2Web" is "girder 2 web"."""
    return " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", name)).casefold()


def role_of(words: str) -> str | None:
    """The one of `ROLES` that the words name, or None."""
    return next(
        (role for role, pattern in ROLES.items() if re.search(rf"\b({pattern})s?\b", words)), None
    )


def _known_role(typed: str) -> str:
    if role_of(words_of(typed)) is None:
        choose(typed, ROLES, "role")
    return typed


Role = Annotated[str, AfterValidator(_known_role)]
