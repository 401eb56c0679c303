"""What a user says of their own OpenSees model: its deck, and the gauges that read it."""

from collections.abc import Iterable
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from fe_vbi.bridge.location import FACES, UNITS, Direction
from fe_vbi.errors import InputError
from fe_vbi.inputs import Table, check_names_differ, one_of

NODE_RESPONSES = ("disp", "reaction")
FORCES = ("force", "forces", "globalForce", "globalForces")


def _as_python(typed: Any) -> Any:
    """NumPy's numbers and any collection, as Python's numbers and lists."""
    if isinstance(typed, np.generic | np.ndarray):
        return typed.tolist()
    if isinstance(typed, Iterable) and not isinstance(typed, str | dict | Table):
        return [_as_python(item) for item in typed]
    return typed


def _cells(typed: Any) -> Any:
    typed = _as_python(typed)
    return [[n] if isinstance(n, int) else n for n in typed] if isinstance(typed, list) else typed


Tag = Annotated[int, BeforeValidator(_as_python)]
Size = Annotated[float, Field(gt=0)]
Deck = Annotated[tuple[tuple[int, ...], ...], BeforeValidator(_cells)]
Term = Annotated[tuple[str, int, tuple[float, ...]], BeforeValidator(_as_python)]


class ScriptGauge(Table):
    """One response of an OpenSees model. Its numbers are in the model's own units."""

    name: Annotated[str, Field(min_length=1, max_length=200)]
    """What a detail's `gauge` key, and the basis, call it."""
    quantity: Annotated[str, one_of(*UNITS)] = "stress"
    """What is read. Tension, sagging and upward movement or reaction are positive."""
    element: Tag | None = None
    """The tag of the beam, truss or shell that is read. A shell gives the mean over its area."""
    node: Tag | None = None
    """The tag of the node of a deflection, rotation or reaction, or of the beam's end that is
    read."""
    along: Annotated[float, Field(ge=0, le=1)] | None = None
    """In place of `node`: the fraction of a beam's length from its first node."""
    area: Size | None = None
    """A beam's area, in the model's units. Its stress then includes the axial force over this."""
    section_modulus: Size | None = None
    """A beam's section modulus, in the model's units. Its stress then includes the moment over
    this, at the bottom or on `face`."""
    thickness: Size | None = None
    """A shell's thickness, in the model's units."""
    face: Annotated[str, one_of("middle", *FACES)] | None = None
    """A shell's surface, by default its middle; or "top" for the top of a beam."""
    direction: Direction | None = None
    """The direction of a shell's stress, a deflection or a reaction, as for a detail."""
    terms: tuple[Term, ...] = ()
    """In place of all the above: a sum of (response, tag, weights), where the response is "disp"
    or "reaction" of a node, or what `eleResponse` takes, such as "section 1 force"."""
    point: Annotated[tuple[float, float, float], BeforeValidator(_as_python)] | None = None
    """With `terms`: where the gauge is drawn, in the model's axes."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.terms:
            self.allow_only("terms", "point", why="with terms")
        elif self.quantity in ("deflection", "rotation", "reaction"):
            self.allow_only("node", "direction", why=f"for a {self.quantity}")
            if self.node is None:
                raise InputError(f"a {self.quantity} needs a node")
        elif self.quantity == "strain":
            raise InputError("a strain is read with terms, or as a stress that you divide by E")
        elif self.element is None:
            raise InputError(f"a {self.quantity} needs an element")
        return self

    def allow_only(self, *keys: str, why: str) -> None:
        """Refuse every other key that is set, so that none is silently ignored."""
        for key in sorted(self.model_fields_set - {"name", "quantity", *keys}):
            if getattr(self, key) not in (None, ()):
                raise InputError(f"{key} has no meaning {why}: leave it out")

    @property
    def reads(self) -> list[tuple[int, str]]:
        """The responses of elements that it needs, with "" for their nodal forces."""
        if self.element is not None:
            return [(self.element, "")]
        terms = [(tag, name) for name, tag, _ in self.terms if name not in NODE_RESPONSES]
        return [(tag, "" if name in FORCES else name) for tag, name in terms]


class Instruments(Table):
    """The two variables that a script defines."""

    deck: Deck = ()
    """The nodes that carry wheels, or cells of two, three or four of them."""
    gauges: Annotated[tuple[ScriptGauge, ...], BeforeValidator(_as_python)] = ()
    """The responses that details can read."""

    @model_validator(mode="after")
    def _make_sense(self) -> Self:
        sizes = {len(cell) for cell in self.deck}
        if not (sizes <= {1} or sizes <= {2} or sizes <= {3, 4}):
            raise InputError("deck must be all nodes, all pairs, or all cells of 3 and 4 nodes")
        check_names_differ((gauge.name for gauge in self.gauges), "gauges")
        return self

    @property
    def reads(self) -> list[tuple[int, str]]:
        return [read for gauge in self.gauges for read in gauge.reads]
