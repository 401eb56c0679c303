"""Gauges for the details that are listed with a `kind`, on a bridge of any type."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.gauge import Gauge, ShellReading
from fe_vbi.bridge.kinds import KINDS
from fe_vbi.bridge.location import MEMBERS, Location
from fe_vbi.bridge.parts import ROLES
from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.welds.find import find_welds, sections_of
from fe_vbi.bridge.welds.nominal import Sections
from fe_vbi.bridge.welds.spots import BOTH_SIDES, spot_on, tips
from fe_vbi.bridge.welds.steelwork import FLANGES, STRESSED, Steelwork
from fe_vbi.bridge.welds.weld import Spot, Weld
from fe_vbi.errors import InputError, about, collect_warnings, warn
from fe_vbi.inputs import choose, plain_name

_REACH = 0.15  # m, within which a detail means a weld of the model
FOUND_AS = {"flange transition": "flange splice", "ground flange splice": "flange splice"}
# These change the section, so a model without one at the detail is not the bridge that is meant.
_ALWAYS_MODELLED = ("cover plate end", "flange transition")

Model = Callable[[Sequence[Location]], Structure]


def with_weld_gauges(
    model: Model, locations: Sequence[Location], roles: Mapping[str, str]
) -> Structure:
    """The structure that `model` gives, with its own stress at each detail that has a kind."""
    with collect_warnings() as warnings:
        structure = model([_for_placing(location) for location in locations])
    with about("bridge.roles", end="."):
        given = {choose(name, structure.mesh.groups, "group"): role for name, role in roles.items()}
    structure = replace(structure, roles=given) if given else structure
    finder, spots = _SpotFinder(structure), {}
    for location, gauge in zip(locations, structure.gauges, strict=False):
        if location.kind:
            with about(f'Detail "{location.name}"', end="."):
                spots[location.name] = finder.spots(location, gauge)
    # Warnings about the plain stress at a weld do not apply to its nominal stress.
    replaced = tuple(f'Detail "{name}"' for name, weld_spots in spots.items() if weld_spots)
    warn(*(message for message in warnings if not message.startswith(replaced)))
    if not spots:
        return structure
    gauges = list(structure.gauges)
    if any(place.point and spots.get(place.name) == () for place in locations):
        gauges = list(
            model(
                [_for_placing(p) if spots.get(p.name) else _without_kind(p) for p in locations]
            ).gauges
        )
    for index, location in enumerate(locations):
        if location.kind:
            with about(f'Detail "{location.name}"', end="."):
                gauges[index] = _gauge(location, spots[location.name], gauges[index])
    return replace(structure, gauges=tuple(gauges), listed_spots=spots)


def spot_gauge(location: Location, spot: Spot) -> Gauge:
    """The gauge for a location with a `kind`, at one of its weld's spots."""
    return _on_net_section(location, Gauge.at(location, spot.point, spot.read()))


def _gauge(location: Location, spots: Sequence[Spot], plain: Gauge) -> Gauge:
    if not spots:
        location.refuse_keys("spot", why="here, where only one stress can be read")
        return _on_net_section(location, plain)
    by_name = {spot.name: spot for spot in spots}
    return spot_gauge(location, by_name[choose(location.spot or spots[0].name, by_name, "spot")])


def _on_net_section(location: Location, gauge: Gauge) -> Gauge:
    share = location.net_section or KINDS[location.kind or ""].net_section
    if share is None:
        return gauge
    readings = tuple(
        replace(reading, weights=reading.weights / share) for reading in gauge.readings
    )
    return replace(
        gauge, readings=readings, direct=None if gauge.direct is None else gauge.direct / share
    )


def _without_kind(location: Location) -> Location:
    """The same place without its kind, on the part where that kind is usual."""
    if location.kind is None:
        return location
    kind, at = KINDS[location.kind], location.at
    if location.girder and at is None:
        at = "diagonal" if kind.stress == "axial" else kind.at
    return location.replace(kind=None, spot=None, net_section=None, at=at)


def _for_placing(location: Location) -> Location:
    """A location that only fixes the place. A point at a weld lies in several plates, so a stress
    there would be refused, and a deflection stands in."""
    if location.kind and location.point:
        return Location(name=location.name, point=location.point, quantity="deflection")
    return _without_kind(location)


