"""The builder that a script, or a type of bridge, calls part by part."""

from collections.abc import Mapping, Sequence
from typing import Any

from fe_vbi.bridge.builder import parts
from fe_vbi.bridge.builder.keys import BuiltKeys, PartList
from fe_vbi.bridge.builder.sections import MemberSection
from fe_vbi.bridge.builder.table import BuiltBridge
from fe_vbi.bridge.location import Location
from fe_vbi.bridge.materials import MaterialTable
from fe_vbi.bridge.structure import Structure

Value = float | str  # in SI units, or with its unit, as in "14 mm"
Point = Sequence[Value]
MaterialKeys = MaterialTable | Mapping[str, Value]
_CONCRETE = MaterialTable(E=30e9, poisson=0.2, density=2500.0)


def _given(**keys: Any) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}


class Builder:
    """Builds any steel bridge from plates, members, a deck and bearings, and joins what touches.

    x runs along the road, y to its left and z up. A plate is placed by its mid-surface and a
    member by its centroid. A part's name gives its role and girder, as in "girder 2 web".
    `keys` are any more of the `[bridge]` table of type "built", such as `skew`, `radius`, `steel`,
    `mesh_size` and `damping`. The builder itself can stand as a project's `bridge`.

    >>> bridge = Builder(spans="12 m")
    >>> bridge.deck((-1, 3), thickness="200 mm")
    >>> for y in (0, 2):
    ...     bridge.member("girder", (0, y, -0.5), (12, y, -0.5), section="HEB600")
    ...     bridge.bearing((0, y, -0.8), x="fixed")
    ...     bridge.bearing((12, y, -0.8))
    >>> structure = bridge.structure()
    """

    def __init__(self, spans: Value | Sequence[Value], **keys: Any) -> None:
        self._keys = {"spans": spans, **keys}
        self._parts = PartList()
        BuiltKeys(**self._keys)  # A wrong key is refused here, and not after the last part.

    def plate(
        self,
        name: str,
        first: Point,
        second: Point,
        *more: Point,
        thickness: Value,
        start: Value | None = None,
        end: Value | None = None,
        material: MaterialKeys | None = None,
        size: Value | None = None,
    ) -> None:
        """Sweep a plate along the road, by default over the whole length. Its edges are two (y, z);
        with more, it is folded at each, as a trough is. `size` is the greatest width of an element.

        >>> bridge = Builder(spans="20 m")
        >>> bridge.plate("girder 1 web", (0, -1.2), (0, -0.2), thickness="12 mm")
        >>> bridge.plate("girder 1 bottom flange", (-0.2, -1.2), (0.2, -1.2), thickness="25 mm")
        """
        keys = _given(thickness=thickness, start=start, end=end, material=material, size=size)
        for edges in zip((first, second, *more), (second, *more), strict=False):
            self._parts.plates.append(parts.Plate(name=name, edges=edges, **keys))

    def cross_plate(
        self,
        name: str,
        x: Value | Sequence[Value],
        corners: Sequence[Point],
        *,
        thickness: Value,
        openings: Sequence[Sequence[Point]] | None = None,
        material: MaterialKeys | None = None,
        size: Value | None = None,
    ) -> None:
        """Stand a plate across the road at each `x`: a diaphragm, a stiffener or a cross girder's
        web. `corners`, and those of any `openings`, are (y, z) in order round it.

        >>> bridge = Builder(spans="20 m")
        >>> corners = [(0, -1.2), (0.15, -1.2), (0.15, -0.2), (0, -0.2)]
        >>> bridge.cross_plate("girder 1 stiffener", [0, 10, 20], corners, thickness="12 mm")
        """
        keys = _given(thickness=thickness, openings=openings, material=material, size=size)
        self._parts.cross_plates.append(parts.CrossPlate(name=name, x=x, corners=corners, **keys))

    def member(
        self,
        name: str,
        first: Point,
        second: Point,
        *more: Point,
        section: MemberSection | Mapping[str, Any] | str,
        pinned: str | None = None,
        up: Point | str | None = None,
        material: MaterialKeys | None = None,
        added_mass: Value | None = None,
        connection: str | None = None,
    ) -> None:
        """Add a beam or bar through two or more (x, y, z). `pinned` is "start", "end" or "both".
        `up` is the direction of its depth, and `added_mass` is in kg/m. `connection` is "welded",
        "riveted" or "bolted".

        >>> bridge = Builder(spans="20 m")
        >>> bridge.member("cross girder", (5, 0, -0.5), (5, 6, -0.5), section="HEB600")
        >>> bridge.member("bracing", (0, 0, -0.5), (5, 6, -0.5), section={"area": "1900 mm^2"})
        """
        keys = _given(pinned=pinned, up=up, material=material, added_mass=added_mass)
        keys |= _given(through=(first, second, *more), section=section, connection=connection)
        self._parts.members.append(parts.Member(name=name, **keys))

    def deck(
        self,
        edges: Sequence[Value],
        *,
        thickness: Value,
        top: Value = 0.0,
        material: MaterialKeys | None = None,
        surfacing: Value | None = None,
        start: Value | None = None,
        end: Value | None = None,
        size: Value | None = None,
        modulus_along: Value | None = None,
        name: str = "deck",
    ) -> None:
        """Add the level plate that wheels run on, between two y and with its top face at z = `top`.
        By default it is concrete, with E = 30 GPa. `surfacing` is a mass in kg/m². `modulus_along`
        is Young's modulus along the road in a slab that is cracked.

        >>> bridge = Builder(spans="20 m")
        >>> bridge.deck(("-1 m", "7 m"), thickness="220 mm", surfacing="170 kg/m^2")
        """
        keys = _given(
            start=start, end=end, size=size, added_mass=surfacing, modulus_along=modulus_along
        )
        keys |= {"name": name, "thickness": thickness, "carries_wheels": True}
        at_top = parts.Plate(
            edges=[(y, top) for y in edges], material=material or _CONCRETE, **keys
        )
        middle = [(y, z - at_top.thickness / 2) for y, z in at_top.edges]
        self._parts.plates.append(at_top.replace(edges=middle))

    def open_deck(
        self, on: str | Sequence[str], *, mass: Value | None = None, overhang: Value | None = None
    ) -> None:
        """Lay rigid sleepers `on` the members or level plates of these names, in place of a deck.
        `mass` is in kg/m of bridge, and `overhang` is their reach beyond the outer ones."""
        self._parts.open_deck = parts.OpenDeck(on=on, **_given(mass=mass, overhang=overhang))

    def bearing(
        self, at: Point, *, x: Value = "free", y: Value = "fixed", z: Value = "fixed"
    ) -> None:
        """Put a bearing `at` an (x, y, z). Each direction is "fixed", "free" or a stiffness in N/m.

        >>> bridge = Builder(spans="20 m")
        >>> bridge.bearing((0, 0, -1.2), x="fixed")
        >>> bridge.bearing((20, 0, -1.2), z="2000 kN/mm")
        """
        self._parts.supports.append(parts.Support(at=at, x=x, y=y, z=z))

    def line_support(
        self,
        across: Value,
        names: str | Sequence[str] = (),
        *,
        x: Value = "free",
        y: Value = "fixed",
        z: Value = "fixed",
    ) -> None:
        """Hold every node at the x `across`, or only those of the parts of these `names`."""
        self._parts.supports.append(parts.Support(across=across, parts=names, x=x, y=y, z=z))

    def tie(self, first: Point | str, second: Point | str) -> None:
        """Join two places rigidly. Or join a part, by its name, all along a plate that it faces."""
        key = "parts" if isinstance(first, str) else "places"
        self._parts.ties.append(parts.Tie(**{key: (first, second)}))

    def line_mass(self, y: Value, mass: Value) -> None:
        """Add a barrier, kerb or pipe along the deck at `y`, as a `mass` in kg/m."""
        self._parts.masses.append(parts.LineMassAt(y=y, mass=mass))

    def refine(
        self,
        size: Value,
        *,
        x: Value | Sequence[Value] | None = None,
        y: Value | Sequence[Value] | None = None,
        z: Value | Sequence[Value] | None = None,
    ) -> None:
        """Grade the mesh down to `size` at an x, y or z, or within a range of each."""
        self._parts.refine.append(parts.Refinement(size=size, **_given(x=x, y=y, z=z)))

    def table(self) -> BuiltBridge:
        """The `[bridge]` table of the parts so far."""
        so_far = self._parts
        lists = {
            "swept_plates": so_far.plates,
            "cross_plates": so_far.cross_plates,
            "members": so_far.members,
            "supports": so_far.supports,
            "ties": so_far.ties,
            "line_masses": so_far.masses,
            "refine": [*BuiltKeys(**self._keys).refine, *so_far.refine],
            "open_deck": so_far.open_deck,
        }
        given = {key: some for key, some in lists.items() if some}
        return BuiltBridge(type="built", **self._keys | given)

    def structure(self, locations: Sequence[Location] = ()) -> Structure:
        """The finite-element model. A part that touches nothing is refused here."""
        return self.table().structure(locations)
