"""The table of a plate-girder bridge."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Self

from pydantic import model_validator

from fe_vbi.bridge.base import Framing, middle_of_longest
from fe_vbi.bridge.gauge import Gauge, ShellReading, gauges_for
from fe_vbi.bridge.girder import parts
from fe_vbi.bridge.girder.gauges import girder_gauge
from fe_vbi.bridge.girder.generator import Generated, generate
from fe_vbi.bridge.girder.keys import GirderKeys
from fe_vbi.bridge.girder.layout import Layout
from fe_vbi.bridge.girder.rules import check_bridge
from fe_vbi.bridge.girder.web_gaps import MAP_MISSES_GAPS, gap_gauge, warn_if_beside_gap
from fe_vbi.bridge.girder.web_modes import WEBS_LEFT_OUT, warn_of_lost_modes, webs_vibrate
from fe_vbi.bridge.girder.welds import with_girder_welds
from fe_vbi.bridge.location import Location, Plates
from fe_vbi.bridge.mesh import Mesh
from fe_vbi.bridge.shapes import shape_named
from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.unit_warnings import plate_warnings
from fe_vbi.display import show
from fe_vbi.errors import collect_warnings, warn

_NEAR_A_SPLICE = 0.1  # m


class GirderBridge(GirderKeys):
    """Steel I-girders under a deck, meshed with shells. z is zero at the top of the deck.

    >>> bridge = GirderBridge(
    ...     spans=["25 m", "30 m"], girders=4, spacing="2.5 m", overhang="1 m",
    ...     deck={"thickness": "220 mm"}, web={"depth": "1300 mm", "thickness": "12 mm"},
    ...     top_flange={"width": "350 mm", "thickness": "20 mm"},
    ...     bottom_flange={"width": "450 mm", "thickness": "30 mm"},
    ...     stiffeners={"thickness": "12 mm"},
    ...     cross_frames={"spacing": "6 m", "shape": "L4x4x3/8"},
    ... )
    >>> skewed = bridge.replace(skew="30 deg")
    """

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        check_bridge(Layout(self))
        return self

    def bare_structure(self, locations: Sequence[Location]) -> Structure:
        generated = generate(Layout(self), locations)
        gauges = gauges_for(locations, lambda location: _gauge(generated, location))
        warn_of_lost_modes(generated.mesh, gauges)
        doubts: tuple[str, ...] = () if webs_vibrate(generated.layout) else (WEBS_LEFT_OUT,)
        doubts += (MAP_MISSES_GAPS,) if generated.web_gaps else ()
        return replace(
            generated.structure(gauges),
            doubts=doubts,
            amend_welds=partial(with_girder_welds, generated),
        )

    def check_places(self, locations: Sequence[Location]) -> None:
        self.structure(locations)

    def framing(self, x: float, y: float) -> Framing:
        layout = Layout(self)
        return Framing(
            supports=layout.x(layout.supports, y),
            girder_lines=tuple(layout.girder_y),
            braced=self.cross_frames is not None,
            barriers=tuple((at, barrier.width or 0.0) for barrier, at in layout.barrier_lines()),
            stiffness=layout.stiffness if isinstance(self.deck, parts.Slab) else None,
        )

    def plates(self, location: Location) -> Plates:
        placed = location.x is not None and (location.girder or 1) <= self.girders
        on_flange = location.at in (None, "bottom flange", "top flange")
        if placed and on_flange and location.quantity == "stress":
            return Layout(self).plates_at(location)
        return Plates()

    @property
    def element_size(self) -> float:
        """The longest side of an element, m."""
        return Layout(self).mesh_size

    def unit_warnings(self) -> Iterator[str]:
        sections = {f"bridge.sections[{n}]": each for n, each in enumerate(self.sections, 1)}
        for key, section in ({"bridge": self} | sections).items():
            if (web := section.web) and (depth := web.depth or section.overall_depth):
                yield from plate_warnings(f"{key}.web", depth, web.thickness, stockiest=15)
            for name in ("top_flange", "bottom_flange"):
                if flange := getattr(section, name):
                    yield from plate_warnings(f"{key}.{name}", flange.width, flange.thickness, 3)

    def midspan(self) -> Location:
        girder = (self.girders + 1) // 2
        name = f"midspan deflection, girder {girder}"
        return Location(
            name=name, quantity="deflection", girder=girder, x=middle_of_longest(self.spans)
        )

    def describe(self) -> list[tuple[str, str]]:
        return [*self._assumptions(), *super().describe()]

    def _assumptions(self) -> Iterator[tuple[str, str]]:
        layout = Layout(self)
        size = show(layout.mesh_size, "position", "{:.3g}".format)
        yield "Model", f"Linear shells of up to {size}, at the mid-thickness of each plate"
        if not webs_vibrate(layout):
            yield "Webs", "Their mass is on the flanges, so panels do not vibrate (see web_modes)"
        if isinstance(self.deck, parts.OpenDeck):
            yield "Deck", "Open: ties share each wheel between girders by the lever rule"
        else:
            yield "Deck", _slab_in_words(layout, self.deck)
        if shapes := dict.fromkeys(s.shape for s in layout.sections if s.shape):
            yield "Rolled shapes", "; ".join(_shape_in_words(name) for name in shapes)
        if self.stiffeners and self.stiffeners.web_gap:
            gap = show(self.stiffeners.web_gap, "size")
            yield (
                "Web gaps",
                f"{gap} at {_gaps_in_words(layout)}. Hot spots come from a local model of bricks",
            )
        yield "Bearings", parts.bearings_in_words(self.bearings, len(layout.supports))
        stiff = any(barrier.structural for barrier in self.barriers)
        barriers = "Stiffening the deck" if stiff else "Mass only" if self.barriers else "None"
        yield "Barriers", barriers
        yield "Surfacing", "Mass only" if self.surfacing else "None"
        yield "Flange stress", "Longitudinal, averaged across the width, unless a detail has a kind"


def _gauge(generated: Generated, location: Location) -> Gauge:
    """The location's gauge. In a web gap the local model gives it, without the mesh's warnings."""
    with collect_warnings() as doubts:
        plain = girder_gauge(generated, location)
    if local := gap_gauge(generated.web_gaps, location, plain):
        return local
    warn(*doubts)
    _warn_if_cracked(generated.mesh, plain)
    _warn_if_eccentric(generated.layout, location)
    warn_if_beside_gap(generated.web_gaps, plain)
    return plain


def _warn_if_eccentric(layout: Layout, location: Location) -> None:
    """Warn of a face at a splice: the step in the mid-plane changes its stress by up to a third."""
    which = {None: "bottom", "bottom flange": "bottom", "top flange": "top"}.get(location.at)
    on_face = location.face in ("top", "bottom") and not location.hot_spot
    if which and on_face and location.x is not None:
        beside = (location.x + way * _NEAR_A_SPLICE for way in (-1, 1))
        girder = (location.girder or 1) - 1
        flanges = (layout.flange(which, girder, min(max(s, 0), layout.length)) for s in beside)
        if len({flange.thickness for flange in flanges}) > 1:
            warn(
                f'Detail "{location.name}" is on a face of a flange whose thickness changes there, '
                "so local bending raises or lowers its stress. For the nominal stress that "
                'categories need, give kind = "flange splice" and no face.'
            )


def _warn_if_cracked(mesh: Mesh, gauge: Gauge) -> None:
    shells = [reading.shell for reading in gauge.readings if isinstance(reading, ShellReading)]
    sections = (mesh.shell_sections[index] for index in mesh.shell_section[shells])
    if gauge.response.unit == "Pa" and any(section.modulus_along for section in sections):
        warn(
            f'Detail "{gauge.response.name}" is in the cracked slab, where the bars are smeared '
            "over the concrete. Their stress is that along x divided by the reinforcement ratio."
        )


def _gaps_in_words(layout: Layout) -> str:
    parts = []
    for which in sorted(layout.gap_flanges, reverse=True):
        frames = "frames within the spans"
        if len(layout.gap_flanges) > 1:
            stations = sorted({s for s in layout.gaps(0) if layout.gap_at(s) == which})
            frames = f"the frames at x = {', '.join(show(s, 'position') for s in stations)}"
        members = show(layout.member_offset(which) or 0.0, "size")
        parts.append(
            f"the {which} flange, at {frames}, whose members meet the plates {members} from it"
        )
    return "; and at ".join(parts)


def _slab_in_words(layout: Layout, deck: parts.Slab) -> str:
    def listed(stretches: list[tuple[float, float]]) -> str:
        return " and ".join(f"{show(a, 'position')} to {show(b, 'position')}" for a, b in stretches)

    state = "Uncracked"
    if deck.cracked and layout.cracked_stretches:
        bars = f"{100 * deck.cracked.reinforcement:.3g} % of bars"
        state = f"Cracked, with {bars}, from x = {listed(layout.cracked_stretches)}"
    if not deck.composite:
        return f"{state}, and sliding freely on the girders"
    but = f", but for x = {listed(layout.sliding_stretches)}" if layout.sliding_stretches else ""
    return f"{state}, and fully composite with the girders{but}"


def _shape_in_words(name: str) -> str:
    shape = shape_named(name)
    sizes = shape.depth, shape.web_thickness, shape.width, shape.flange_thickness
    depth, web, width, flange = (show(size, "size") for size in sizes)
    return f"{name}: {depth} deep, web {web}, flanges {width} × {flange}"