class _SpotFinder:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure

    @cached_property
    def sections(self) -> Sections:
        return sections_of(self.structure)

    @cached_property
    def welds(self) -> list[Weld]:
        return find_welds(self.structure)

    def spots(self, location: Location, plain: Gauge) -> tuple[Spot, ...]:
        """The spots of the model's weld at the location, or else of a weld that is assumed
        there."""
        assert location.kind
        kind, point = KINDS[location.kind], np.array(location.point or plain.response.point)
        has_welds = len(self.structure.mesh.shells) or self.structure.amend_welds
        if kind.stress != "own" and (location.gauge or not has_welds):
            return ()
        if kind.stress == "axial":
            return self._cross_frame_spots(location, point)
        if spots := self._named_spot(location) or self._modelled_spots(location, point):
            return spots
        if kind.stress == "own":
            raise InputError(
                f"the model has no {location.kind} there. Describe it in [bridge], or leave out "
                "kind and give a stress with its category"
            )
        spots = self._assumed_spots(location, point, plain)
        if spots and location.kind in _ALWAYS_MODELLED:
            warn(
                f'Detail "{location.name}": the model has no {location.kind} there, so the flange '
                "is read as it is. Check its place, or add the plate to the model."
            )
        return spots

    def _named_spot(self, location: Location) -> tuple[Spot, ...]:
        """The one spot that an entry of the inventory gives by its point and its name."""
        if not (location.point and location.spot):
            return ()
        spots = (spot for weld in self.welds if weld.kind == location.kind for spot in weld.spots)
        named = (spot for spot in spots if spot.name == location.spot)
        return tuple(s for s in named if math.dist(s.point, location.point) < 1e-4)[:1]

    def _modelled_spots(self, location: Location, point: Floats) -> tuple[Spot, ...]:
        """The spots of the nearest weld of that kind that the model has, if one is within reach."""
        assert location.kind
        kind = FOUND_AS.get(location.kind, location.kind)
        is_own = KINDS[kind].stress == "own"
        welds = [w for w in self.welds if w.kind == kind and (is_own or not w.runs_along)]
        # An x gives no height, so welds are then sought in plan and told apart by their part.
        axes = slice(None) if location.point or location.group else slice(2)
        # Several members or ribs may meet at one point, and then the group tells which is meant.
        if location.group and any(weld.covers and weld.part != "web" for weld in welds):
            welds = [w for w in welds if plain_name(location.group).endswith(plain_name(w.part))]
        distance = {weld: _distance(weld, point, axes) for weld in welds}
        near = [w for w in welds if distance[w] <= (1.0 if w.runs_along else _REACH)]
        if not (location.point or location.group):
            usual = [weld for weld in near if weld.part == (location.at or KINDS[kind].at)]
            near = usual if usual or location.at else near
        if not near or location.height is not None:
            return ()
        least = min(distance[weld] for weld in near)
        near = [weld for weld in near if distance[weld] <= least + 1e-3]
        if near[0].runs_along:
            spots_along = sorted(near[0].spots, key=lambda s: -np.linalg.norm(s.point - point))
            return tuple({spot.name: spot for spot in spots_along}.values())
        spots = {spot.name: spot for weld in near for spot in weld.spots}
        return tuple(spots.values())

    def _assumed_spots(self, location: Location, point: Floats, plain: Gauge) -> tuple[Spot, ...]:
        """Spots for a weld that the model lacks, on the plate there. In a member there are none."""
        sections, steel, kind = self.sections, self.sections.steel, KINDS[location.kind or ""]
        shells = [reading.shell for reading in plain.readings if isinstance(reading, ShellReading)]
        if location.point and location.element != "member":
            on_plate = (steel.plate_at(point, roles) for roles in self._roles_to_try(location))
            shells = [
                shell
                for shell in on_plate
                if shell is not None and _is_within_thickness(steel, shell, point)
            ][:1]
        if not shells:
            return ()
        role = steel.role[shells[0]]
        if not steel.is_steel[shells[0]]:
            raise InputError(f"a {location.kind} is in steel, and this plate is not")
        if location.direction:  # The stress is not the girder's, so it is read as it is placed.
            return ()
        if role not in (*STRESSED, "cover plate"):
            warn(
                f'Detail "{location.name}" is on no flange or web, so its stress is taken at '
                "mid-thickness, where it is. If it is on one, say so in bridge.roles."
            )
            return (spot_on(sections, "middle", point, shells[:1], "middle"),)
        ways = {"before": [-1.0], "after": [1.0], None: BOTH_SIDES}[location.side]
        hosts = [
            host for way in ways if (host := steel.plate_at(point, [role], way)) is not None
        ] or shells[:1]
        face = kind.face
        if location.face in ("top", "bottom"):
            face = (
                "outer"
                if (location.face == "top") == (sections[hosts[0]].outwards > 0)
                else "inner"
            )
        elif location.face:
            face = "middle"
        host = min(hosts, key=lambda host: sections[host].width or 0.0)
        points = tips(sections, host, point) if kind.reaches_tips else {"middle": point}
        return tuple(spot_on(sections, name, at, hosts, face) for name, at in points.items())

    def _roles_to_try(self, location: Location) -> list[tuple[str | None, ...]]:
        on_web = KINDS[location.kind or ""].at == "web"
        return [
            *([("web",)] if on_web else []),
            FLANGES,
            ("cover plate",),
            ("web",),
            (*ROLES, None),
        ]

    def _cross_frame_spots(self, location: Location, point: Floats) -> tuple[Spot, ...]:
        """The spots of the member that the location names, or else of every member of its frame."""
        members = [weld for weld in self.welds if weld.kind == location.kind]
        if not members:
            return ()
        nearest = min(members, key=lambda weld: _distance(weld, point, slice(None)))
        if not location.girder:
            return nearest.spots if _distance(nearest, point, slice(None)) < 0.005 else ()
        frame = [weld for weld in members if weld.anchor is nearest.anchor]
        return tuple(
            s for w in frame if location.at not in MEMBERS or w.part == location.at for s in w.spots
        )


def _is_within_thickness(steel: Steelwork, shell: int, point: Floats) -> bool:
    return bool(
        abs((point - steel.centres[shell]) @ steel.normals[shell])
        <= steel.thickness[shell] / 2 + 0.005
    )


def _distance(weld: Weld, point: Floats, axes: slice) -> float:
    """The distance to the nearest of a weld's spots, or to the line between the first two."""
    points = np.array([spot.point for spot in weld.spots])
    if len(points) > 1 and not weld.runs_along:
        points = np.vstack([points, np.linspace(points[0], points[1], 21)])
    return float(np.linalg.norm((points - point)[:, axes], axis=1).min())
