"""A floor between two plate girders."""

from typing import Annotated, Literal

from fe_vbi.bridge.builder.script import Builder
from fe_vbi.bridge.builder.sections import Flange, Web
from fe_vbi.bridge.generators.base import WebStiffeners, free_stations, rectangle
from fe_vbi.bridge.generators.floor import ThroughBridge
from fe_vbi.bridge.girder.parts import CoverPlate
from fe_vbi.bridge.location import Location
from fe_vbi.errors import InputError
from fe_vbi.inputs import OneOrMore

_OVER_THE_FLANGE = 0.05  # m: the default clearance from the bottom flange up to a cross girder


class ThroughGirderBridge(ThroughBridge):
    """Two plate girders in shells, with a floor of beams between them. Girder 1 is on the right,
    and z is zero at the mid-plane of the bottom flanges.

    >>> flange = {"width": "500 mm", "thickness": "35 mm"}
    >>> bridge = ThroughGirderBridge(
    ...     spans="18 m", width="5 m", panels=6, deck="open",
    ...     web={"depth": "1.8 m", "thickness": "14 mm"}, top_flange=flange, bottom_flange=flange,
    ...     stiffeners={"width": "200 mm", "thickness": "14 mm"},
    ...     cross_girders={"section": "HEB600"},
    ...     stringers={"section": "HEB400", "at": ["-0.75 m", "0.75 m"]},
    ... )
    """

    type: Literal["through girder"] = "through girder"
    """Chooses this table."""
    web: Web
    """The web of each main girder."""
    top_flange: Flange
    """The top flange of each main girder."""
    bottom_flange: Flange
    """The bottom flange of each main girder."""
    cover_plates: Annotated[tuple[CoverPlate, ...], OneOrMore] = ()
    """Cover plates, each joined to its flange over its whole length. By default there are none."""
    stiffeners: WebStiffeners
    """The web stiffeners: a pair at each cross girder, and more if they have a spacing or count."""

    @property
    def top_z(self) -> float:
        return self.web.depth + (self.top_flange.thickness + self.bottom_flange.thickness) / 2

    @property
    def element_size(self) -> float:
        return self.mesh_size or min(0.5, max(self.spans) / 30, 2 * super().element_size)

    def check_sizes(self) -> None:
        super().check_sizes()
        if any(max(cover.girders or (1,)) > 2 for cover in self.cover_plates):
            raise InputError("cover_plates names more girders than the 2 that there are")

    def build(self, bridge: Builder) -> None:
        section, stiffeners = self.cross_girders.section.properties, self.stiffeners
        if not section.below:
            raise InputError(
                "the cross girders need a depth, over which they are joined to the webs"
            )
        usual = self.bottom_flange.thickness / 2 + _OVER_THE_FLANGE + section.below
        z = self.add_floor(bridge, usual, clear=stiffeners.width + 0.05)
        if not 0 < z < self.top_z:
            raise InputError("the cross girders' height is not within the main girders' webs")
        stations = self.cross_girder_x
        stations += free_stations(stiffeners.stations(self.supports), stations)
        for number, (name, y) in enumerate(self.sides.items()):
            bridge.plate(f"{name} web", (y, 0.0), (y, self.top_z), thickness=self.web.thickness)
            self._add_flange(bridge, number, "bottom", 0.0, -1)
            self._add_flange(bridge, number, "top", self.top_z, 1)
            pair = rectangle(y - stiffeners.width, y + stiffeners.width, 0.0, self.top_z)
            bridge.cross_plate(f"{name} stiffener", stations, pair, thickness=stiffeners.thickness)
        self.add_bearings(bridge, [(n, y, 0.0) for n, y in enumerate(self.sides.values(), 1)])

    def _add_flange(
        self, bridge: Builder, girder: int, which: str, z: float, outwards: int
    ) -> None:
        """Add a flange and its cover plates. Each lies outside the earlier ones that it is on."""
        name, y = list(self.sides.items())[girder]
        flange, length = getattr(self, f"{which}_flange"), self.road.length
        tips = [(y + way * flange.width / 2, z) for way in (-1, 1)]
        bridge.plate(f"{name} {which} flange", *tips, thickness=flange.thickness)
        covers = [c for c in self.cover_plates if c.flange == which and c.is_on(girder)]
        for index, cover in enumerate(covers):
            start, end = cover.ends(length)
            if not 0 <= start < end <= length + 1e-6:
                raise InputError("each cover plate must start before it ends, on the bridge")
            earlier = [(c, *c.ends(length)) for c in covers[:index]]
            under = [c for c, first, last in earlier if first <= start and end <= last]
            if len(under) < sum(max(first, start) < min(last, end) for _, first, last in earlier):
                raise InputError(
                    "a cover plate overhangs the one under it. List stacked plates from the "
                    "longest to the shortest"
                )
            offset = flange.thickness / 2 + sum(c.thickness for c in under) + cover.thickness / 2
            tips = [(y + way * cover.width / 2, z + outwards * offset) for way in (-1, 1)]
            bridge.plate(
                f"{name} cover plate", *tips, thickness=cover.thickness, start=start, end=end
            )

    def midspan(self) -> Location:
        return self.deflection_of("girder 1 bottom flange")
