"""The plates that each girder has at each station. Girders are counted from zero here."""

from dataclasses import dataclass
from functools import cached_property

from fe_vbi.arrays import Floats
from fe_vbi.bridge.base import support_stations
from fe_vbi.bridge.girder.keys import GirderKeys
from fe_vbi.bridge.girder.parts import CoverPlate, Slab
from fe_vbi.bridge.girder.sections import Flange, Section, Web
from fe_vbi.bridge.lines import SAME_PLACE
from fe_vbi.bridge.location import Location, Plates

_NEAR_A_PLATE = 1.0  # m: a detail this close to a cover plate is taken to be at its end
DEPTH_STEP = 0.005  # m: a smaller jump in a girder's depth is only rounding
_PLATE_KEYS = ("web", "top_flange", "bottom_flange", "shape", "overall_depth")


@dataclass(frozen=True, eq=False)
class Plating:
    """Sizes and levels that follow from the bridge's table."""

    bridge: GirderKeys

    @cached_property
    def supports(self) -> Floats:
        return support_stations(self.bridge.spans)

    @property
    def length(self) -> float:
        return float(self.supports[-1])

    @cached_property
    def sections(self) -> list[Section]:
        """The bridge's own plates as a section of the whole length, and then those it lists."""
        whole = Section.model_construct(**{key: getattr(self.bridge, key) for key in _PLATE_KEYS})
        return [section.with_plates() for section in (whole, *self.bridge.sections)]

    def flanges(self, *which: str) -> list[Flange]:
        """Every "top" or "bottom" flange that the table gives."""
        return [f for s in self.sections for w in which if (f := getattr(s, f"{w}_flange"))]

    @cached_property
    def deepest(self) -> float:
        """The greatest depth that the table gives, whether clear or overall."""
        given = ((s.overall_depth, s.end_depth, s.web and s.web.depth) for s in self.sections)
        return max(depth or 0.0 for depths in given for depth in depths)

    @cached_property
    def flanges_grow_inwards(self) -> bool:
        """Whether the top of the steel is level, so that a thicker flange takes from the web.

        It is so if an overall depth is given, or if the webs' depths keep the overall depth even.
        """
        if any(section.overall_depth for section in self.sections):
            return True
        steps = self.depth_steps()
        return any(abs(clear) > DEPTH_STEP for _, _, clear, _ in steps) and all(
            abs(overall) <= DEPTH_STEP for _, _, _, overall in steps
        )

    def depth_steps(self) -> list[tuple[int, float, float, float]]:
        """Each girder and plate's end, with the jumps in the clear and the overall depth there."""
        overall = self.overall_depth
        return [
            (g, station, self.depth(g, b) - self.depth(g, a), overall(g, b) - overall(g, a))
            for g in range(self.bridge.girders)
            for station in self.plate_ends(g)
            for a, b in [self.beside(station)]
        ]

    @cached_property
    def steel_top(self) -> float:
        """The z of the top of the thickest top flange."""
        deck = self.bridge.deck
        return -(deck.thickness + deck.haunch) if isinstance(deck, Slab) else 0.0

    @cached_property
    def web_top(self) -> float:
        """The z of the webs' upper edge under the thickest top flange."""
        return self.steel_top - max(flange.thickness for flange in self.flanges("top"))

    def web_top_at(self, girder: int, station: float) -> float:
        """The z of a web's upper edge."""
        if self.flanges_grow_inwards:
            return self.steel_top - self.flange("top", girder, station).thickness
        return self.web_top

    def _section_giving(self, girder: int, station: float, key: str) -> Section:
        """The last section that gives `key` for this girder and station."""
        for section in reversed(self.sections[1:]):
            start, end = section.ends(self.length)
            if getattr(section, key) and section.is_on(girder) and start <= station <= end:
                return section
        return self.sections[0]

    def flange(self, which: str, girder: int, station: float) -> Flange:
        """The "top" or "bottom" flange."""
        key = f"{which}_flange"
        return getattr(self._section_giving(girder, station, key), key)

    def web(self, girder: int, station: float) -> Web:
        """The web, for its thickness. Ask `depth` for its depth."""
        web = self._section_giving(girder, station, "web").web
        assert web is not None
        return web

    def is_rolled(self, girder: int, station: float) -> bool:
        """Whether the girder is one rolled shape here, with no weld between web and flange."""
        return all(self._section_giving(girder, station, key).shape for key in _PLATE_KEYS[:3])

    def depth(self, girder: int, station: float) -> float:
        """The web's clear depth."""
        section = self._section_giving(girder, station, "gives_depth")
        depth = first = section.overall_depth or (section.web and section.web.depth) or 0.0
        if section.end_depth is not None:
            start, end = section.ends(self.length)
            along = (station - start) / (end - start)
            if section.soffit == "parabolic":
                along = along**2 if section.end_depth > first else 1 - (1 - along) ** 2
            depth = first + along * (section.end_depth - first)
        return depth - self._both_flanges(girder, station) if section.overall_depth else depth

    def overall_depth(self, girder: int, station: float) -> float:
        """Over both flanges, without cover plates."""
        return self.depth(girder, station) + self._both_flanges(girder, station)

    def _both_flanges(self, girder: int, station: float) -> float:
        return sum(self.flange(which, girder, station).thickness for which in ("top", "bottom"))

    def cover_plates(self, which: str, girder: int) -> list[CoverPlate]:
        """The cover plates on a girder's "top" or "bottom" flange, from the flange outwards."""
        return [p for p in self.bridge.cover_plates if p.flange == which and p.is_on(girder)]

    def beside(self, station: float) -> tuple[float, float]:
        """Stations just before and just after, within the bridge."""
        return max(station - 2 * SAME_PLACE, 0.0), min(station + 2 * SAME_PLACE, self.length)

    def steel_area(self, girder: int, station: float) -> float:
        plates: list[Flange | CoverPlate] = [
            self.flange(which, girder, station) for which in ("top", "bottom")
        ]
        plates += [
            plate
            for plate in self.bridge.cover_plates
            if plate.is_on(girder) and self.distance(plate, station) == 0
        ]
        web = self.depth(girder, station) * self.web(girder, station).thickness
        return web + sum(plate.width * plate.thickness for plate in plates)

    def distance(self, plate: CoverPlate, station: float) -> float:
        """How far a station is beyond the ends of a cover plate, in m. It is zero on the plate."""
        start, end = plate.ends(self.length)
        return max(start - station, station - end, 0.0)

    def plate_ends(self, girder: int) -> list[float]:
        """Stations within the bridge where a cover plate or a section starts or ends."""
        stretches = [*self.bridge.sections, *self.bridge.cover_plates]
        ends = {end for s in stretches if s.is_on(girder) for end in s.ends(self.length)}
        return sorted(end for end in ends if SAME_PLACE < end < self.length - SAME_PLACE)

    def plates_at(self, location: Location) -> Plates:
        """The flange at a detail (the smaller, at a splice), and the nearest cover plate."""
        girder, station = (location.girder or 1) - 1, location.x or 0.0
        which = "top" if location.at == "top flange" else "bottom"
        before, after = (self.flange(which, girder, s) for s in self.beside(station))
        smaller = min(before, after, key=lambda flange: flange.width * flange.thickness)
        flange = {"before": before, "after": after, None: smaller}[location.side]
        nearest = min(
            (
                p
                for p in self.cover_plates(which, girder)
                if self.distance(p, station) <= _NEAR_A_PLATE
            ),
            key=lambda plate: min(abs(end - station) for end in plate.ends(self.length)),
            default=None,
        )
        return Plates(flange.thickness, flange.width, nearest.thickness if nearest else None)
