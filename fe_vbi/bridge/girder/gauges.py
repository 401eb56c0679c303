"""Gauges placed by girder, x and part."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.gauge import (
    BeamReading,
    Gauge,
    Movement,
    Reading,
    beam_weights,
    reaction_readings,
)
from fe_vbi.bridge.girder.cuts import Cut, cut_at, side_of_step
from fe_vbi.bridge.girder.generator import Generated
from fe_vbi.bridge.girder.resultants import peak_under_wheel, section_moment, web_shear
from fe_vbi.bridge.girder.stations import deck_lines
from fe_vbi.bridge.girder.steelwork import Girder, Strip
from fe_vbi.bridge.lines import SAME_PLACE, nearest
from fe_vbi.bridge.location import MEMBERS, Location
from fe_vbi.bridge.point_gauges import HOT_SPOT, movement_weights, point_gauge, stress_reading
from fe_vbi.errors import InputError

_NEAR_ENOUGH = 0.05  # m, for a detail to mean a support or a cross-frame

Across = list[tuple[int, float, float]]  # a strip's column, the natural coordinate in it, a weight


def girder_gauge(generated: Generated, location: Location) -> Gauge:
    """The gauge for a location on a generated bridge."""
    if location.x is None:
        return point_gauge(generated.mesh, location)
    location.refuse_keys("group", why="without point")
    length, girders = generated.layout.length, len(generated.girders)
    if not -SAME_PLACE <= location.x <= length + SAME_PLACE:
        raise InputError(
            f"x = {location.x:g} m is off the bridge, which runs from 0 to {length:g} m"
        )
    whole_bridge = location.quantity in ("moment", "reaction") or girders == 1
    if (location.girder or 0) > girders or not (location.girder or whole_bridge):
        given = f"girder = {location.girder} is off the bridge" if location.girder else "no girder"
        raise InputError(f"{given}: choose a girder from 1 to {girders}")
    numbers = [location.girder - 1] if location.girder else list(range(girders))
    station = float(np.clip(location.x, 0, length))
    if location.quantity == "shear stress":
        location = _on_the_web(location)
    maker = _GaugeMaker(generated, location, numbers, station)
    if location.at in MEMBERS or location.quantity == "axial force":
        return maker.member()
    if location.quantity == "reaction":
        return maker.reaction()
    if location.quantity in ("moment", "shear"):
        return maker.section_force()
    return maker.deflection() if location.quantity == "deflection" else maker.stress()


def _on_the_web(location: Location) -> Location:
    """The shear in a flange runs opposite ways in its two halves, so its mean says nothing."""
    if location.at in ("bottom flange", "top flange", "cover plate"):
        raise InputError(
            f'the shear stress in a {location.at} cancels across its width. Give at = "web", with '
            "height = 0 for the weld to the bottom flange, or give a point"
        )
    return location.replace(at=location.at or "web")


@dataclass(frozen=True, eq=False)
class _GaugeMaker:
    """Makes the gauge for one location, on the girders `numbers`, which count from zero."""

    generated: Generated
    location: Location
    numbers: list[int]
    station: float

    @property
    def girder(self) -> Girder:
        return self.generated.girders[self.numbers[0]]

    def gauge(
        self, readings: Iterator[Reading] | list[Reading], line: Floats, first: int = 0
    ) -> Gauge:
        """A gauge drawn on `line`, which has a point for each station from the `first`."""
        stations = self.generated.stations[first : first + len(line)]
        point = np.array([np.interp(self.station, stations, axis) for axis in line.T])
        return Gauge.at(self.location, point, readings)

    def soffit(self) -> Floats:
        middles = [self.generated.girders[n].flanges["bottom"].middle for n in self.numbers]
        return self.generated.mesh.points[middles].mean(axis=0)

    def stress(self) -> Gauge:
        generated, location = self.generated, self.location
        strip = self.strip()
        side = side_of_step(generated, location, self.numbers, strip.rows)
        cut = cut_at(generated, self.numbers, self.station, side, strip.rows)
        if location.hot_spot:
            cut = self.hot_spot(side, strip)
        across = self.across(strip)
        readings: list[Reading] = [
            stress_reading(
                generated.mesh, location, strip.shells[row - strip.first, column], (0.0, eta), a * b
            )
            for row, a in cut
            for column, eta, b in across
        ]
        return self.gauge(readings, self.line(strip, across), strip.first)

    def hot_spot(self, side: str | None, strip: Strip) -> Cut:
        if self.location.at not in (None, "bottom flange", "top flange"):
            raise InputError("a hot spot placed by x must be on a flange. Elsewhere, give a point")
        if side is None:
            raise InputError(
                'say on which side of the weld toe to read: side = "before" or "after"'
            )
        thickness = self.generated.layout.plates_at(self.location).flange_thickness or 0.0
        step = -thickness if side == "before" else thickness
        if not 0 <= self.station + step <= self.generated.layout.length:
            raise InputError("the plate ends within a thickness of the toe, on that side")
        return [
            (row, factor * share)
            for distance, factor in HOT_SPOT
            for row, share in cut_at(
                self.generated, self.numbers, self.station + distance * step, side, strip.rows
            )
        ]

    def deflection(self) -> Gauge:
        self.location.refuse_keys("side", why="for a deflection")
        strip, mesh = self.strip(), self.generated.mesh
        across = self.across(strip)
        stations = self.generated.stations[strip.first :][: len(strip.nodes)]
        row = int(np.clip(np.searchsorted(stations, self.station) - 1, 0, len(stations) - 2))
        along = (self.station - stations[row]) / (stations[row + 1] - stations[row])
        shares = np.outer([1 - along, along], _node_shares(strip, across)).ravel()
        nodes = strip.nodes[row : row + 2].ravel()
        weights = movement_weights(mesh, self.location, shares @ mesh.points[nodes])
        readings = (Movement(int(n), s * weights) for n, s in zip(nodes, shares, strict=True) if s)
        return self.gauge(readings, self.line(strip, across), strip.first)

    def strip(self) -> Strip:
        """The plate that the location names."""
        at, girder, stations = self.location.at, self.girder, self.generated.stations
        if at == "web":
            return girder.web
        if at == "deck":
            if self.generated.slab is None:
                raise InputError("an open deck has no slab to read")
            return self.generated.slab
        if at != "cover plate":
            return girder.flanges["top" if at == "top flange" else "bottom"]
        covering = [
            strip
            for strip in girder.cover_plates
            if stations[strip.first] - SAME_PLACE <= self.station
            and self.station <= stations[strip.rows.stop] + SAME_PLACE
        ]
        if not covering:
            raise InputError(f"that girder has no cover plate at x = {self.station:g} m")
        return min(covering, key=lambda strip: self.generated.mesh.points[strip.middle, 2].mean())

    def across(self, strip: Strip) -> Across:
        """The columns to read: all those of a flange, or else the shells on either side of a
        line."""
        layout, number, columns = self.generated.layout, self.numbers[0], strip.shells.shape[1]
        row = nearest(self.generated.stations, self.station) - strip.first
        points = self.generated.mesh.points[strip.nodes[row]]
        if self.location.at == "deck":
            position = float(nearest(deck_lines(layout), layout.girder_y[number]))
        elif self.location.at == "web":
            depth, height = layout.depth(number, self.station), self.location.height
            if height is not None and height > depth + SAME_PLACE:
                raise InputError(f"height = {height:g} m is above the web, of depth {depth:.4g} m")
            z = (
                layout.web_top_at(number, self.station)
                - depth
                + (depth / 2 if height is None else height)
            )
            position = round(float(np.interp(z, points[:, 2], np.arange(columns + 1))), 6)
        else:
            widths = np.linalg.norm(np.diff(points, axis=0), axis=1)
            return [(column, 0.0, width / widths.sum()) for column, width in enumerate(widths)]
        holding = [column for column in range(columns) if column <= position <= column + 1]
        return [(column, 2 * (position - column) - 1, 1 / len(holding)) for column in holding]

    def line(self, strip: Strip, across: Across) -> Floats:
        return _node_shares(strip, across) @ self.generated.mesh.points[strip.nodes]

    def section_force(self) -> Gauge:
        location = self.location
        location.refuse_keys("at", "direction", why=f"for a {location.quantity}")
        rows = self.girder.web.rows
        side = side_of_step(self.generated, location, self.numbers, rows)
        cut = cut_at(self.generated, self.numbers, self.station, side, rows, extrapolate=True)
        integral = section_moment if location.quantity == "moment" else web_shear
        readings = (
            r for row, share in cut for r in integral(self.generated, self.numbers, row, share)
        )
        gauge = self.gauge(readings, self.soffit())
        if location.quantity != "moment":
            return gauge
        return replace(
            gauge, direct=peak_under_wheel(self.generated, self.numbers, self.station, cut)
        )

    def reaction(self) -> Gauge:
        self.location.refuse_keys("at", "side", why="for a reaction")
        supports, mesh = self.generated.layout.supports, self.generated.mesh
        if np.abs(supports - self.station).min() > _NEAR_ENOUGH:
            listed = ", ".join(f"{x:g}" for x in supports)
            raise InputError(f"x = {self.station:g} m is at no support. They are at {listed} m")
        row = nearest(self.generated.stations, supports[nearest(supports, self.station)])
        readings = []
        for number in self.numbers:
            for node in self.generated.girders[number].flanges["bottom"].nodes[row].tolist():
                weights = movement_weights(mesh, self.location, mesh.points[node])
                readings += reaction_readings(mesh, node, weights)
        return self.gauge(readings, self.soffit())

    def member(self) -> Gauge:
        location, mesh, bay = self.location, self.generated.mesh, self.numbers[0]
        if location.at not in MEMBERS or location.quantity not in ("stress", "axial force"):
            raise InputError(
                'a cross-frame member (at = "bottom strut", "top strut" or "diagonal") gives a '
                "stress or an axial force, and no other part gives an axial force"
            )
        location.refuse_keys("face", "direction", "side", "hot_spot", why="in a cross-frame member")
        frames = zip(self.generated.layout.frames, self.generated.members, strict=True)
        # The last girder has no next one, so it reads the bay before it from that bay's far end.
        end = int(bay == len(self.generated.girders) - 1)
        beams = {
            frame.stations[end]: members[location.at][end]
            for frame, members in frames
            if frame.bay == bay - end and location.at in members
        }
        station = min(beams, key=lambda x: abs(x - self.station), default=None)
        if station is None or abs(station - self.station) > _NEAR_ENOUGH:
            hint = "" if station is None else f". The nearest is at x = {station:.5g} m"
            raise InputError(f"there is no {location.at} at x = {self.station:g} m{hint}")
        beam = beams[station]
        area = mesh.beam_sections[mesh.beam_section[beam]].area
        weights = beam_weights("axial force", 0.5) / (area if location.unit == "Pa" else 1.0)
        middle = mesh.points[mesh.beams[beam]].mean(axis=0)
        return Gauge.at(location, middle, [BeamReading(beam, weights)])


def _node_shares(strip: Strip, across: Across) -> Floats:
    shares = np.zeros(strip.nodes.shape[1])
    for column, eta, weight in across:
        shares[column : column + 2] += weight * np.array([1 - eta, 1 + eta]) / 2
    return shares
